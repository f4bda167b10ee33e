import random
from dataclasses import replace

import pytest

from dxf_export.tables.station import duty_table, points_table
from hydraulics.inputs.norms import built_in_norms
from hydraulics.station.operation import regulated_point
from hydraulics.station.plant import Plant
from hydraulics.station.pumps import at_each_speed, catalogue_pump, listed_pump, motor_margin
from styles.wording import Wording
from tests.support.design_check import check_design
from tests.support.towns import design, lone_station, results, village

NORMS = built_in_norms()


def row_of(name):
    return NORMS["water_pumps"].where(name=name)[0]


def test_a_published_curve_is_used_on_its_falling_branch():
    pump = catalogue_pump(NORMS, row_of("Д320-50"))
    assert [pump.head_at(flow) for flow in (150, 325, 420)] == pytest.approx([58, 48, 40])
    assert pump.head_at(0) == pytest.approx(58, abs=0.3)
    assert (pump.curve_origin, pump.verified) == ("tgid", False)
    assert not catalogue_pump(NORMS, {**row_of("Д320-50"), "verified": True}).points


def test_slowing_a_pump_moves_its_efficiencies_with_its_flows():
    whole, halved = at_each_speed(catalogue_pump(NORMS, row_of("К100-80-160")))
    assert halved.efficiency_at(54) == pytest.approx(whole.efficiency_at(108), abs=1e-3) == 0.78
    assert halved.head_at(54) == pytest.approx(30 / 4)


def test_a_drive_by_hand():
    # 60·s² − 10·(Q/320)² = 38.6 at 320 m³/h gives s = 0.9.
    pump = listed_pump(row_of("Д320-50"))
    point = regulated_point(pump, 2, 640, 38.6)
    efficiency = 0.78 * (1 / 0.9) * (2 - 1 / 0.9)
    assert (point.speed, point.head_m, point.efficiency) == pytest.approx((0.9, 38.6, efficiency))
    assert point.shaft_kw == pytest.approx(9.81 * 320 / 3600 * 38.6 / efficiency)
    assert regulated_point(pump, 2, 640, 51) is None


@pytest.mark.parametrize("seed", range(40))
def test_stations_from_200_to_100_000_cubic_metres_a_day_are_ones_to_build(seed):
    dice, kind = random.Random(seed), ("water", "sewage")[seed % 2]
    daily_m3 = 200 * 500 ** (seed // 2 / 19)
    typed = {
        "daily_m3": daily_m3,
        "hour_factor": dice.choice((1.25, 1.35, 1.5) if daily_m3 > 10_000 else (1.5, 1.8, 2)),
        "main_length_m": dice.choice((50, 600, 2000)),
        "water_level_m": 100 - dice.uniform(1.5, 6 if kind == "sewage" else 3),
    }
    if kind == "water" and dice.random() < 0.6:
        typed["fire_ls"] = 10 + daily_m3 / 800
    lift_m = dice.uniform(20, 60) if kind == "water" else dice.uniform(4, 22)
    found = results(lone_station(kind, None, lift_m, **typed))
    check_design(found)
    (station,) = found["stations"].values()
    shaft_kw = max(step["shaft_kw"] for step in station["steps"]) / station["pumps"]["series"]
    assert station["pumps"]["motor_kw"] >= motor_margin(NORMS, shaft_kw) * shaft_kw - 0.1
    for name, duty in station["duties"].items():
        assert station["duty_points"][name]["flow_m3h"] >= 0.999 * duty["flow_m3h"]
    is_small_lift = kind == "sewage" and station["duties"]["max"]["flow_m3h"] <= 150
    assert station["pumps"]["submersible"] == is_small_lift


@pytest.mark.parametrize("daily_m3", [150, 600, 1234, 2000, 2390])
def test_a_sewage_day_has_both_its_sum_and_its_peak(daily_m3):
    (station,) = design(lone_station("sewage", 100, 10, daily_m3=daily_m3)).stations
    day_m3h = station.brief.hourly_m3h
    assert (day_m3h.sum(), day_m3h.max()) == pytest.approx((daily_m3, 100))


def test_a_lift_pumps_what_its_sewers_bring():
    layers = village()
    layers["sewer_nodes"][0][1]["delivery_m"] = 110
    found = design(layers)
    (lift,), (station,) = found.sewers[0].lifts, found.stations_in("sewer_nodes")
    day_m3h = station.brief.hourly_m3h
    assert (day_m3h.sum(), day_m3h.max()) == pytest.approx(
        (lift.mean_ls * 86.4, lift.flow_ls * 3.6)
    )


def test_an_unverified_fire_pump_is_approximate_beside_a_verified_working_one():
    (station,) = design(lone_station("water", 400, 25, fire_ls=40, fire_level_m=175)).stations
    working, fire = station.plant.groups
    groups = replace(working, pump=replace(working.pump, verified=True)), fire
    plant, say = Plant(station.plant.basis, station.brief, groups), Wording("en")
    duties, points = duty_table(station, plant, say).rows, points_table(plant, say).rows
    assert [row[-1].is_approximate for row in duties] == [False, True]
    assert (points[0][2].is_approximate, points[-1][2].is_approximate) == (False, True)
