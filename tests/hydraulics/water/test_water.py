import random
from collections import Counter

import pytest

from hydraulics.demand.storage import Tank
from hydraulics.problems import Place, Report
from hydraulics.water.checks import check_tower
from hydraulics.water.operation import Tower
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
from vodotrasa.project.catalogues import read_catalogues


def main_by_hand(**tower):
    """1 km of DN200 loses 15.717 m at 43.77 L/s. The ground rises 5 m along it."""
    return {
        "spot_heights": plane(east=0.005),
        "water_pipes": [line((0, 0), (1000, 0), diameter_mm=200)],
        "water_nodes": [
            point(0, 0, **(tower or {"kind": "station"})),
            point(1000, 0, name="end", demand_ls=43.77, storeys=5, fire_ls=10),
        ],
    }


def test_pump_head_by_hand():
    water = results(main_by_hand(), station__fire_layer_m=1, station__losses_m=3)["water"]
    peak, fire = water["regimes"]["max"], water["regimes"]["fire"]
    assert peak["dictating_node"] == "end"
    assert peak["nodes"]["end"]["free_head_m"] == pytest.approx(10 + 4 * 4)
    assert peak["nodes"]["1"]["head_m"] == pytest.approx(105 + 26 + 15.717, abs=0.001)
    fire_head_m = 105 + 10 + 15.717 * (53.77 / 43.77) ** 2
    assert fire["nodes"]["1"]["head_m"] == pytest.approx(fire_head_m, abs=0.002)
    # The reservoir's floor is at 99.5 and its fire reserve is 1 m deep; the station loses 3 m.
    duties = water["stations"]["1"]["duties"]
    assert duties["max"]["flow_m3h"] == pytest.approx(157.572, abs=0.001)
    assert duties["max"]["head_m"] == pytest.approx(49.217, abs=0.001)
    assert duties["fire"]["head_m"] == pytest.approx(fire_head_m - 99.5 + 3, abs=0.002)


def test_tower_height_by_hand():
    found = results(main_by_hand(kind="tower"))
    assert found["water"]["tower"]["height_m"] == pytest.approx(5 + 26 + 15.717, abs=0.001)
    assert codes(found) == {"tower_height_not_typical"}


@pytest.mark.parametrize(
    ("catalogue", "warned"),
    [
        ("volume_m3;lowest_stem_m;highest_stem_m\n900;20;50\n", False),
        ("volume_m3;lowest_stem_m;highest_stem_m\n900;48;60\n", True),
        ("volume_m3\n900\n", True),  # an older file keeps the course's 12–42 m
    ],
)
def test_a_stem_is_judged_by_the_offices_own_towers(tmp_path, catalogue, warned):
    (tmp_path / "tower_tanks.csv").write_text(catalogue)
    tower = Tower(node=0, height_m=46.7, tank=Tank(700, 100, 900, is_standard=True))
    report = Report()
    check_tower(Place("1"), tower, read_catalogues(tmp_path), report)
    found = [problem.code for problem in report.problems]
    assert found == (["tower_height_not_typical"] if warned else [])


def test_a_typed_tower_that_is_too_low_is_kept_and_reported():
    found = results(main_by_hand(kind="tower", height_m=30))
    assert found["water"]["regimes"]["max"]["nodes"]["end"]["free_head_m"] == pytest.approx(
        9.283, abs=0.001
    )
    assert [problem["feature"] for problem in problems(found, "head_too_low")] == ["end"]


def test_a_reservoir_feeds_from_its_own_level():
    found = results(main_by_hand(kind="reservoir", ground_m=150))
    assert found["water"]["regimes"]["max"]["nodes"]["end"]["head_m"] == pytest.approx(
        134.283, abs=0.001
    )
    assert found["water"]["tower"] is None


def test_a_typed_diameter_that_breaks_rules_is_kept_and_reported():
    town = main_by_hand()
    town["water_pipes"][0][1]["diameter_mm"] = 80
    found = results(town)
    assert found["water"]["regimes"]["max"]["pipes"]["1-end"]["diameter_mm"] == 80
    assert codes(found) >= {"diameter_too_small", "water_too_fast", "no_pump_fits"}


