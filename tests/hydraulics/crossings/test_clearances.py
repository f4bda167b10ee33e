"""Blocks' plots, crossings, siphons and pressure mains."""

import math
import random

import pytest

from tests.support.towns import (
    across,
    area,
    codes,
    design,
    line,
    plane,
    point,
    problems,
    random_town,
    results,
)


def street(*utilities, inflow_ls=3, **typed):
    """300 m of sewer under level ground at 100 m: from 98.25 down to 96.15 if nothing stops it."""
    return {
        "spot_heights": plane(),
        "sewer_pipes": [line((0, 0), (300, 0), **typed)],
        "sewer_nodes": [point(0, 0, inflow_ls=inflow_ls), point(300, 0, kind="outfall")],
        "utilities": list(utilities),
    }


def with_main(town, *points):
    ends = [point(*points[0], kind="station"), point(*points[-1], demand_ls=10, fire_ls=5)]
    return town | {"water_pipes": [line(*points, diameter_mm=150)], "water_nodes": ends}


def test_bisectors_share_a_block_as_a_hipped_roof_does():
    corners = (0, 0), (220, 0), (220, 120), (0, 120)
    town = {
        "spot_heights": plane(north=0.01, east=0.01),
        "districts": [area(0, 0, 220, 120, population=864)],
        "blocks": [area(10, 10, 210, 110, name="7")],
        "sewer_pipes": [
            line(corners[1], corners[0], name="south"),
            line(corners[2], corners[1], name="east"),
            line((210, 120), corners[3], name="north"),
            line(corners[3], corners[0], name="west"),
        ],
        "sewer_nodes": [point(0, 0, kind="outfall")],
    }
    plots = results(town, sewer__drainage="bisectors")["sewer"]["plots"]
    areas = {plot["pipe"]: plot["area_ha"] for plot in plots}
    assert areas == pytest.approx(
        {"south": 0.75, "north": 0.75, "east": 0.25, "west": 0.25}, abs=0.005
    )
    assert sorted(plot["name"] for plot in plots) == ["7a", "7b", "7c", "7d"]
    (whole,) = results(town)["sewer"]["plots"]
    assert whole == {"name": "7", "pipe": "west", "area_ha": 2, "mean_flow_ls": 2.2}


def test_a_short_sewer_passes_under_our_own_main():
    # The main's underside is 1.4 + 0.5 m deep; 0.4 m clear and the sewer's 0.2 m leave 97.50.
    # Half a metre deeper over 30 m is cheaper than a casing.
    town = street() | {"sewer_pipes": [line((270, 0), (300, 0))]}
    town["sewer_nodes"][0] = point(270, 0, inflow_ls=3)
    found = results(with_main(town, (290, -40), (290, 100)), town__frost_depth_m=1.4)
    (crossing,) = found["sewer"]["crossings"]
    assert (crossing["other_underside_m"], crossing["casing"]) == (98.1, None)
    assert crossing["invert_m"] == pytest.approx(97.5, abs=0.011)
    assert codes(found) == set()


def test_a_main_dips_under_a_long_sewer_that_would_have_to_go_deeper():
    # The sewer keeps its 98.25 - 20 × 0.007. The main's top goes 0.2 m under that.
    town = with_main(street(), (20, -40), (20, 100))
    found = results(town)
    (crossing,) = found["sewer"]["crossings"]
    assert (crossing["invert_m"], crossing["sewer_below"]) == (98.11, False)
    assert crossing["other_underside_m"] == pytest.approx(98.11 - 0.2 - 0.15, abs=0.011)
    assert crossing["casing"]["on"] == "water"
    assert codes(found) == set()
    (lay,) = design(town).detailing.lays
    assert lay.level_at(37) == lay.level_at(43) == crossing["other_underside_m"]
    assert lay.level_at(60) > lay.level_at(40) + 0.3


@pytest.mark.parametrize("seed", range(8))
def test_no_main_touches_a_sewer(seed):
    found = results(random_town(random.Random(seed)))
    for crossing in found["sewer"]["crossings"]:
        is_well_below = crossing["sewer_below"] and crossing["gap_m"] >= 0.389
        assert is_well_below or (crossing["gap_m"] >= 0.189 and crossing["casing"])


def test_a_pressure_main_passes_over_a_sewer_of_its_own_network():
    town = street() | {
        "sewer_nodes": [
            point(300, 0, kind="outfall"),
            point(0, 0, inflow_ls=3),
            point(200, 90, inflow_ls=3),
        ]
    }
    town["sewer_pipes"].append(line((200, 90), (200, -30), (300, 0), kind="pressure"))
    found = results(town)
    assert [one["sewer_below"] for one in found["sewer"]["crossings"]] in (
        [True, False],
        [False, True],
    )
    assert codes(found) == set()


