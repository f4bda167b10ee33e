import random
import warnings

import numpy as np
import pytest
from epanet import toolkit

from hydraulics.demand.schedule import best_schedule
from hydraulics.demand.storage import Tank, typical_stem_m
from hydraulics.inputs.norms import built_in_norms
from hydraulics.station.day import pumped_day
from hydraulics.water.day import tank_balance
from tests.support.design_check import check_design
from tests.support.towns import codes, design, line, point, random_town, results, village
from vodotrasa.exporting.epanet_day import epanet_day_text

NORMS = built_in_norms()


def epanet_day_heads_m(text, folder):
    """By hour, 0 to 24, and then by node."""
    path = folder / "day.inp"
    path.write_text(text, encoding="utf-8")
    project, heads_m = toolkit.createproject(), {}
    try:
        toolkit.open(project, str(path), str(folder / "day.rpt"), "")
        toolkit.openH(project)
        toolkit.initH(project, 0)
        nodes = range(1, toolkit.getcount(project, toolkit.NODECOUNT) + 1)
        while True:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # of pumps that stand still
                hour = toolkit.runH(project) / 3600
            heads_m[hour] = {
                toolkit.getnodeid(project, node): toolkit.getnodevalue(project, node, toolkit.HEAD)
                for node in nodes
            }
            if not toolkit.nextH(project):
                return heads_m
    finally:
        toolkit.deleteproject(project)


def town_of(scheme):
    layers = village()
    station, tower = layers["water_nodes"]
    if scheme == "tower_at_start":
        layers["water_nodes"] = [station, point(-100, 0, kind="tower")]
    if scheme == "no_tower":
        layers["water_nodes"] = [station]
    if scheme == "two_stations":
        layers["water_nodes"] = [station, tower, point(800, 0, kind="station", supply_share=0.4)]
        layers["water_pipes"].append(line((800, 0), (600, 0)))
    if scheme in ("booster", "reducer"):
        layers["water_pipes"].append(line((600, 0), (900, -300), device=scheme))
        ground_m, nodes = {"booster": 130, "reducer": 60}[scheme], layers["water_nodes"]
        nodes.append(point(900, -300, ground_m=ground_m, demand_ls=3))
    if scheme == "valves":
        for y, valve in (
            (-300, {"device": "flow_limiter", "setting_ls": 60}),
            (-600, {"device": "breaker", "setting_m": 2}),
            (-900, {"device": "loss_valve", "loss_curve": "20:2"}),
            (-1200, {"device": "sustainer", "setting_m": 5}),
        ):
            layers["water_pipes"].append(line((600, y + 300), (600, y), **valve))
            layers["water_nodes"].append(point(600, y, ground_m=90, demand_ls=0.5))
    return layers


@pytest.mark.parametrize(
    ("scheme", "settings"),
    [
        ("counter_tower", {}),
        ("counter_tower", {"storage__tank_reduction": 0.4}),
        ("counter_tower", {"storage__schedule": "5-23:1"}),
        ("valves", {}),
        *(
            (name, {})
            for name in ("tower_at_start", "no_tower", "two_stations", "booster", "reducer")
        ),
    ],
)
def test_epanet_runs_the_same_day(scheme, settings, tmp_path):
    found = design(town_of(scheme), **settings)
    water = found.water
    theirs = epanet_day_heads_m(epanet_day_text(water, pumped_day(water, found.stations)), tmp_path)
    assert list(theirs) == list(range(25))  # so the tank never spilled or ran dry
    for hour, heads_m in theirs.items():
        ours_m = water.day.regimes[int(hour) % 24].heads_m
        if water.tower:
            name = water.graph.nodes[water.tower.node].name
            assert heads_m[name] == pytest.approx(ours_m[water.tower.node], abs=0.05)
        assert [heads_m[node.name] for node in water.graph.nodes] == pytest.approx(ours_m, abs=0.15)


@pytest.mark.parametrize("seed", range(6))
def test_schedule_pumps_and_tank_agree(seed):
    layers = random_town(random.Random(seed))
    found = results(layers, storage__tank_reduction=0.3 * (seed % 2))
    water = found["water"]
    check_design({"water": water}, but=["no_washout"])
    day = {key: np.array([hour[key] for hour in water["day"]]) for key in water["day"][0]}
    assert day["supply_m3h"].sum() == pytest.approx(water["daily_m3"])
    if tower := water["tower"]:
        held_m3 = day["tank_m3"] - tower["fire_reserve_m3"]
        assert (held_m3.min(), held_m3.max()) == pytest.approx(
            (0, tower["regulating_m3"]), abs=1e-4
        )
        gained_m3 = held_m3 - np.roll(held_m3, 1)
        assert gained_m3 == pytest.approx(day["supply_m3h"] - day["demand_m3h"], abs=1e-4)
    assert (day["least_spare_head_m"].min() < -0.005) == ("day_head_short" in codes(found))


def test_a_reduced_tank_by_hand():
    # An even 10 against 5 and then 15 would store 60 m³. With room for 40, the last 4 hours of
    # each half follow the demand.
    demand_m3h = np.repeat([5.0, 15.0], 12)
    supply_m3h, tank_m3 = tank_balance(np.full(24, 10.0), demand_m3h, Tank(40, 7, 100, True))
    assert supply_m3h.tolist() == [10] * 8 + [5] * 4 + [10] * 8 + [15] * 4
    assert (tank_m3[11], tank_m3[23]) == (47, 7)


@pytest.mark.parametrize("seed", range(10))
def test_a_schedule_follows_the_demand_without_blips(seed):
    dice = np.random.default_rng(seed)
    patterns = NORMS["hourly_patterns"].rows
    demand_m3h = patterns[seed % len(patterns)]["percent"] + dice.uniform(0, 1.5, 24)
    supply_m3h = best_schedule(demand_m3h, 3, 4).supply_m3h
    assert supply_m3h[demand_m3h.argmax()] == supply_m3h.max() <= demand_m3h.max()
    assert ((supply_m3h == np.roll(supply_m3h, 1)) | (supply_m3h == np.roll(supply_m3h, -1))).all()


def test_pumps_that_cannot_keep_the_day_leave_it_out():
    layers = village()
    layers["water_nodes"][0][1]["pump"] = "К50-32-125"
    found = results(layers)
    assert found["water"]["day"] == []
    assert "day_pump_weak" in codes(found, "warning")


@pytest.mark.parametrize(
    ("needed_m", "stem_m"), [(20.87, 21), (13.48, 15), (12, 12), (8, 12), (2, 2), (45, 45)]
)
def test_a_tower_takes_a_typical_stem(needed_m, stem_m):
    """The first case is the course text's, section 6.3.12."""
    assert typical_stem_m(needed_m, NORMS["tower_tanks"]) == stem_m


def test_cases_solved_in_batches_side_by_side_keep_their_order(monkeypatch):
    together = design(village()).water.day.regimes
    monkeypatch.setattr("hydraulics.water.model._LINKS_AT_ONCE", 1)
    apart = design(village()).water.day.regimes
    for one, other in zip(together, apart, strict=True):
        assert one.flows_ls == pytest.approx(other.flows_ls, abs=1e-4)
        assert one.heads_m == pytest.approx(other.heads_m, abs=1e-4)
