import random

import numpy as np
import pytest

from tests.hydraulics.water.test_ring_town import PIPES, ring_town
from tests.support.towns import design, line, random_town, results, village


def test_rings_are_numbered_as_one_reads_the_map():
    town = village()
    town["water_pipes"] += [line((0, 200), (600, 200)), line((300, 0), (300, 200), (300, 400))]
    town["water_pipes"][-2] = line((0, 200), (300, 200), (600, 200))
    water = results(town)["water"]
    nodes = water["regimes"]["max"]["nodes"]
    corners = [
        tuple(min(nodes[name][axis] for name in ring["nodes"]) for axis in "xy")
        for ring in water["rings"].values()
    ]
    assert corners == [(0, 200), (300, 200), (0, 0), (300, 0)]


def test_the_ring_towns_table_ends_at_the_published_flows():
    table = results(ring_town())["water"]["regimes"]["max"]["balancing"]
    assert len(table["rings"]) == 5
    last = table["steps"][-1]
    assert max(map(abs, last["misclosures_m"])) <= 0.5
    flows = [last["flows_ls"][f"{row[0]}>{row[1]}"] for row in PIPES]
    assert flows == pytest.approx([row[4] for row in PIPES], abs=0.4 + 0.35)


def test_lines_that_cross_unjoined_still_give_a_full_set_of_rings():
    town = village()
    town["water_pipes"] += [line((0, 0), (600, 400)), line((0, 400), (600, 0))]
    table = results(town)["water"]["regimes"]["max"]["balancing"]
    assert len(table["rings"]) == 3
    assert table["within_tolerance"]


@pytest.mark.parametrize("seed", range(15))
def test_every_step_balances_and_follows_from_the_one_before(seed):
    water = results(random_town(random.Random(seed)))["water"]
    regime = water["regimes"]["max"]
    if not water["rings"]:
        assert regime["balancing"] is None
        return
    table, pipes = regime["balancing"], regime["pipes"]
    turns = [
        {
            name: 1 if pipes[name]["from"] == node else -1
            for node, name in zip(*ring.values(), strict=True)
        }
        for ring in table["rings"]
    ]
    for step, following in zip(table["steps"], [*table["steps"][1:], None], strict=True):
        flows, losses = step["flows_ls"], step["losses_m"]
        for name, node in regime["nodes"].items():
            arriving = sum(
                flows.get(key, pipe["flow_ls"]) * ((pipe["to"] == name) - (pipe["from"] == name))
                for key, pipe in pipes.items()
            )
            assert arriving == pytest.approx(node["demand_ls"], abs=0.06)
        for ring, misclosure in zip(turns, step["misclosures_m"], strict=True):
            assert sum(losses[name] * turn for name, turn in ring.items()) == pytest.approx(
                misclosure, abs=1e-6
            )
        for name in flows if following else ():
            change = sum(
                r.get(name, 0) * dq for r, dq in zip(turns, step["corrections_ls"], strict=True)
            )
            assert following["flows_ls"][name] == pytest.approx(flows[name] + change, abs=1e-6)
    greatest = max(abs(flow) for flow in flows.values())
    assert flows == pytest.approx(
        {n: pipes[n]["flow_ls"] for n in flows}, abs=max(0.41, 0.011 * greatest)
    )


def test_the_outline_profile_goes_once_round():
    water = design(village(), water__profile="outline").water
    places = [water.graph.nodes[node].position for node in water.profile.nodes]
    assert places == [(-200, 0), (0, 0), (0, 400), (600, 400), (0, 0)]


@pytest.mark.parametrize("seed", range(6))
def test_mains_lie_under_the_frost_everywhere_and_meet_at_nodes(seed):
    done = design(random_town(random.Random(seed)))
    levels = {}
    for pipe, ground, lay in zip(
        done.water.graph.pipes, done.water.grounds, done.detailing.lays, strict=True
    ):
        depths = ground.levels_m - np.interp(ground.distances_m, lay.distances_m, lay.levels_m)
        met = (i for node in (pipe.start, pipe.end) for i in done.water.graph.pipes_at[node])
        has_tall_well = max(done.water.sizes[i].diameter_mm for i in met) >= 450  # for its valve
        # Such a well is 3.1 m deep, and a straight run between two passes under a swell.
        assert 1.7 - 1e-6 <= depths.min() <= depths.max() < (3.5 if has_tall_well else 3)
        for node, level in ((pipe.start, lay.levels_m[0]), (pipe.end, lay.levels_m[-1])):
            assert levels.setdefault(node, level) == level
