import math
import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely

from hydraulics.inputs.features import PumpedFeature
from hydraulics.inputs.norms import built_in_norms
from hydraulics.site.topology.graph import group_linked
from hydraulics.station.brief import Duty
from hydraulics.station.operation import DutyPoint, duty_point, running_table
from hydraulics.station.pipework import pipe_dn
from hydraulics.station.power import power_for
from hydraulics.station.pumps import listed_pump, motor_for, typed_pump
from hydraulics.station.selection import select
from hydraulics.station.suction import atmosphere_m
from tests.support.towns import codes, design, lone_station, problems, results, village

NORMS = built_in_norms()
CATALOGUE = NORMS["water_pumps"]


@pytest.mark.parametrize(
    ("count", "series", "flow_ls", "head_m"),
    [(1, 1, 11.2, 9.1), (2, 1, 12.8, 10), (1, 2, 17.8, 13.8)],
)
def test_the_practicals_pump_alone_in_parallel_and_in_series(count, series, flow_ls, head_m):
    flows = [3.6 * flow for flow in range(0, 21, 4)]
    curves = (
        "; ".join(f"{flow}:{value}" for flow, value in zip(flows, values, strict=True))
        for values in ((10, 10.2, 9.7, 8.8, 7.6, 6.0), (0, 28, 51, 63, 65, 55))
    )
    typed = PumpedFeature(1, None, pump_curve=next(curves), pump_efficiency=next(curves))
    pump = replace(typed_pump(typed, CATALOGUE, NORMS), series=series)
    point = duty_point(pump, count, lambda flow_m3h: 6 + 24_800 * (flow_m3h / 3600) ** 2)
    assert (point.flow_m3h / 3.6, point.head_m) == pytest.approx((flow_ls, head_m), rel=0.03)
    assert count * series > 1 or point.shaft_kw == pytest.approx(1.6, rel=0.03)


def test_trim_and_motor_by_hand():
    # Two Д320-50 at 320 m³/h each: 60·r² − 10 = 42 gives r = 0.931, taken as 0.94.
    pump = listed_pump(CATALOGUE.where(name="Д320-50")[0])
    chosen = select(NORMS, {"max": Duty(640, 0, 42)}, "max", [pump], [2])
    assert (chosen.running, chosen.pump.trim) == ({"max": 2}, 0.94)
    assert chosen.pump.head_at(320) == pytest.approx(60 * 0.94**2 - 10)
    assert pump.specific_speed == pytest.approx(3.65 * 1450 * (160 / 3600) ** 0.5 / 50**0.75)
    assert (motor_for(NORMS, 45), motor_for(NORMS, 46)) == (55, 75)  # with a margin of 1.21


def test_pipes_keep_the_allowed_velocities():
    # 200 m³/h runs at 1.13 m/s in DN250 and 0.79 in DN300; at 1.77 in DN200 and 3.14 in DN150.
    assert (pipe_dn(NORMS, 200, "suction", 100), pipe_dn(NORMS, 200, "pressure", 100)) == (300, 200)


def test_transformers_by_hand():
    # 0.9 × (3 × 110 / 0.92 + 10 / 0.9) / 0.85 + 30 = 421.6 kVA; with 1.5 in reserve, 2 × 316.
    power = power_for(NORMS, [110] * 3, [110] * 5)
    assert power.needed_kva == pytest.approx(421.56, abs=0.01)
    assert (power.transformer_kva, power.chamber_mm, power.panels) == (400, (3500, 2900), 3)


def test_the_motors_power_factor_is_the_catalogues():
    # 0.9 × (3 × 110 / 0.92 + 10 / 0.9) / 0.75 + 30 = 473.8 kVA.
    rows = tuple({**row, "power_factor": 0.75} for row in NORMS["motors"].rows)
    norms = {**NORMS, "motors": replace(NORMS["motors"], rows=rows)}
    assert power_for(norms, [110] * 3, [110] * 5).needed_kva == pytest.approx(473.77, abs=0.01)


@pytest.mark.parametrize(("ground_m", "tabled_m"), [(0, 10.3), (200, 10.1), (400, 9.8), (600, 9.6)])
def test_the_atmosphere_is_that_of_the_guides_table(ground_m, tabled_m):
    assert atmosphere_m(ground_m) == pytest.approx(tabled_m, abs=0.05)  # table 4.5


