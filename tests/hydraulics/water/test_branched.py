"""The worked tasks of the course text on branched networks. Its flows are in m³/s."""

import math

import pytest

from hydraulics.water.sizing import economic_diameter_m
from tests.support.towns import line, point, results


def solved(nodes, pipes, **settings):
    """A pipe of resistance S is a bore of 1 m with the same local loss, and next to no length."""
    places = {name: (100 * n, 50 * (n % 3)) for n, name in enumerate(nodes)}
    layers = {
        "water_nodes": [
            point(*places[name], name=name, demand_ls=1000 * flow, **({"ground_m": 0} | more))
            for name, (flow, more) in nodes.items()
        ],
        "water_pipes": [
            line(
                places[a], places[b], name=f"{a}-{b}", from_node=a, to_node=b, bore_mm=1000,
                length_m=0.01, minor_loss=resistance * 2 * 9.81456 * (math.pi / 4) ** 2,
            )
            for a, b, resistance in pipes
        ],
    }  # fmt: skip
    return results(layers, water__regimes="max", **settings)["water"]["regimes"]["max"]


def flows_m3s(draws, links):
    nodes = {str(n): (flow, {} if flow else {"kind": "station"}) for n, flow in draws.items()}
    pipes = solved(nodes, [(*link.split("-"), 0) for link in links])["pipes"]
    return [pipes[link]["flow_ls"] / 1000 for link in links]


def test_task_8_1():
    draws = dict(enumerate([0, 0.1, 0.2, 0.7, 0.1, 0.2, 0.3, 0.4, 0.1, 0.2, 0.5]))
    links = ["2-1", "3-2", "5-4", "6-5", "3-6", "7-3", "10-7", "9-8", "10-9", "0-10"]
    assert flows_m3s(draws, links) == pytest.approx(
        [0.1, 0.3, 0.1, 0.3, 0.6, 1.6, 2, 0.1, 0.3, 2.8]
    )


def test_task_8_2_with_rings_at_the_branches_ends():
    draws = {1: 0.5, 2: 0.4, 3: 0.1, 4: 0.1, 5: 0.1, 6: 0, 7: 0.2, 8: 0.3, 9: 0.2, 10: 0.3}
    draws |= {11: 0.5, 12: 0.4, 13: 0.1, 14: 0.1}
    links = ["2-1", "2-3", "5-2", "5-4", "6-5"]
    rings = ["3-7", "7-8", "8-3", "4-9", "9-10", "10-11", "11-12", "12-13", "13-14", "14-4"]
    assert flows_m3s(draws, links + rings)[:5] == pytest.approx([0.5, 0.6, 1.5, 1.7, 3.3])


def test_task_8_3():
    nodes = {
        "1": (0.4, {"kind": "reservoir", "ground_m": 40, "height_m": 32}),
        "2": (0.4, {}),
        "3": (0.5, {"kind": "station", "ground_m": 30}),
    }
    # The station gives 0.8 of the 1.3 m³/s drawn: so much in this hour, and the rest by night.
    schedule = f"0-1:{0.8}; 1-24:{(1.3 * 24 - 0.8) / 23}"
    found = solved(nodes, [("1", "2", 40), ("3", "2", 10)], storage__schedule=schedule)
    assert found["nodes"]["3"]["supply_ls"] == pytest.approx(800)
    assert found["nodes"]["3"]["free_head_m"] == pytest.approx(42.5, abs=0.001)


def test_task_9_1():
    """With the allowed losses of 21.6 and 29.2 m, both ends get just the heads that they need."""
    nodes = {
        "4": (0, {"kind": "reservoir", "ground_m": 50, "height_m": 70}),
        "3": (0.2, {}),
        "2": (0.3, {}),
        "1": (0.3, {"ground_m": 50}),
        "5": (0.4, {"ground_m": 30}),
    }
    pipes = [("4", "3", 20), ("3", "2", 21.6 / 0.6**2), ("2", "1", 40), ("3", "5", 29.2 / 0.4**2)]
    found = solved(nodes, pipes)
    assert found["nodes"]["3"]["head_m"] == pytest.approx(91.2, abs=0.001)
    assert [found["nodes"][n]["free_head_m"] for n in "15"] == pytest.approx([16, 32], abs=0.001)


def test_task_9_2():
    found = [economic_diameter_m(1, 2.8, flow) for flow in (0.1, 0.3, 1.6, 2.0, 2.8)]
    assert found == pytest.approx([0.60, 0.82, 1.32, 1.40, 1.54], abs=0.01)


def test_sizing_by_that_formula_takes_the_nearest_bore():
    layers = {
        "water_pipes": [
            line((0, 0), (500, 0), material="concrete"),
            line((500, 0), (900, 0), material="concrete"),
        ],
        "water_nodes": [
            point(0, 0, kind="station", ground_m=0),
            point(500, 0, demand_ls=2500, ground_m=0),
            point(900, 0, demand_ls=300, ground_m=0),
        ],
    }
    found = results(layers, water__sizing="formula", water__economic_factor=1)
    pipes = found["water"]["regimes"]["max"]["pipes"].values()
    assert [pipe["diameter_mm"] for pipe in pipes] == [1600, 800]
