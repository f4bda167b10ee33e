"""Work 3, the branched networks' tasks (whose flows are in m³/s) and the project guide's rings."""

import math
import random

import pytest

from tests.support.assignments import near, scheme, solve
from tests.support.towns import area, codes, line, plane, point, results

PEAK_ONLY = "water.regimes=max"


def peak(folder, layers, *settings):
    return solve(folder, layers, PEAK_ONLY, *settings)["water"]["regimes"]["max"]


def branched(draws_m3s, links):
    """The node that draws nothing is the station."""
    nodes = {
        str(name): {"ground_m": 0} | ({"demand_ls": 1000 * flow} if flow else {"kind": "station"})
        for name, flow in draws_m3s.items()
    }
    return scheme(nodes, {link: {} for link in links.split()})


def test_work_3_variant_1(tmp_path):
    """S is from its table 3.2, which is for L/s; the ground rises 0.5 m a node."""
    draws_ls, lengths_m = (3, 2, 1, 4, 2, 2), (180, 170, 190, 160, 130)
    flows_ls, sizes_mm = (11, 9, 8, 4, 2), (125, 125, 100, 100, 100)
    per_metre = {100: 0.0003117, 125: 0.00009672}
    resistances = [per_metre[dn] * length for dn, length in zip(sizes_mm, lengths_m, strict=True)]
    nodes = {
        str(n + 1): {"demand_ls": draw, "ground_m": 2 + 0.5 * n} for n, draw in enumerate(draws_ls)
    }
    nodes["1"]["kind"] = "station"
    pipes = {
        f"{n}-{n + 1}": {"length_m": length, "diameter_mm": dn, "resistance_s2m5": 1e6 * s}
        for n, (length, dn, s) in enumerate(zip(lengths_m, sizes_mm, resistances, strict=True), 1)
    }
    found = peak(tmp_path, scheme(nodes, pipes), "demand.storeys=5", "water.local_loss_share=0.05")
    assert [found["pipes"][name]["flow_ls"] for name in pipes] == near(flows_ls, 1e-4)
    lost_m = 1.05 * sum(s * q**2 for s, q in zip(resistances, flows_ls, strict=True))
    assert found["nodes"]["1"]["free_head_m"] == near(2.5 + lost_m + 26, 1e-3)


def test_tasks_8_1_and_9_2_flows_and_economic_sizes(tmp_path):
    """The nearest concrete pipes to the printed 0.60, 0.82, 1.32, 1.40 and 1.54 m."""
    draws = dict(enumerate([0, 0.1, 0.2, 0.7, 0.1, 0.2, 0.3, 0.4, 0.1, 0.2, 0.5]))
    links = "2-1 3-2 7-3 10-7 0-10 5-4 6-5 3-6 9-8 10-9"
    settings = "water.sizing=formula", "water.economic_factor=1", "water.material=concrete"
    found = peak(tmp_path, branched(draws, links), *settings)["pipes"]
    pipes = [found[link] for link in links.split()]
    flows_m3s = [0.1, 0.3, 1.6, 2, 2.8, 0.1, 0.3, 0.6, 0.1, 0.3]
    assert [pipe["flow_ls"] / 1000 for pipe in pipes] == near(flows_m3s, 1e-6)
    assert [pipe["diameter_mm"] for pipe in pipes[:5]] == [600, 800, 1400, 1400, 1600]


def test_task_8_2_with_rings_at_the_branches_ends(tmp_path):
    draws = {1: 0.5, 2: 0.4, 3: 0.1, 4: 0.1, 5: 0.1, 6: 0, 7: 0.2, 8: 0.3, 9: 0.2, 10: 0.3}
    draws |= {11: 0.5, 12: 0.4, 13: 0.1, 14: 0.1}
    links, rings = "2-1 2-3 5-2 5-4 6-5", "3-7 7-8 8-3 4-9 9-10 10-11 11-12 12-13 13-14 14-4"
    pipes = peak(tmp_path, branched(draws, f"{links} {rings}"))["pipes"]
    flows_m3s = [pipes[link]["flow_ls"] / 1000 for link in links.split()]
    assert flows_m3s == near([0.5, 0.6, 1.5, 1.7, 3.3], 1e-6)


def test_task_8_3_a_stations_head(tmp_path):
    nodes = {
        "1": {"demand_ls": 400 - 500, "ground_m": 40, "required_head_m": 32},
        "2": {"demand_ls": 400, "ground_m": 35},
        "3": {"demand_ls": 500, "ground_m": 30, "kind": "station"},
    }
    pipes = {"1-2": {"resistance_s2m5": 40}, "3-2": {"resistance_s2m5": 10}}
    station = peak(tmp_path, scheme(nodes, pipes))["nodes"]["3"]
    assert (station["supply_ls"], station["free_head_m"]) == near((800, 42.5), 0.001)


def test_task_9_1_allowed_losses_are_the_heads_to_spare(tmp_path):
    nodes = {
        "4": {"kind": "reservoir", "ground_m": 50, "height_m": 70},
        "3": {"demand_ls": 200, "ground_m": 50},
        "2": {"demand_ls": 300, "ground_m": 50},
        "1": {"demand_ls": 300, "ground_m": 50, "required_head_m": 16},
        "5": {"demand_ls": 400, "ground_m": 30, "required_head_m": 32},
    }
    resistances = {"4-3": 20, "3-2": 0, "2-1": 40, "3-5": 0}
    pipes = {name: {"resistance_s2m5": value} for name, value in resistances.items()}
    found = peak(tmp_path, scheme(nodes, pipes))["nodes"]
    spare_m = [found[name]["free_head_m"] - found[name]["required_head_m"] for name in "15"]
    assert spare_m == near([21.6, 29.2], 0.001)