@pytest.mark.parametrize(("soil", "length_m"), [("clay", 6), ("sand", 20)])
def test_where_it_cannot_the_main_is_cased(soil, length_m):
    town = with_main(street(invert_start_m=98.0), (20, -100), (20, 100))
    (crossing,) = results(town, town__soil=soil)["sewer"]["crossings"]
    assert crossing["casing"] == {"on": "water", "diameter_mm": 350, "length_m": length_m}


def test_a_railway_is_passed_deep_and_in_a_casing():
    (crossing,) = results(street(across(40, kind="rail")))["sewer"]["crossings"]
    assert crossing["casing"] == {"on": "sewer", "diameter_mm": 400, "length_m": 15}
    assert crossing["invert_m"] <= 100 - 2 - 0.3


def test_a_line_in_the_way_is_passed_under_and_a_deep_one_over():
    gas, deep = across(50, kind="gas", depth_m=2.1), across(100, kind="sewer", depth_m=6)
    found = results(street(gas, deep))
    assert [one["sewer_below"] for one in found["sewer"]["crossings"]] == [True, False]
    assert min(one["gap_m"] for one in found["sewer"]["crossings"]) >= 0.19
    locked = results(street(gas, invert_start_m=98.25, invert_end_m=96.15))
    assert codes(locked) == {"crossing_too_close"}
    assert problems(locked, "crossing_too_close")[0]["x"] == 50


def test_an_assumed_depth_is_told():
    found = results(street(across(50, kind="cable")))
    assert found["sewer"]["crossings"][0]["other_depth_assumed"]
    assert problems(found, "depth_assumed")


@pytest.mark.parametrize(("offset", "told"), [(1.0, {"too_close_beside"}), (3.0, set())])
def test_clearance_in_plan(offset, told):
    wells = {"well_on_line"} if told else set()  # a well of 1.5 m reaches a sewer 1 m away
    assert codes(results(with_main(street(), (0, offset), (300, offset)))) == told | wells
    assert codes(results(street(line((0, offset), (99, offset), kind="gas")))) == told


def test_a_river_gets_a_siphon_whose_fall_covers_its_loss():
    found = results(street(across(150, kind="river", width_m=40, depth_m=4), inflow_ls=80))
    sewer = found["sewer"]
    (siphon,) = sewer["siphons"].values()
    assert (siphon["length_m"], siphon["lines"], siphon["diameter_mm"]) == (60, 2, 200)
    assert siphon["velocity_ms"] == pytest.approx(0.04 / (math.pi * 0.01), abs=1e-4)
    # R = 0.05 m, Re = 194,388, λ = 0.03183: 60 m lose 0.789 m, and the fittings 0.165 m.
    assert siphon["headloss_m"] == pytest.approx(0.954, abs=0.001)
    assert siphon["invert_start_m"] - siphon["invert_end_m"] >= siphon["headloss_m"]
    assert sewer["crossings"][0]["invert_m"] <= 96 - 0.5 - 0.2
    assert [m["kind"] for m in sewer["manholes"].values()].count("siphon_chamber") == 2
    assert codes(found) == set()


def test_a_hill_too_high_for_gravity_gets_a_station_and_a_pressure_main():
    town = street(inflow_ls=20, name="A") | {"spot_heights": plane(east=0.05)}
    sewer = results(town)["sewer"]
    (station,) = sewer["stations"].values()
    assert list(sewer["pressure_mains"]) == ["A"]
    assert (station["main_diameter_mm"], station["main_length_m"]) == (150, 300)
    assert station["delivery_m"] == pytest.approx(115 - 0.9 + 0.15)


def test_steep_ground_is_taken_in_drops():
    found = results(street(inflow_ls=150) | {"spot_heights": plane(700, east=-0.12)})
    assert "drop" in {manhole["kind"] for manhole in found["sewer"]["manholes"].values()}
    assert codes(found) == set()


def test_quantities_by_hand():
    # Depth 2 m throughout; the trench is 2.1 m deep, 0.8 m wide below, with sides at 1:0.5.
    town = street(invert_start_m=98, invert_end_m=95) | {"spot_heights": plane(east=-0.01)}
    (row,) = results(town)["sewer"]["quantities"]
    assert (row["length_m"], row["mean_depth_m"], row["bedding_m3"]) == (300, 2, 24)
    assert row["excavation_m3"] == pytest.approx(300 * 2.1 * (0.8 + 1.05))
