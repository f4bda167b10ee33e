"""Manholes and wells keep off railways, utilities and the other network."""

import random
from itertools import pairwise

import numpy as np
import pytest
import shapely

from hydraulics.crossings.keeping_off import merged, spaced
from hydraulics.detailing.lays import dipped
from hydraulics.pressure.laying import Lay
from tests.support.towns import (
    across,
    area,
    codes,
    line,
    plane,
    point,
    problems,
    random_town,
    results,
)


def street(*utilities, length=200, **typed):
    """With nothing in the way, its manholes are 50 m apart."""
    return {
        "spot_heights": plane(east=-0.01),
        "sewer_pipes": [line((0, 0), (length, 0), **typed)],
        "sewer_nodes": [point(0, 0, inflow_ls=3), point(length, 0, kind="outfall")],
        "utilities": list(utilities),
    }


def manholes(found):
    return sorted(one["x"] for one in found["sewer"]["manholes"].values())


def test_a_manhole_steps_off_a_railway_and_its_casing():
    # Half the track, 5 m of casing and 2 m of room bar 9.5 m each side: from 88.5 to 107.5.
    found = results(street(across(98, kind="rail")))
    assert manholes(found) == pytest.approx([0, 107.5 / 3, 215 / 3, 107.5, 153.75, 200])
    assert codes(found) == set()


def test_no_manhole_is_added_where_the_spacing_has_play():
    # Evenly they would stand at 45, 90 and 135; the gas line of 200 mm bars 88.9 to 93.1.
    found = results(street(across(91, kind="gas", diameter_mm=200), length=180))
    assert manholes(found) == pytest.approx([0, 44.45, 88.9, 134.45, 180])


def test_a_slanting_crossing_takes_more_room():
    # At 30° the 2.1 m from the line are 4.2 m along the sewer.
    gas = line((91 - 50 * 3**0.5, -50), (91 + 50 * 3**0.5, 50), kind="gas", diameter_mm=200)
    assert manholes(results(street(gas, length=180)))[2] == pytest.approx(86.8)


def test_a_typed_length_moves_no_manhole_onto_the_line():
    found = results(street(across(45.5, kind="gas", diameter_mm=200), length=90, length_m=180))
    assert manholes(found)[2] == pytest.approx(43.4)


def test_a_design_point_keeps_off_our_own_main():
    town = street(length=400) | {
        "water_pipes": [across(200.5)],
        "water_nodes": [
            point(200.5, -80, kind="station"),
            point(200.5, 80, demand_ls=9, fire_ls=5),
        ],
    }
    found = results(town, sewer__section_length_m=200)
    assert [pipe["length_m"] for pipe in found["sewer"]["pipes"].values()] == [198.5, 201.5]
    assert codes(found) == set()


def test_a_siphon_reaches_past_a_road_along_the_bank():
    # The chamber would stand at 115, on the road; 3.5 + 2 + 2 m from its axis is 123.5.
    found = results(street(across(100, kind="river"), across(116, kind="road")))
    (siphon,) = found["sewer"]["siphons"].values()
    assert siphon["length_m"] == pytest.approx(123.5 - 85)
    assert not problems(found, "manhole_on_line")


def test_a_crossing_wider_than_the_spacing_is_told():
    found = results(street(across(100, kind="rail", width_m=60)))
    assert manholes(found) == pytest.approx([0, 31.5, 63, 137, 168.5, 200])
    (told,) = problems(found, "manholes_too_far")
    assert "74 m apart, over 50 m" in told["message"]


@pytest.mark.parametrize(
    ("x", "kind", "is_told"),
    [(0.5, "gas", True), (0.8, "gas", False), (7, "rail", True), (-7, "rail", False)],
)
def test_a_manhole_that_cannot_move_is_told(x, kind, is_told):
    # Its wall is 0.6 m from its centre. Only the railway that is crossed has a casing.
    told = problems(results(street(across(x, kind=kind, name="G"))), "manhole_on_line")
    assert [(one["feature"], one["x"]) for one in told] == [("1", 0)] * is_told


@pytest.mark.parametrize(("kind", "count"), [("river", 0), ("sewer", 0), ("gas", 1)])
def test_an_outfall_may_stand_only_on_what_it_empties_into(kind, count):
    assert len(problems(results(street(across(200, kind=kind))), "manhole_on_line")) == count


def test_a_hydrant_steps_off_a_sewer_and_a_pinned_one_is_told():
    town = street() | {
        "districts": [area(50, -200, 150, 200, population=500)],
        "water_pipes": [line((120, -140), (120, 141))],
        "water_nodes": [point(120, -140, kind="junction"), point(120, -300, kind="station")],
    }
    town["water_pipes"].append(line((120, -300), (120, -140)))
    found = results(town)
    between = [well["y"] for well in found["water"]["wells"].values() if abs(well["y"]) < 100]
    assert between == [pytest.approx(2)]
    assert not problems(found, "well_on_line")
    town["water_fittings"] = [point(120, 0, kind="hydrant")]
    (told,) = problems(results(town), "well_on_line")
    assert (told["x"], told["y"]) == pytest.approx((120, 0))


def test_a_main_lowered_for_a_well_has_no_step_inside_it():
    lay = Lay(np.array([0, 50.003, 50.6, 100]), np.array([98, 99, 99, 98.0]))
    lowered = dipped(lay, [(50, 98.6)])
    assert lowered.distances_m.tolist() == [0, 50, 50.6, 100]
    assert lowered.levels_m.tolist() == [98, 98.6, 98.6, 98]


@pytest.mark.parametrize("seed", range(5))
def test_stops_are_clear_and_no_farther_apart_than_they_must_be(seed):
    dice = random.Random(seed)
    for _ in range(200):
        length = dice.uniform(1, 600)
        starts = [dice.uniform(-20, length) for _ in range(dice.randrange(8))]
        spans = merged((start, start + dice.choice((4, 19, 70))) for start in starts)
        stops = spaced(0, length, 50, spans)
        assert not any(first < stop < last for stop in stops for first, last in spans)
        for before, after in pairwise([0, *stops, length]):
            is_forced = any(first <= before and after <= last for first, last in spans)
            assert 0 < after - before <= 50 + 1e-6 or is_forced


@pytest.mark.parametrize("seed", range(6))
def test_no_structure_stands_on_a_line_untold(seed):
    dice = random.Random(seed)
    town = random_town(dice, most=3)
    gas = [
        line((-99, dice.uniform(0, 300)), (1500, dice.uniform(0, 900)), kind="gas")
        for _ in range(9)
    ]
    found = results(town | {"utilities": gas})
    told = {(one["x"], one["y"]) for one in found["problems"] if one["code"].endswith("_on_line")}
    for structures, others in (
        (found["sewer"]["manholes"], town["water_pipes"]),
        (found["water"]["wells"], town["sewer_pipes"]),
    ):
        lines = shapely.MultiLineString([shape for shape, _ in gas + others])
        for name, one in structures.items():
            is_close = lines.distance(shapely.Point(one["x"], one["y"])) < 0.6
            assert not is_close or (one["x"], one["y"]) in told, name
            assert not is_close or "." not in name, name  # none of these lines runs alongside
