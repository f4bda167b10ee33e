import numpy as np
import pytest

from hydraulics.demand.daily import daily_demand
from hydraulics.demand.fire import fire_load
from hydraulics.demand.storage import regulating_volume_m3, size_tank, two_step_schedule
from hydraulics.norms import built_in_norms
from hydraulics.problems import Report
from tests.support.towns import area, design, line, point

NORMS = built_in_norms()
# The course text's table 6.7, in per cent of the day.
PUBLISHED_DAY = np.array([
    1.85, 1.10, 1.10, 1.10, 2.08, 2.82, 3.58, 4.05, 6.28, 6.23, 6.26, 6.22,
    5.33, 5.26, 5.67, 6.04, 6.75, 5.32, 4.97, 4.61, 4.27, 3.74, 3.00, 2.37,
])  # fmt: skip


def test_every_pattern_sums_to_100_and_peaks_at_its_factor():
    for row in NORMS["hourly_patterns"].rows:
        assert sum(row["percent"]) == pytest.approx(100)
        assert max(row["percent"]) * 24 / 100 == pytest.approx(row["factor"], abs=0.05)
    for row in NORMS["shift_patterns"].rows:
        assert sum(row["percent"]) == pytest.approx(100)


def test_a_plants_day_by_hand():
    plant = point(0, 0, daily_m3=800, shifts=2, workers=1000, hot_share=0.4)
    day = daily_demand(design({"consumers": [plant]}).town, Report()).total_m3h
    # A shift: 400 m³ of process water, 300 × 25 L cold, 200 × 45 L hot, 500 × 25 L of showers.
    assert day.sum() == pytest.approx(2 * (400 + 7.5 + 9 + 12.5))
    assert day[8] == pytest.approx(50 + 7.5 * 0.1875 + 9 * 0.1565)
    assert day[16] == pytest.approx(day[8] + 12.5)
    assert day[:8] == pytest.approx([12.5, 0, 0, 0, 0, 0, 0, 0])


def test_density_applies_to_the_blocks_in_a_district():
    town = design(
        {
            "districts": [area(0, 0, 500, 500, density_per_ha=200)],
            "blocks": [area(0, 0, 100, 200), area(400, 0, 600, 100)],
        }
    ).town
    assert town.population == pytest.approx(200 * (2 + 1))


def test_blocks_are_derived_from_streets_that_nearly_meet():
    streets = [line((0, y), (200, y)) for y in (0, 120)] + [
        line((x, 3), (x, 118)) for x in (0, 200)
    ]
    assert [block.area for block in design({"streets": streets}).town.blocks] == [
        pytest.approx(180 * 100)
    ]


@pytest.mark.parametrize(
    ("population", "storeys", "plant_ls", "town_ls", "at_plant_ls"),
    [
        (900, 2, None, (5,), 0),
        (40_000, 5, None, (25, 25), 0),
        (8000, 3, 20, (), 20),
        (19_000, 4, 20, (15,), 20),  # the course text's example, less its indoor 5 L/s
        (40_000, 2, 30, (20, 20), 15),
        (40_000, 2, 60, (10, 10), 60),
    ],
)
def test_fires_by_the_table_and_its_rules(population, storeys, plant_ls, town_ls, at_plant_ls):
    consumers = [point(0, 0, population=population), point(9, 9, workers=10, fire_ls=plant_ls)]
    load = fire_load(design({"consumers": consumers}).town, storeys)
    assert (load.town_ls, load.plant_ls) == (town_ls, at_plant_ls)


def test_published_regulating_volumes():
    pattern = np.array(NORMS["hourly_patterns"].where(factor=1.5)[0]["percent"])
    assert regulating_volume_m3(100 / 24, pattern) == pytest.approx(19.16, abs=0.02)
    supply = np.where((np.arange(24) >= 7) & (np.arange(24) < 21), 5.68, 2.05)
    assert regulating_volume_m3(supply, PUBLISHED_DAY) == pytest.approx(3.63, abs=0.03)


def test_the_schedule_supplies_the_day_and_matches_a_plain_search():
    schedule = two_step_schedule(PUBLISHED_DAY)
    volumes = []
    for night, day in ((1, 2), (2, 3), (1, 3)):
        for start in range(24):
            for hours in range(1, 24):
                pumps = np.roll([day] * hours + [night] * (24 - hours), start)
                balance = np.cumsum(pumps / pumps.sum() * 100 - PUBLISHED_DAY)
                volumes.append(balance.max() - balance.min())
    assert schedule.supply_m3h.sum() == pytest.approx(100)
    assert regulating_volume_m3(schedule.supply_m3h, PUBLISHED_DAY) == pytest.approx(min(volumes))


def test_the_published_tank():
    tank = size_tank(200, 109, 40, NORMS["tower_tanks"])
    assert (tank.fire_reserve_m3, tank.volume_m3, tank.diameter_m) == (
        pytest.approx(89.4),
        300,
        7.26,
    )
