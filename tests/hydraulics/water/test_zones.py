"""Boosters, reducers, repairs, twin mains and check mode.

1 km of used cast iron DN200 loses 15.717 m at 43.77 L/s, and in proportion to q² above 38.7 L/s.
"""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq

from hydraulics.water.head_maps import head_contours
from tests.support.towns import (
    area,
    codes,
    design,
    line,
    plane,
    point,
    problems,
    random_town,
    results,
    village,
)

LOSS_M = 15.717


def two_steps(far_ground_m, turned=False, **device):
    """From a station at 100 m, by a middle node at 100 m, to a far node; each needs 14 m."""
    far = [(1000, 0), (2000, 0)]
    return {
        "water_pipes": [
            line((0, 0), (1000, 0), diameter_mm=200, name="near"),
            line(*far[:: -1 if turned else 1], diameter_mm=200, name="far", **device),
        ],
        "water_nodes": [
            point(0, 0, kind="station", ground_m=100, name="S"),
            point(1000, 0, ground_m=100, name="M", storeys=2),
            point(2000, 0, ground_m=far_ground_m, name="F", demand_ls=43.77, storeys=2, fire_ls=1),
        ],
    }


def heads(found, regime="max"):
    return [found["water"]["regimes"][regime]["nodes"][name]["head_m"] for name in "SMF"]


@pytest.mark.parametrize("turned", [False, True])
def test_a_designed_booster_lifts_just_what_its_zone_needs(turned):
    town = two_steps(160, turned, device="booster")
    town["water_nodes"][1][1]["ground_m"] = 170
    found = results(town, water__regimes="max")
    assert heads(found) == pytest.approx([184 + LOSS_M, 184, 174], abs=0.002)
    added_m = found["water"]["regimes"]["max"]["pipes"]["far"]["device_head_m"]
    assert abs(added_m) == pytest.approx(174 - (184 - LOSS_M), abs=0.002)
    assert bool(problems(found, "device_turned")) == turned


def test_a_booster_keeps_a_head_at_its_inlet():
    found = results(two_steps(160, device="booster", setting_m=40), water__regimes="max")
    assert heads(found) == pytest.approx([163 + 2 * LOSS_M, 163 + LOSS_M, 203], abs=0.002)


def test_a_reducer_holds_its_setting_and_opens_when_the_head_falls():
    found = results(two_steps(30, device="reducer", setting_m=25), water__regimes="max")
    assert heads(found) == pytest.approx([114 + LOSS_M, 114, 55], abs=0.002)
    found = results(two_steps(80, device="reducer", setting_m=25), water__regimes="max")
    assert heads(found) == pytest.approx([114 + LOSS_M, 114, 114 - LOSS_M], abs=0.002)


def test_a_designed_reducer_has_one_setting_for_every_regime():
    found = results(two_steps(30, device="reducer"))
    assert {round(heads(found, name)[2], 3) for name in found["water"]["regimes"]} == {44}
    assert "head_too_high" not in codes(found)


def test_a_closed_line_that_cuts_a_consumer_off_is_an_error():
    found = results(two_steps(90, device="closed"))
    assert [problem["feature"] for problem in problems(found, "cut_off")] == ["F"]


def hillside(**devices):
    """Two rings one above the other, on ground that rises 90 m."""
    rungs = [line((0, y), (400, y)) for y in (0, 300, 600, 900)]
    sides = [
        line((x, y), (x, y + 300), name=f"{x}/{y}", **(devices if y == 300 else {}))
        for x in (0, 400)
        for y in (0, 300, 600)
    ]
    return {
        "spot_heights": plane(600, north=0.07),
        "districts": [area(-50, -50, 450, 950, population=5000, storeys=2)],
        "water_pipes": [*rungs, *sides, line((-100, 0), (0, 0))],
        "water_nodes": [point(-100, 0, kind="station")],
    }


def test_following_the_zoning_advice_brings_the_heads_within_the_limit():
    found = results(hillside())
    advice = found["water"]["zoning"]
    assert "head_too_high" in codes(found)
    assert (advice["zones"], advice["device"]) == (2, "booster")
    assert sorted(advice["pipes"]) == ["0/300", "400/300"]
    zoned = results(hillside(device="booster"))
    assert codes(zoned) <= {"pump_out_of_range"}
    assert zoned["water"]["zoning"] is None


def test_a_device_that_water_can_go_round_needs_its_setting():
    town = hillside()
    town["water_pipes"][5][1]["device"] = "reducer"
    assert codes(results(town), "error") == {"device_needs_setting"}


def test_a_twin_main_by_hand():
    town = two_steps(100)
    town["water_pipes"] = [line((0, 0), (2000, 0), diameter_mm=200, lines=2, name="T")]
    town["water_nodes"][1:] = [
        point(2000, 0, ground_m=100, name="F", demand_ls=2 * 70, storeys=1, fire_ls=1)
    ]
    water = results(town, water__regimes="max shut")["water"]
    loss_m = 2 * LOSS_M * (70 / 43.77) ** 2
    lines = water["regimes"]["max"]["pipes"]
    assert {name: one["flow_ls"] for name, one in lines.items()} == {"T": 70, "T/2": 70}
    assert lines["T"]["headloss_m"] == pytest.approx(loss_m, abs=0.01)
    # With n sections a repair loses (n + 3) / n · 0.7² of that: within it from n = 3.
    main = water["mains"]["T"]
    assert main["cross_connections"] == 2
    assert water["shut_sections"]["T"]["spare_head_m"] == pytest.approx(0.02 * loss_m, abs=0.01)
    wave_ms = 1425 / math.sqrt(1 + 0.02 * 202.6 / 9.2)
    assert main["wave_speed_ms"] == pytest.approx(wave_ms)
    assert main["surge_m"] == pytest.approx(wave_ms * lines["T"]["velocity_ms"] / 9.81, 1e-5)
    assert main["phase_s"] == pytest.approx(4000 / wave_ms)


