import csv
import math
import random
from itertools import pairwise

import pytest

from hydraulics.gravity.channel import channel_of
from hydraulics.inputs.norms import built_in_norms
from hydraulics.inputs.settings import SewerSettings
from tests.support.projects import ROOT
from tests.support.towns import (
    area,
    codes,
    design,
    line,
    plane,
    point,
    random_town,
    results,
)


def channel(diameter_mm, formula, material=None):
    norms = built_in_norms()
    return channel_of(
        diameter_mm, material, SewerSettings(formula=formula), norms, norms["sewer_limits"]
    )


def test_pavlovsky_against_lukinykhs_tables():
    """Rows of the printed tables, as transcribed in danok12/danok12 and katsiubalex/Seshat."""
    with (ROOT / "tests" / "data" / "lukinykh_rows.csv").open() as file:
        rows = [{name: float(text) for name, text in row.items()} for row in csv.DictReader(file)]
    assert len(rows) == 32
    for row in rows:
        pipe = channel(int(row["d_mm"]), "pavlovsky")
        # The slope goes with the square of the flow.
        flow_ls = math.sqrt(row["slope"] / pipe.slopes_for(1.0, row["filling"]))
        assert flow_ls == pytest.approx(row["q_l_s"], rel=0.006)
        speed_ms = flow_ls / 1000 / pipe.section(row["filling"])[0]
        assert speed_ms == pytest.approx(row["v_m_s"], abs=0.01)


@pytest.mark.parametrize(
    ("diameter_mm", "slope", "filling", "flow_ls", "velocity_ms"),
    [
        (150, 0.008, 0.3, 2.50, 0.562),
        (200, 0.005, 0.6, 14.64, 0.744),
        (300, 0.003, 0.7, 41.67, 0.789),
        (500, 0.002, 0.75, 144.67, 0.916),
        (1000, 0.001, 0.8, 695.11, 1.032),
    ],
)
def test_pavlovsky_against_independently_computed_rows(
    diameter_mm, slope, filling, flow_ls, velocity_ms
):
    state = channel(diameter_mm, "pavlovsky").flow_state(flow_ls, slope)
    assert state == pytest.approx((filling, velocity_ms), abs=0.001)


def test_manning_half_full_by_hand():
    # R = 0.1 m, v = 0.1^(2/3) × √0.0049 / 0.014 = 1.0772 m/s, over 0.062832 m².
    assert channel(400, "manning").flow_state(67.684, 0.0049) == pytest.approx(
        (0.5, 1.0772), abs=1e-4
    )


def test_fedorov_half_full_by_hand():
    # R = 0.1 m and v = 1 m/s give Re = 305,344; 0.002/1.368 + 100/Re = 0.0017895;
    # 1/√λ = 5.49454, λ = 0.033124, and i = λ/(8 × 9.81 × 0.1) = 0.0042207.
    state = channel(400, "fedorov", "concrete").flow_state(62.832, 0.0042207)
    assert state == pytest.approx((0.5, 1.0), abs=1e-4)


def one_pipe(inflow_ls=3.0, fall=0.0, **typed):
    return {
        "spot_heights": plane(east=-fall),
        "sewer_pipes": [line((0, 0), (200, 0), name="A", **typed)],
        "sewer_nodes": [point(0, 0, inflow_ls=inflow_ls), point(200, 0, kind="outfall")],
    }


def test_a_head_section_on_level_ground_by_hand():
    # Formula 7.3: 0.9 m in the yard, 100 m at 0.008, and 0.05 m from DN150 to DN200.
    pipe = results(one_pipe())["sewer"]["pipes"]["A"]
    assert (pipe["diameter_mm"], pipe["slope"], pipe["flow_ls"]) == (200, 0.007, 3)
    assert (pipe["invert_start_m"], pipe["invert_end_m"]) == (98.25, 96.85)


def test_on_a_slope_the_pipe_follows_the_ground():
    pipe = results(one_pipe(fall=0.03))["sewer"]["pipes"]["A"]
    assert (pipe["slope"], pipe["invert_start_m"], pipe["invert_end_m"]) == (0.03, 98.25, 92.25)


def test_on_a_cliff_the_velocity_is_held_by_starting_deep():
    found = results(one_pipe(inflow_ls=150, fall=0.09))
    pipe = found["sewer"]["pipes"]["A"]
    assert pipe["velocity_ms"] <= 4
    assert pipe["slope"] < 0.09
    assert pipe["ground_end_m"] - pipe["invert_end_m"] >= 0.7 + pipe["diameter_mm"] / 1000


def test_flows_by_hand():
    """Two blocks of 2 ha and 4 ha house 8,640 people at 200 L: 20 L/s in all."""
    town = {
        "spot_heights": plane(north=0.01),
        "districts": [area(-50, 0, 500, 300, population=8640)],
        "blocks": [area(10, 10, 210, 110), area(230, 10, 430, 210)],
        "consumers": [point(220, -5, kind="public", daily_m3=432)],
        "sewer_pipes": [
            line((0, 0), (220, 0), name="upper"),
            line((220, 0), (440, 0), name="lower"),
            line((0, 120), (0, 0), name="side"),
        ],
        "sewer_nodes": [point(440, 0, kind="outfall"), point(0, 120, inflow_ls=4)],
    }
    plain = {"demand__unaccounted_share": 0}
    flows = {
        name: pipe["flow_ls"] for name, pipe in results(town, **plain)["sewer"]["pipes"].items()
    }
    upper_factor = 2.5 - 0.4 * (20 / 3 - 5) / 5
    lower_factor = 1.9 - 0.2 * 5 / 30
    expected = {"side": 4, "upper": 20 / 3 * upper_factor + 4, "lower": 25 * lower_factor + 4}
    assert flows == pytest.approx(expected)
    # The building's 432 m³ come in 16 hours: 7.5 L/s.
    lower = results(town, sewer__peak_consumers=False, **plain)["sewer"]["pipes"]["lower"]
    assert lower["flow_ls"] == pytest.approx(20 * 1.9 + 7.5 + 4)


