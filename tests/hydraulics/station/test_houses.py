import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely

from hydraulics.problems import Report
from hydraulics.station.cranes import crane_tonnes
from hydraulics.station.oversize import check_sizes
from hydraulics.station.plant import Plant
from tests.support.towns import design, lone_station, problems, results

# The usual shafts, by the greatest hourly flow that each serves.
SHAFTS_M = (100, 3.2), (400, 9), (1000, 12), (2500, 15)
SWEEP = range(24)


@cache
def swept_plant(step):
    """From 200 to 100,000 m³ a day; every third is a water station."""
    dice, kind = random.Random(step), "sewage" if step % 3 else "water"
    town = lone_station(
        kind,
        None,
        dice.uniform(6, 20) if kind == "sewage" else dice.uniform(25, 55),
        daily_m3=200 * 500 ** (step / SWEEP[-1]),
        hour_factor=dice.uniform(1.3, 1.8),
        water_level_m=100 - dice.uniform(1.2, 6 if kind == "sewage" else 3),
        main_length_m=dice.choice((50, 400)),
    )
    return design(town).stations[0].plant


def items(building):
    return {item.split()[0]: quantity for item, quantity in building.equipment}


def with_pump(plant, **changes):
    group = replace(plant.selection, pump=replace(plant.pump, **changes))
    return Plant(plant.basis, plant.brief, (group,))


def clashes(building):
    """Pipes may pass through walls and meet at tees, and a vent through its hole."""
    solids = [s for s in building.solids if s.role not in ("water", "door", "window", "gate")]
    lows, highs = (np.array([getattr(solid, side) for solid in solids]) for side in ("low", "high"))
    meets = (np.minimum(highs[:, None], highs) - np.maximum(lows[:, None], lows) > 2).all(axis=2)
    for pair in ((solids[i], solids[j]) for i, j in np.argwhere(np.triu(meets, 1))):
        first, second = sorted(pair, key=lambda solid: solid.owner)
        is_through_wall = not first.owner and second.role in ("pipe", "elbow")
        is_tee = first.owner.startswith("header") and first.role == second.role == "pipe"
        is_allowed = first.owner == second.owner or is_through_wall or is_tee
        if not is_allowed and first.footprint.buffer(-2).intersects(second.footprint):
            yield first, second


@pytest.mark.parametrize("step", SWEEP)
def test_a_station_is_of_the_usual_size_and_nothing_in_it_clashes(step):
    plant = swept_plant(step)
    building = plant.building
    assert not list(clashes(building))
    if plant.brief.kind == "sewage":
        flow_m3h = plant.brief.duties["max"].flow_m3h
        assert building.size_m[0] <= next((m for most, m in SHAFTS_M if flow_m3h <= most), 24)
        assert building.wet_well_m3 >= plant.steps[0].flow_m3h * 5 / 60 - 1e-6


@pytest.mark.parametrize("step", SWEEP)
def test_a_walkway_meets_a_landing_of_the_stairs(step):
    solids = swept_plant(step).building.solids
    decks = [s for s in solids if s.owner == "walkway" and s.role == "deck"]
    if decks:
        level = [s for s in solids if s.owner == "stairs" and s.high[2] == decks[0].high[2]]
        deck, landing = (shapely.union_all([s.footprint for s in part]) for part in (decks, level))
        assert deck.buffer(1, join_style="mitre").intersection(landing).area >= 700


def test_a_small_lift_is_a_well_with_all_that_it_needs():
    building = design(lone_station("sewage", 20, 6, water_level_m=95)).stations[0].plant.building
    listed = items(building)
    assert building.size_m == (2, 2)
    assert [listed[item] for item in ("pump", "coupling", "guide_rails", "check_valve")] == [2] * 4
    assert {"basket", "ladder", "hatch", "vent", "cabinet", "floats", "davit"} <= set(listed)
    depth_m = (building.levels["inlet"] - building.levels["low_water"]) / 1000
    assert building.wet_well_m3 == pytest.approx(np.pi * depth_m, rel=1e-3)
    hatches = shapely.union_all([s.footprint for s in building.solids if s.item == "hatch"])
    for solid in building.solids:
        if solid.item in ("pump 0", "basket", "ladder"):
            assert hatches.buffer(50, join_style="mitre").contains(solid.footprint)


@pytest.mark.parametrize(("mass_kg", "item"), [(4500, "crane"), (4600, "bridge_crane")])
@pytest.mark.parametrize("step", [21, 22])
def test_over_five_tonnes_takes_a_bridge_crane(step, mass_kg, item):
    # With a tenth in reserve, 4.5 t needs 4.95 t and 4.6 t needs 5.06 t.
    building = with_pump(swept_plant(step), mass_kg=mass_kg).building
    assert set(items(building)) & {"crane", "bridge_crane", "hoist"} == {item}
    assert not list(clashes(building))


def test_a_crane_or_transformer_beyond_the_standard_sizes_is_told():
    assert (crane_tonnes(18_000), crane_tonnes(25_000)) == (20, 28)
    plant, report = with_pump(swept_plant(21), mass_kg=18_000), Report()
    vars(plant)["power"] = replace(plant.power, transformer_kva=1600)
    check_sizes(plant, report)
    assert not report.problems
    plant = with_pump(plant, mass_kg=25_000)
    vars(plant)["power"] = replace(plant.power, transformer_kva=1700)
    check_sizes(plant, report)
    assert [p.code for p in report.problems] == ["crane_too_large", "transformer_too_large"]


def test_the_warning_reaches_the_user(monkeypatch):
    monkeypatch.setattr("hydraulics.station.cranes._CRANE_RESERVE", 100)
    (problem,) = problems(results(lone_station("water", 600, 40)), "crane_too_large")
    assert "lifts 20 t" in problem["message"]