def lopsided_ring(thin_mm):
    town = two_steps(100)
    town["water_pipes"] = [
        line((0, 0), (1000, 0), diameter_mm=300, name="wide"),
        line(
            (0, 0), (0, 50), (1000, 50), (1000, 0), diameter_mm=thin_mm, length_m=1000, name="thin"
        ),
    ]
    town["water_nodes"][1:] = [point(1000, 0, ground_m=100, demand_ls=100, storeys=3, fire_ls=1)]
    return results(town, water__regimes="max shut")


def test_a_section_that_nothing_can_stand_in_for_is_reported():
    found = lopsided_ring(200)
    lost_m = LOSS_M * (70 / 43.77) ** 2
    given_m = found["water"]["regimes"]["max"]["nodes"]["S"]["free_head_m"]
    sections = found["water"]["shut_sections"]
    assert sections["wide"]["spare_head_m"] == pytest.approx(given_m - 10 - lost_m, abs=0.01)
    assert (sections["wide"]["passes"], sections["thin"]["passes"]) == (False, True)
    assert [problem["feature"] for problem in problems(found, "shut_section_fails")] == ["wide"]
    assert found["water"]["regimes"]["shut"]["pipes"]["wide"]["flow_ls"] == 0


def test_a_designed_pipe_grows_until_it_can_stand_in():
    assert all(one["passes"] for one in lopsided_ring(None)["water"]["shut_sections"].values())


def test_check_mode_finds_the_duty_point_that_a_root_finder_does():
    town = two_steps(100)
    town["water_nodes"][0][1].update(pump_curve="0:90; 200:70; 300:45", pumps=1)
    town["water_nodes"][2] = point(2000, 0, kind="reservoir", ground_m=130, name="F", demand_ls=40)
    station = {"station__fire_layer_m": 0.5, "station__losses_m": 3}
    found = results(town, water__mode="check", water__regimes="max", **station)

    def excess_m(flow_ls):  # H = 90 − Q²/2000; the station loses 3 m at its design flow
        lift_m = 90 - (3.6 * flow_ls) ** 2 / 2000 - 3 * (flow_ls / 40) ** 2
        return 100 + lift_m - 2 * LOSS_M * (flow_ls / 43.77) ** 2 - 130

    nodes = found["water"]["regimes"]["max"]["nodes"]
    assert found["water"]["mode"] == "check"
    assert nodes["S"]["supply_ls"] == pytest.approx(brentq(excess_m, 39, 80), abs=0.01)
    assert nodes["F"]["supply_ls"] == pytest.approx(40 - nodes["S"]["supply_ls"], abs=1e-4)


@pytest.mark.parametrize("seed", range(24))
def test_both_laws_hold_in_every_regime_with_devices_and_in_check_mode(seed):
    dice = random.Random(seed)
    town = random_town(dice)
    for _, values in dice.sample(town["water_pipes"], 2):
        device = dice.choice(("booster", "reducer", "check_valve", None))
        values.update(device=device, setting_m=dice.uniform(12, 40), lines=dice.choice((1, 1, 2)))
    found = results(town, water__mode=dice.choice(("design", "check")))
    if found["water"] is None:
        assert codes(found, "error") <= {"cut_off", "check_needs_pump"}
        return
    for regime in found["water"]["regimes"].values():
        nodes = regime["nodes"]
        balance = {name: -node["demand_ls"] for name, node in nodes.items()}
        for name, pipe in regime["pipes"].items():
            balance[pipe["to"]] += pipe["flow_ls"]
            balance[pipe["from"]] -= pipe["flow_ls"]
            fall_m = nodes[pipe["from"]]["head_m"] - nodes[pipe["to"]]["head_m"]
            if name != regime["shut_pipe"] and not pipe["device"]:
                loss_m = math.copysign(pipe["headloss_m"], pipe["flow_ls"])
                assert fall_m == pytest.approx(loss_m, abs=1e-4)
            if pipe["device"] == "reducer":
                assert pipe["device_head_m"] * pipe["flow_ls"] <= 0.02
        assert max(map(abs, balance.values())) < 1e-3


def test_head_contours_of_an_even_fall_are_straight_and_evenly_spaced():
    # Heads fall 1 m in 100 m eastward over the ring, which is 600 m by 400 m.
    layers = village()
    layers["water_pipes"][1::3] = line((0, 0), (600, 0)), line((600, 0), (600, 400))
    layers["water_nodes"].pop()
    water = design(layers).water
    heads_m = np.array([150.2 - node.position[0] / 100 for node in water.graph.nodes])
    contours = head_contours(water, replace(water.regimes["max"], heads_m=heads_m))
    found = {one.level_m: one.line.bounds for one in contours if one.kind == "head"}
    assert found == {
        level: pytest.approx((15_020 - 100 * level, 0, 15_020 - 100 * level, 400))
        for level in np.arange(144.5, 150.1, 0.5)
    }


def test_head_contours_end_at_a_main_that_bows_inward():
    layers = village()
    bow = [(x, 12 - 12 * (x / 300 - 1) ** 2) for x in range(0, 601, 50)]
    layers["water_pipes"][1] = line(*bow, (600, 400))
    ring = shapely.Polygon([*bow, (600, 400), (0, 400)]).buffer(0.01)
    contours = design(layers).review.contours
    assert len(contours) > 10
    assert all(ring.covers(one.line) for one in contours)
