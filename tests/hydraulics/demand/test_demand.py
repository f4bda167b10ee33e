import numpy as np
import pytest

from hydraulics.demand.daily import daily_demand
from hydraulics.demand.fire import fire_load, plant_fire_ls
from hydraulics.inputs.features import USES
from hydraulics.inputs.norms import built_in_norms
from hydraulics.problems import Report
from tests.support.towns import area, codes, course_town, design, line, point, results, village

NORMS = built_in_norms()


def test_every_pattern_sums_to_100_and_peaks_at_its_factor():
    for row in NORMS["hourly_patterns"].rows:
        assert sum(row["percent"]) == pytest.approx(100)
        assert max(row["percent"]) * 24 / 100 == pytest.approx(row["factor"], abs=0.05)
    for row in (*NORMS["shift_patterns"].rows, *NORMS["building_patterns"].rows):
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
    load = fire_load(design({"consumers": consumers}).town, storeys, Report())
    assert (load.town_ls, load.plant_ls) == (town_ls, at_plant_ls)


def test_the_course_texts_day():
    layers, settings = course_town()
    water = results(layers, **settings)["water"]
    published = [
        115.42, 68.97, 68.97, 68.97, 130.15, 176.13, 224.14, 253.40, 392.41, 389.37, 391.34, 388.64,
        332.97, 329.02, 354.49, 377.48, 421.74, 332.72, 310.70, 288.22, 266.88, 233.65, 187.46,
        149.27,
    ]  # fmt: skip
    assert water["demand"]["hourly_m3h"] == pytest.approx(published, abs=0.015)
    assert water["daily_m3"] == pytest.approx(6252.51, abs=0.1)
    assert water["regimes"]["max"]["hour"] == 16
    assert water["fire_ls"] == 5 + 15 + 20


def test_the_sample_projects_balance():
    """Its table of workers is lost, so they are counted back from their printed demand."""

    def plant(process_m3, shifts, drinking_m3, showers_m3):
        workers = round(drinking_m3 / 0.025)
        shower_l = 1000 * showers_m3 / workers
        return point(0, 0, daily_m3=process_m3, shifts=shifts, workers=workers, shower_l=shower_l)

    layers = village() | {
        "districts": [
            area(
                0,
                0,
                300,
                400,
                population=42_000,
                norm_l_day=290,
                day_factor=1.15,
                watering_l_day=80,
            ),
            area(
                300,
                0,
                600,
                400,
                population=28_000,
                norm_l_day=140,
                day_factor=1.25,
                watering_l_day=70,
            ),
        ],
        "consumers": [
            plant(4500, 1, 21.7, 14.98),
            plant(3570, 3, 44.55, 28.89),
            plant(3500, 3, 1.33, 3.25),
        ],
    }
    uses = results(layers)["water"]["demand"]["uses"]
    people = [use for use in uses if use["purpose"] == "residents"]
    assert sum(use["peak_day_m3"] for use in people) == pytest.approx(18_907)
    assert sum(use["peak_day_m3"] for use in uses) == pytest.approx(37_801.7, abs=1)
    assert sum(use["mean_day_m3"] for use in uses) == pytest.approx(32_054.7, abs=1)
    assert people[0]["least_day_m3"] == pytest.approx(9744)


@pytest.mark.parametrize(
    ("values", "day_m3", "hour", "hour_m3"),
    [
        ({"use": "dairy_cows", "units": 400}, 40, 8, 40 * 0.102),
        ({"use": "sheep", "units": 1000}, 10, 5, 1.65),
        ({"use": "hospital", "units": 300, "norm_l": 200}, 60, 9, 6),
        # 40 m³ of concrete at 300 L; 100 workers at 20 L, who shower at 25 L after the shift.
        ({"use": "concrete_mixing", "units": 40, "workers": 100}, 12 + 2 + 2.5, 16, 2.5),
    ],
)
def test_farms_buildings_and_sites_by_hand(values, day_m3, hour, hour_m3):
    day = daily_demand(design({"consumers": [point(0, 0, **values)]}).town, Report()).total_m3h
    assert (day.sum(), day[hour]) == pytest.approx((day_m3, hour_m3))


def test_every_use_has_a_row_and_one_without_a_norm_asks_for_it():
    assert tuple(row["use"] for row in NORMS["unit_norms"].rows) == USES
    assert "no_norm" in codes(results({"consumers": [point(0, 0, use="hostel", units=90)]}))


def test_watering_by_area_keeps_out_of_the_peak():
    town = design({"districts": [area(0, 0, 9, 9, population=9000, green_ha=10, paved_ha=5)]}).town
    residents, _, watering = daily_demand(town, Report()).uses
    assert watering.peak_day_m3 == pytest.approx(10 * 10 * 3 + 10 * 5 * 0.4)
    is_watered = watering.hourly_m3h > 0
    assert residents.hourly_m3h[is_watered].max() <= np.median(residents.hourly_m3h)


@pytest.mark.parametrize(
    ("values", "flow_ls", "is_tabled"),
    [
        ({"building_m3": 67_000}, 30, True),
        ({"building_m3": 50_000}, 20, True),
        ({"building_m3": 4000, "fire_resistance": "vii_viii", "fire_hazard": "low"}, 15, True),
        ({"building_m3": 250_000, "building_width_m": 90}, 50, True),
        ({"building_m3": 300_000, "fire_resistance": "v_vi"}, 40, False),
        ({"kind": "site", "site_ha": 25}, 20, True),
    ],
)
def test_a_plants_fire_from_its_building(values, flow_ls, is_tabled):
    town, report = design({"consumers": [point(0, 0, workers=10, **values)]}).town, Report()
    assert plant_fire_ls(town, town.layers.consumers[0], report) == flow_ls
    assert (not report.problems) == is_tabled


def test_a_plant_of_150_ha_has_both_fires_or_the_town_has():
    for plant_ls, expected in ((30, ((), 60)), (10, ((15, 15), 0))):
        consumers = [
            point(0, 0, population=20_000),
            point(9, 9, workers=1, fire_ls=plant_ls, site_ha=150),
        ]
        load = fire_load(design({"consumers": consumers}).town, 3, Report())
        assert (load.town_ls, load.plant_ls) == expected