def test_the_running_table_by_hand():
    steps = [DutyPoint(n, flow, 20, 0.7, 10) for n, flow in ((1, 200), (2, 360))]
    assert [hour.minutes for hour in running_table([50, 240, 360], steps)] == [
        {1: 15},
        {1: 45, 2: 15},
        {2: 60},
    ]


def test_a_station_alone_by_hand():
    # Each of two DN300 mains (311 mm) takes 360 m³/h at 1.3164 m/s: 1000i = 8.464, and 10 % more.
    town = lone_station("water", 720, 30, diameter_mm=300, main_length_m=1000, hour_factor=1)
    found = results(
        town, prices__index=0, prices__main=0, prices__capacity=0, prices__staff=0, prices__energy=1
    )
    (station,) = found["stations"].values()
    duty, step = station["duties"]["max"], station["steps"][-1]
    assert duty["head_m"] - duty["station_loss_m"] == pytest.approx(30 + 1 + 9.31, abs=0.01)
    assert 0.7 < duty["station_loss_m"] < 3
    assert 720 <= step["flow_m3h"] < 760
    kwh_m3 = 9.81 * step["head_m"] / 3600 / step["efficiency"] / 0.92
    assert station["yearly_kwh"] / 720 / 8760 == pytest.approx(kwh_m3, rel=0.04)
    assert station["cost_per_m3"] == pytest.approx(
        1.03 * station["yearly_kwh"] / 720 / 8760, rel=1e-4
    )
    assert (found["water"], codes(found)) == (None, set())


def test_a_high_fire_head_gets_its_own_pumps_and_a_very_high_head_pumps_in_series():
    (station,) = results(lone_station("water", 400, 25, fire_ls=40, fire_level_m=175))[
        "stations"
    ].values()
    assert station["fire_pumps"]["name"] != station["pumps"]["name"]
    assert station["duty_points"]["fire"]["flow_m3h"] >= 544
    (station,) = results(lone_station("water", 600, 190))["stations"].values()
    assert station["pumps"]["series"] == 2


def test_where_nothing_fits_the_duty_is_told():
    found = results(lone_station("sewage", 300, 200))
    assert "300 m³/h at 20" in problems(found, "no_pump_fits")[0]["message"]


@pytest.mark.parametrize(
    ("typed", "code"),
    [({"delivery_m": None}, "station_lacks"), ({"water_level_m": 3}, "station_level_odd")],
)
def test_a_station_typed_wrongly_is_told(typed, code):
    assert codes(results(lone_station("sewage", 300, 10, **typed))) == {code}


@pytest.mark.parametrize(("pump", "code"), [("К50-32-125", "pump_too_weak"), ("X", "unknown_pump")])
def test_a_typed_pump_that_will_not_do_is_told(pump, code):
    town = village()
    town["water_nodes"][0][1]["pump"] = pump
    found = results(town)
    assert code in codes(found)
    assert (found["water"]["stations"]["1"]["pumps"] or {"name": pump})["name"] == pump


def test_a_real_pumps_size_sets_its_foundation():
    town = lone_station("water", 500, 40, pump_curve="0:60; 300:52; 450:40", pump_size="2,4×0,9×1")
    solids = design(town).stations[0].plant.building.solids
    base = next(solid for solid in solids if solid.role == "foundation")
    assert max(np.subtract(base.high, base.low)) == pytest.approx(2600)


