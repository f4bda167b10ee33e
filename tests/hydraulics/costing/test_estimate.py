import math

import pytest

from hydraulics.costing.estimate import estimate_of
from hydraulics.costing.measures import measures_of
from tests.support.towns import design, line, lone_station, plane, point


def test_a_sewer_by_hand():
    """30 m of Ø200 in clay, 2 m deep: a trench 0.8 m wide and 2.1 m deep, with 1:0.5 sides."""
    levels = {"diameter_mm": 200, "invert_start_m": 98, "invert_end_m": 97.7}
    done = design(
        {
            "spot_heights": plane(east=-0.01),
            "sewer_pipes": [line((0, 0), (30, 0), **levels)],
            "sewer_nodes": [point(0, 0, inflow_ls=10), point(30, 0, kind="outfall")],
        },
        town__soil="clay",
    )
    dug_m3, bed_m3 = (0.8 + 0.5 * 2.1) * 2.1 * 30, 0.8 * 0.1 * 30
    refill_m3 = dug_m3 - bed_m3 - math.pi * 0.1**2 * 30
    building = 30 * 1500 + 180 * dug_m3 + 700 * bed_m3 + 120 * refill_m3 + 12_000 + 2 * 6000
    found, measures = estimate_of(done), measures_of(done)["sewer"]
    assert found.building_cost == pytest.approx(building)
    assert found.yearly_cost == pytest.approx(building * 0.05 * 1.03)
    assert found.reduced_cost(8) == pytest.approx(building * (0.125 + 0.0515))
    assert found.examples == ("pipe_prices", "work_prices")
    assert (measures.lengths_by_diameter_m, measures.wells) == ({200: 30}, 1)
    assert (measures.mean_depth_m, measures.greatest_depth_m) == pytest.approx((2, 2))


def test_a_station_alone_costs_what_its_own_chapter_says():
    done = design(lone_station("water", 500, 40, main_length_m=800), prices__energy=5)
    found, economy = estimate_of(done), done.stations[0].plant.economy
    assert found.building_cost == pytest.approx(sum(economy.capital))
    assert found.yearly_cost == pytest.approx(economy.yearly_cost)
    assert "prices.energy" not in found.examples
    assert "prices.staff" in found.examples


def test_a_pressure_main_of_the_network_is_paid_for_once():
    layers = {
        "spot_heights": plane(east=0.01),
        "sewer_pipes": [line((0, 0), (300, 0), kind="pressure")],
        "sewer_nodes": [point(0, 0, inflow_ls=20), point(300, 0, kind="outfall")],
    }
    done = design(layers)
    capital = done.stations[0].plant.economy.capital
    assert estimate_of(done).stations == pytest.approx(capital.building + capital.equipment)


@pytest.mark.parametrize("ends", [((0, 0), (100, 0)), ((100, 0), (0, 0))])
def test_a_booster_s_energy_by_hand(ends):
    """10 L/s lifted 20 m is 1.962 kW."""
    layers = {
        "spot_heights": plane(),
        "water_pipes": [line(*ends, device="booster", setting_m=20)],
        "water_nodes": [point(0, 0, kind="tower", height_m=15), point(100, 0, demand_ls=10)],
    }
    found = estimate_of(design(layers, water__regimes="max"))
    assert found.yearly_kwh == pytest.approx(1.962 / 0.7 * 8760, rel=1e-3)