def test_direction_comes_from_the_outfall_not_from_the_tracing():
    town = one_pipe()
    town["sewer_pipes"] = [line((200, 0), (0, 0), name="A", invert_start_m=96.0, invert_end_m=98.0)]
    sewer = results(town)["sewer"]
    pipe = sewer["pipes"]["A"]
    assert sewer["manholes"][pipe["to"]]["kind"] == "outfall"
    assert (pipe["invert_start_m"], pipe["invert_end_m"], pipe["slope"]) == (98, 96, 0.01)


@pytest.mark.parametrize(
    ("typed", "inflow_ls", "broken"),
    [
        ({"diameter_mm": 300, "slope": 0.004, "invert_start_m": 97.123}, 40, set()),
        ({"invert_end_m": 95.5}, 40, set()),
        ({"slope": 0.002, "diameter_mm": 200}, 6, {"slope_too_flat", "sewage_too_slow"}),
        ({"slope": 0.007, "diameter_mm": 200}, 60, {"too_full"}),
        ({"diameter_mm": 150}, 3, {"diameter_too_small"}),
        ({"invert_start_m": 99.6}, 3, {"too_shallow"}),
        ({"invert_start_m": 92.0}, 3, {"too_deep"}),
        ({"invert_start_m": 97.0, "invert_end_m": 97.5}, 3, {"slope_too_flat", "too_full"}),
    ],
)
def test_typed_values_are_kept_and_their_breaches_told(typed, inflow_ls, broken):
    found = results(one_pipe(inflow_ls, **typed))
    assert {key: found["sewer"]["pipes"]["A"][key] for key in typed} == typed
    assert codes(found) == broken


def test_a_slope_that_contradicts_typed_levels_is_told():
    found = results(one_pipe(slope=0.02, invert_start_m=98.0, invert_end_m=96.0))
    assert codes(found) == {"slope_contradicts_levels"}


def test_bad_joints_are_told():
    town = one_pipe(diameter_mm=300)
    town["sewer_pipes"].append(line((200, 0), (300, 0), diameter_mm=200, invert_start_m=98.5))
    town["sewer_nodes"][1] = point(300, 0, kind="outfall")
    assert codes(results(town)) == {"diameter_shrinks", "outlet_above_inlet"}


def test_a_station_lifts_the_sewer_back_to_its_start_depth():
    town = one_pipe()
    town["sewer_nodes"].append(point(100, 0, kind="station"))
    found = results(town)
    assert [pipe["invert_start_m"] for pipe in found["sewer"]["pipes"].values()] == [98.25, 98.25]
    assert codes(found) == set()


def test_manholes_stand_at_turns_and_at_most_50_m_apart():
    town = one_pipe()
    town["sewer_pipes"] = [line((0, 0), (0, 120), (200, 120), (200, 0), name="A")]
    manholes = design(town).sewers[0].line_manholes[0]
    assert [m.along_m for m in manholes] == [40, 80, 120, 170, 220, 270, 320, 360, 400]
    assert [m.position for m in manholes if m.kind == "turn"] == [(0, 120), (200, 120)]


def test_each_separate_network_drains_to_its_own_outfall():
    town = one_pipe()
    town["sewer_pipes"].append(line((0, 500), (100, 500), name="B"))
    town["sewer_nodes"] += [point(0, 500, kind="outfall"), point(100, 500, inflow_ls=2)]
    flows = {name: pipe["flow_ls"] for name, pipe in results(town)["sewer"]["pipes"].items()}
    assert flows == {"A": 3, "B": 2}


@pytest.mark.parametrize("seed", range(15))
def test_random_trees_keep_their_spacing_their_crowns_and_all_their_sewage(seed):
    town = random_town(random.Random(seed), most=5)
    town["water_pipes"] = town["water_nodes"] = []
    found = results(town, sewer__lift_stations="never")
    pipes, manholes = found["sewer"]["pipes"], found["sewer"]["manholes"]
    assert codes(found) <= {"too_deep", "sharp_turn", "blocks_far_from_sewer", "odd_population"}
    for pipe in pipes.values():
        d = pipe["diameter_mm"] / 1000
        angle = 2 * math.acos(1 - 2 * pipe["filling"])
        carried_ls = 1000 * pipe["velocity_ms"] * d**2 * (angle - math.sin(angle)) / 8
        assert carried_ls == pytest.approx(pipe["flow_ls"], abs=0.01)
        between = [m for key, m in manholes.items() if key.startswith(pipe["from"] + ".")]
        stops = [(m["x"], m["y"]) for m in (manholes[pipe["from"]], *between, manholes[pipe["to"]])]
        assert max(math.dist(*gap) for gap in pairwise(stops)) <= (50 if d <= 0.45 else 150) + 0.01
        for below in (other for other in pipes.values() if other["from"] == pipe["to"]):
            crown_m = below["invert_start_m"] + below["diameter_mm"] / 1000
            assert crown_m <= pipe["invert_end_m"] + d + 1e-6
    outfall = next(name for name, manhole in manholes.items() if manhole["kind"] == "outfall")
    arriving_ls = sum(pipe["mean_flow_ls"] for pipe in pipes.values() if pipe["to"] == outfall)
    assert arriving_ls == pytest.approx(town["districts"][0][1]["population"] * 200 * 1.1 / 86_400)