def random_plant(seed):
    dice, kind = random.Random(seed), ("water", "sewage")[seed % 2]
    flow_m3h = (20, 5000)[seed // 2] if seed < 4 else 20 * 250 ** dice.random()
    typed = {
        "water_level_m": 100 - dice.uniform(1.2, 7 if kind == "sewage" else 4),
        "main_length_m": dice.choice((50, 600)),
    }
    if kind == "water" and seed % 3 == 0:
        typed |= {"fire_ls": dice.choice((10, 35)), "fire_level_m": dice.choice((None, 165))}
    lift_m = dice.uniform(18, 60) if kind == "water" else dice.uniform(5, 20)
    found = design(lone_station(kind, flow_m3h, lift_m, **typed), station__flooded=seed % 4 == 0)
    assert not {p.code for p in found.problems} - {"pump_out_of_range"}
    return found.stations[0].plant


def overlapping(solids):
    lows, highs = (np.array([getattr(solid, side) for solid in solids]) for side in ("low", "high"))
    meets = (np.minimum(highs[:, None], highs) - np.maximum(lows[:, None], lows) > 2).all(axis=2)
    for first, second in ((solids[i], solids[j]) for i, j in np.argwhere(np.triu(meets, 1))):
        if first.owner != second.owner and first.footprint.buffer(-2).intersects(second.footprint):
            yield first, second


@pytest.mark.parametrize("seed", range(60))
def test_no_parts_clash_and_no_aisle_is_too_narrow(seed):
    building = random_plant(seed).building
    solids = [s for s in building.solids if s.role not in ("water", "door", "window", "gate")]
    for pair in overlapping(solids):
        building_part, other = sorted(pair, key=lambda solid: solid.owner)
        is_through_wall = not building_part.owner and other.role in ("pipe", "elbow")
        is_tee = {s.owner.split()[0] for s in pair if s.owner} == {"unit", "header"} and {
            s.role for s in pair
        } == {"pipe"}
        assert is_through_wall or is_tee, pair
    if building.is_submersible:
        return  # it has no hall
    hall = next(room.plan for room in building.rooms if room.name == "hall")
    bases = [s.footprint for s in solids if s.role == "foundation" and s.owner.startswith("unit")]
    others = [s.footprint for s in solids if s.owner in ("stairs", "drainage_pump", "vacuum_pump")]
    for base in bases:
        assert hall.buffer(-699).contains(base)
        assert sorted(shapely.distance(base, bases))[1] >= 999
        assert shapely.distance(base, others).min() >= 699
    for solid in (
        s
        for s in solids
        if s.role in ("valve", "handwheel", "stair")
        and s.owner.startswith(("unit", "header", "walkway"))
    ):
        assert hall.contains(solid.footprint)
        assert solid.low[2] >= building.levels["floor"]


@pytest.mark.parametrize("seed", range(60))
def test_one_pipe_runs_from_intake_to_outlet_with_its_parts_in_order(seed):
    plant = random_plant(seed)
    building, places = plant.building, {}
    links = [
        [
            places.setdefault(tuple(round(v, 1) for v in end), len(places))
            for end in (p.start, p.end)
        ]
        for p in building.pieces
    ]
    assert len(set(group_linked(len(places), links))) == 1
    assert tuple(round(v, 1) for v in building.ends[-1][2]) in places
    for path in building.paths:
        suction, pressure = (
            [p for p, is_shared in side if not is_shared] for side in (path.suction, path.pressure)
        )
        assert path.suction[0][0].kind == "entry"
        on_suction = [p.kind for p in suction if p.kind in ("gate_valve", "insert")]
        assert on_suction == ([] if building.is_submersible else ["insert", "gate_valve"])
        assert [p.kind for p in pressure if p.item and p.kind != "expander"] == [
            "insert",
            "check_valve",
            "gate_valve",
        ]
        for before, after in (*pairwise(suction[::-1]), *pairwise(pressure)):
            assert (before.end, before.end_dn) == (after.start, after.dn)
    for name, duty in plant.brief.duties.items():
        assert plant.point(name).flow_m3h >= duty.flow_m3h * 0.999
    assert plant.suction.lift_m <= plant.suction.allowed_m
    if "low_water" in plant.building.levels:
        assert plant.suction.lift_m >= plant.level_m("shaft") - plant.level_m("low_water") - 1e-9
    if plant.hours:
        assert building.wet_well_m3 >= plant.steps[0].flow_m3h / 12 - 1e-6
        pumped_m3 = sum(point.flow_m3h * hours for point, hours in plant.day)
        assert pumped_m3 == pytest.approx(plant.brief.hourly_m3h.sum(), rel=1e-3)
        module = 500 if building.is_submersible else 1000
        assert math.remainder(building.grids[0][-1] - building.grids[0][0], module) == 0
