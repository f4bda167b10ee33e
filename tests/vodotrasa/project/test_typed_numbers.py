"""A number means the same with either decimal mark."""

import random

import pytest

from hydraulics.inputs.declared import declarations
from vodotrasa.project.schema import LAYERS, parse_value
from vodotrasa.project.settings import SETTINGS

FIELDS = [*SETTINGS.values(), *(f for kind in LAYERS.values() for f in declarations(kind))]


def field(name):
    return next(one for one in FIELDS if one.name == name)


def test_every_measure_takes_both_marks():
    dice = random.Random(13)
    measures = [one for one in FIELDS if one.kind is float and one.name != "population"]
    assert len(measures) > 100
    for one in measures:
        low, high = one.limits
        text = f"{dice.uniform(low, min(high, low + 900)):.5f}"
        assert parse_value(one, text) == parse_value(one, text.replace(".", ",")) == float(text)


@pytest.mark.parametrize("text", ["12,000", "12.000", "12 000"])
def test_people_are_not_counted_to_three_decimals(text):
    assert parse_value(field("population"), text) == parse_value(field("workers"), text) == 12_000


def test_three_decimals_stay_decimals_elsewhere():
    assert parse_value(field("elevation_m"), "102,125") == 102.125
    assert parse_value(field("storeys"), "5.000") == 5