@pytest.mark.parametrize(("flow_ls", "diameter_mm"), [(5, 100), (19, 150), (21, 200), (100, 350)])
def test_diameters_follow_the_table_of_limiting_flows(flow_ls, diameter_mm):
    town = main_by_hand()
    town["water_pipes"][0][1].clear()
    town["water_nodes"][1][1].update(demand_ls=flow_ls, fire_ls=1)
    assert results(town)["water"]["regimes"]["max"]["pipes"]["1-end"]["diameter_mm"] == diameter_mm


def test_reduced_length_counts_the_built_sides():
    pipes = [line((0, y), (400, y)) for y in (0, 200, 600)] + [
        line((0, 0), (0, 600), built_sides=0)
    ]
    town = {
        "spot_heights": plane(),
        "districts": [area(-100, 0, 500, 400, population=5000)],
        "water_pipes": pipes,
        "water_nodes": [point(0, 0, kind="station")],
    }
    water = design(town).water
    along_x = {
        pipe.position[1]: length
        for pipe, length in zip(water.graph.pipes, water.draws.reduced_lengths_m[0], strict=True)
    }
    assert along_x == {0: 200, 200: 400, 600: 0, 100: 0, 400: 0}


def test_in_transit_the_tower_fills_to_its_top_level():
    water = results(village())["water"]
    tower = water["tower"]
    node = water["regimes"]["transit"]["nodes"][tower["node"]]
    assert node["supply_ls"] < 0
    assert node["free_head_m"] == pytest.approx(tower["height_m"] + tower["water_depth_m"])


def test_no_other_place_for_the_fire_needs_more_head():
    def station_head_m(town):
        return results(town)["water"]["regimes"]["fire"]["nodes"]["1"]["head_m"]

    town = village()
    for _, values in town["water_pipes"]:
        values["diameter_mm"] = 150
    placed = [
        station_head_m({**town, "water_nodes": [*town["water_nodes"], point(*xy, fire_ls=10)]})
        for xy in ((0, 0), (0, 400), (600, 400))
    ]
    assert station_head_m(town) == pytest.approx(max(placed))


def test_a_hill_between_nodes_that_the_water_cannot_pass_is_reported():
    town = main_by_hand()
    town["spot_heights"] += [
        point(500, 0, elevation_m=170),
        *(point(x, 0, elevation_m=100) for x in (0, 1000)),
    ]
    assert "summit_above_head" in codes(results(town))


@pytest.mark.parametrize("seed", range(25))
def test_random_towns_balance_and_keep_the_rules(seed):
    found = results(random_town(random.Random(seed), most=5))
    for name, regime in found["water"]["regimes"].items():
        nodes, arriving = regime["nodes"], Counter()
        for pipe in (pipe for key, pipe in regime["pipes"].items() if key != regime["shut_pipe"]):
            arriving[pipe["to"]] += pipe["flow_ls"]
            arriving[pipe["from"]] -= pipe["flow_ls"]
            fall_m = nodes[pipe["from"]]["head_m"] - nodes[pipe["to"]]["head_m"]
            assert abs(fall_m) == pytest.approx(pipe["headloss_m"], abs=1e-4)
            assert fall_m * pipe["flow_ls"] >= -1e-6
            assert pipe["diameter_mm"] >= 100
            assert (
                pipe["velocity_ms"] <= 2.505
                or name in ("shut", "tower")
                or problems(found, "water_too_fast")
            )
        assert arriving == pytest.approx({n: v["demand_ls"] for n, v in nodes.items()}, abs=1e-4)
        spare_m = {n: v["free_head_m"] - v["required_head_m"] for n, v in nodes.items()}
        told = {problem["feature"] for problem in problems(found, "head_too_low")}
        is_told = name in ("shut", "tower") and min(spare_m.values()) < -0.005
        if is_told:
            assert codes(found, "note", "warning") & {"tower_alone_short", "shut_section_fails"}
        else:
            assert {node for node, head_m in spare_m.items() if head_m < -0.005} <= told
        if name in ("max", "fire", "shut"):
            tower, raised_m = found["water"]["tower"], 0
            if name == "max" and tower:
                raised_m = tower["height_m"] - tower["needed_height_m"]
            assert spare_m[regime["dictating_node"]] == pytest.approx(raised_m, abs=1e-3)
