from itertools import combinations

import pytest

from hydraulics.norms import built_in_norms
from hydraulics.station.building import erect
from hydraulics.station.hall import choose_bores, plan_row
from hydraulics.station.pipework import pipe_dn
from hydraulics.station.pumps import Duty, Pump, select_pumps
from tests.support.towns import codes, design, results, village

NORMS = built_in_norms()
CATALOGUE = NORMS["water_pumps"]
PUMPS = [Pump(**row) for row in CATALOGUE.rows]


def test_trim_by_hand():
    # Two Д320-50 at 320 m³/h each: 60·r² − 10 = 42 gives r = 0.931, taken as 0.94.
    chosen = select_pumps(
        {"max": Duty(640, 42)}, "max", 2, CATALOGUE, Pump(**CATALOGUE.where(name="Д320-50")[0])
    )
    assert (chosen.running, chosen.trim) == ({"max": 2}, 0.94)
    assert chosen.heads_m["max"] == pytest.approx(60 * 0.94**2 - 10)


@pytest.mark.parametrize("flow_m3h", [20, 60, 150, 400, 1000, 3000, 5000])
@pytest.mark.parametrize("head_m", [18, 35, 55, 85])
def test_chosen_pumps_meet_every_duty(flow_m3h, head_m):
    duties = {"max": Duty(flow_m3h, head_m), "fire": Duty(flow_m3h * 1.2 + 36, head_m * 1.05)}
    chosen = select_pumps(duties, "max", None, CATALOGUE)
    pump = chosen.pump
    for name, duty in duties.items():
        share = duty.flow_m3h / chosen.running[name] / pump.flow_m3h
        assert pump.head_m * (1.2 * chosen.trim**2 - 0.2 * share**2) >= duty.head_m


def test_pipes_keep_the_allowed_velocities():
    # 200 m³/h runs at 1.13 m/s in DN250 and 0.79 in DN300; at 1.77 in DN200 and 3.14 in DN150.
    assert (pipe_dn(NORMS, 200, "suction", 100), pipe_dn(NORMS, 200, "pressure", 100)) == (300, 200)


@pytest.mark.parametrize(("pump", "code"), [("К50-32-125", "pump_too_weak"), ("X", "unknown_pump")])
def test_a_typed_pump_that_will_not_do_is_told(pump, code):
    town = village()
    town["water_nodes"][0][1]["pump"] = pump
    found = results(town)
    assert code in codes(found)
    assert (found["water"]["stations"]["1"]["pumps"] or {"name": pump})["name"] == pump


def test_the_equipment_list_counts_what_stands_in_the_hall():
    plant = design(village(), station__standby_pumps=1).stations[0].plant
    units = plant.selection.duty_pumps + 1

    def total(kind):
        return sum(count for item, count in plant.equipment if item.split()[0] == kind)

    assert (total("pump"), total("motor"), total("check_valve"), total("meter")) == (
        units,
        units,
        units,
        2,
    )
    assert total("gate_valve") == 2 * units + 2 * (units - 1) + 4


@pytest.mark.parametrize("pump", PUMPS, ids=range(len(PUMPS)))
@pytest.mark.parametrize("count", [1, 3, 6])
def test_the_building_is_sized_round_its_pumps(pump, count):
    bores = choose_bores(NORMS, pump, pump.flow_m3h, pump.flow_m3h * max(1, count - 2))
    building = erect(NORMS, pump, plan_row(NORMS, pump, count, bores), -1700, -650)
    foundations = [solid for solid in building.solids if solid.role == "foundation"]
    assert len(foundations) == count
    for first, second in combinations(foundations, 2):
        assert second.low[0] - first.high[0] >= 1000
    stairs_x = min(solid.low[0] for solid in building.solids if solid.role == "stair")
    for solid in building.solids:
        if solid.item and solid.item != "crane":
            assert 1000 <= solid.low[0] < solid.high[0] <= stairs_x - 1000
            assert 0 < solid.low[1] < solid.high[1] < building.span
            assert solid.low[2] > building.floor_z
        if solid.item == "pump":
            assert solid.high[2] < -650
    assert max(building.pipe_zs) <= -1700
    assert building.span % 3000 == 0