def test_the_project_guides_rings(tmp_path):
    """Tables 6.5, 6.6 and 6.9, on a sketch. Its source stopped iterating 0.4 L/s early."""
    table = {  # reduced length, diameter, flow
        "1-2": (520, 200, 12.79), "2-3": (600, 200, 16.2), "1-4": (380, 200, 16.19),
        "3-4": (250, 100, -3.83), "4-5": (780, 100, 3.64), "6-5": (190, 100, 3.77),
        "12-5": (710, 100, 2.99), "7-6": (390, 150, 6.63), "8-7": (210, 200, 10.35),
        "9-6": (260, 100, 2.34), "8-9": (320, 150, 4.79), "10-8": (440, 200, 21.15),
        "9-11": (340, 100, -3.29), "10-11": (360, 200, 13.41), "11-12": (470, 150, 2.87),
        "3-12": (230, 200, 10.76),
    }  # fmt: skip
    nodes = {str(name): {"ground_m": 130} for name in range(1, 13)}
    nodes["1"] |= {"kind": "station", "supply_share": 0.6}
    nodes["10"] |= {"kind": "station"}
    nodes["2"] |= {"kind": "tower"}
    pipes = {
        name: {"length_m": length, "reduced_length_m": length, "diameter_mm": dn}
        for name, (length, dn, _) in table.items()
    }
    nodes["0"], pipes["0-1"] = nodes.pop("1"), {"length_m": 760, "reduced_length_m": 0, "lines": 2}
    nodes["1"] = {"ground_m": 130}
    layers = scheme(nodes, pipes)
    at = {values["name"]: shape.coords[0] for shape, values in layers["water_nodes"]}
    plant = {"shift_units": "66; 50", "norm_l": 9000, "shift_workers": "2477; 1858"}
    layers["districts"] = [area(-100, -500, 1400, 500, population=19_000, storeys=4, alpha=1.2)]
    layers["consumers"] = [
        point(*at["1"], hot_share=0.49, **plant),
        point(*at["12"], use="bath", units=610),
        point(*at["3"], use="laundry", units=1980),
        point(*at["9"], use="canteen", units=1410),
    ]
    day = "demand.day_factor=1.1", "demand.watering_l_day=4", "demand.watering_hours=4-7; 21-23"
    hours = "demand.design_hour=8", "storage.schedule=21-7:2.05; 7-21:5.68"
    water = solve(tmp_path, layers, PEAK_ONLY, *day, *hours)["water"]
    found = water["regimes"]["max"]
    assert water["demand"]["districts"][0]["specific_ls_km"] == near(12.3764, 0.001)
    supplies_ls = [found["nodes"][name]["supply_ls"] for name in ("0", "10", "2")]
    assert supplies_ls == near([59.19, 39.46, 10.35], 0.03)
    flows_ls = [found["pipes"][name]["flow_ls"] for name in table]
    assert flows_ls == near([flow for _, _, flow in table.values()], 0.4)


def one_main(demand_ls, **pipe):
    """A node halves the line."""
    return {
        "spot_heights": plane(),
        "water_pipes": [line((0, 0), (700, 0), **pipe)],
        "water_nodes": [
            point(0, 0, kind="station"),
            point(350, 0),
            point(700, 0, demand_ls=demand_ls),
        ],
    }


def lost_m(found):
    nodes = found["water"]["regimes"]["max"]["nodes"].values()
    return max(node["head_m"] for node in nodes) - min(node["head_m"] for node in nodes)


@pytest.mark.parametrize("seed", range(6))
def test_a_typed_factor_and_its_resistance_lose_what_darcy_gives(seed):
    rng = random.Random(seed)
    factor, bore_m, lines = rng.uniform(0.015, 0.04), rng.choice((0.1, 0.2, 0.3)), rng.randint(1, 2)
    flow_ls = rng.uniform(2, 20)
    resistance = 8 * factor * 700 / (9.81 * math.pi**2 * bore_m**5)
    for law in ({"friction_factor": factor}, {"resistance_s2m5": resistance}):
        layers = one_main(flow_ls, bore_mm=1000 * bore_m, lines=lines, **law)
        expected_m = resistance * (flow_ls / 1000 / lines) ** 2
        assert lost_m(results(layers, water__regimes="max")) == pytest.approx(expected_m, rel=0.001)


def test_a_fire_does_not_enlarge_a_pipe_whose_resistance_is_typed():
    def size_mm(regimes):
        found = results(one_main(20, resistance_s2m5=50_000), water__regimes=regimes)
        return [pipe["diameter_mm"] for pipe in found["water"]["regimes"]["max"]["pipes"].values()]

    assert size_mm("max fire") == size_mm("max")


def test_a_resistance_for_litres_is_questioned():
    assert "unusual_value" in codes(results(one_main(5, resistance_s2m5=0.056)))


def test_a_reduced_length_is_shared_along_its_line():
    layers = one_main(0, reduced_length_m=300) | {
        "districts": [area(0, -99, 700, 99, population=900)]
    }
    (district,) = results(layers)["water"]["demand"]["districts"]
    assert list(district["reduced_lengths_m"].values()) == near([150, 150], 1e-6)
