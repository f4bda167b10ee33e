"""Values that the file allows, but that a slip explains better than the town does."""

import pytest

from hydraulics.declared import declarations
from tests.support.towns import area, codes, problems, results, village
from vodotrasa._schema import LAYERS
from vodotrasa._settings import SETTINGS


def test_every_usual_range_lies_within_its_limits_and_holds_its_default():
    fields = [*SETTINGS.values(), *(f for kind in LAYERS.values() for f in declarations(kind))]
    ranged = [field for field in fields if field.usual]
    assert len(ranged) > 50
    for field in ranged:
        assert field.limits[0] <= field.usual[0] < field.usual[1] <= field.limits[1], field.name
        assert not field.is_unusual(field.default), field.name


@pytest.mark.parametrize(("density", "told"), [("120,5", 0), (0, 0), (600, 0), (1205, 1), (1.2, 1)])
def test_a_density_is_questioned_once_with_its_usual_range(density, told):
    district = area(0, 0, 600, 400, name="East", density_per_ha=density)
    found = results(village() | {"districts": [district]})
    assert [one["message"] for one in problems(found, "unusual_value")] == told * [
        f"District East: density_per_ha is {density} people/ha, and the usual range is 5 to 600. "
        "Check its decimal mark and its unit."
    ]
    assert "odd_population" not in codes(found)


def test_a_setting_is_questioned_and_still_used():
    found = results(village(), demand__norm_l_day=955, demand__alpha=1.9)
    assert [one["feature"] for one in problems(found, "unusual_value")] == ["demand.norm_l_day"]
    assert [one["feature"] for one in problems(found, "unusual_number")] == ["demand.alpha"]
    assert found["water"]["demand"]["uses"][0]["mean_day_m3"] == pytest.approx(6000 * 0.955)
