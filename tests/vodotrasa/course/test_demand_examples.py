"""Demand and tanks, with no pipes: the course's examples, works 1 and 2, and both projects."""

import random

import docx
import openpyxl
import pytest

from tests.support.assignments import near, solve, uses
from tests.support.projects import make_project, read_results, read_sheet, run, texts_of
from tests.support.towns import area, codes, point, results, village


def district(number=0, **values):
    """Each is 500 ha."""
    return area(2500 * number, 0, 2500 * (number + 1), 2000, **values)


def shifts(water, *keys):
    return [sum(shift[key] for key in keys) for shift in water["demand"]["shifts"]]


@pytest.fixture(scope="module")
def two_districts(tmp_path_factory):
    """The town of the course's examples 1.1 to 1.5 and 2.1."""
    first = {"day_factor": 1.1, "least_day_factor": 0.9, "alpha": 1.2, "least_alpha": 0.6}
    second = {"day_factor": 1.2, "least_day_factor": 0.8, "alpha": 1.3}
    bakery = {"shift_units": "25; 18", "norm_l": 3300, "shift_workers": "100; 80", "hot_share": 0.3}
    fire = {"site_ha": 18, "building_m3": 18_000, "fire_hazard": "low"}
    layers = {
        "districts": [
            district(0, population=9500, norm_l_day=290, storeys=5, **first),
            district(1, population=6000, norm_l_day=195, storeys=3, **second),
        ],
        "consumers": [
            point(9, 9, **bakery, **fire),
            point(99, 9, use="canteen", units=320),
            point(199, 9, use="laundry", units=550),
        ],
    }
    return solve(tmp_path_factory.mktemp("course"), layers, "demand.watering_l_day=70")["water"]


def test_example_1_1_days_by_district(two_districts):
    assert uses(two_districts, "residents", "mean_day_m3") == near([2755, 1170], 0.01)
    assert uses(two_districts, "residents") == near([3030.5, 1404], 0.01)
    assert uses(two_districts, "residents", "least_day_m3") == near([2479.5, 936], 0.01)


def test_example_1_2_a_bakery(two_districts):
    assert shifts(two_districts, "process_m3") == near([82.5, 59.4], 0.001)
    assert uses(two_districts, "workers") == near([5.58], 0.001)
    assert shifts(two_districts, "showers_m3") == near([2.5, 2], 0.001)


def test_examples_1_3_to_1_5_fires_watering_and_buildings(two_districts):
    assert two_districts["fire_ls"] == 30
    assert sum(uses(two_districts, "watering")) == near(1085, 0.01)
    assert uses(two_districts, "public") == near([3.84, 41.25], 0.001)


def test_example_2_1_extreme_hours(two_districts):
    """The text takes β = 1.3, of 10,000 people, where 9,500 give 1.3125."""
    first, second = two_districts["demand"]["residents"]
    assert first["peak_hour_m3h"] == near(197.0 * 1.3125 / 1.3, 0.05)
    assert second["hour_factor"] == near(1.82, 1e-6)
    assert second["least_hour_m3h"] == near(0.5 * 0.25 * 936 / 24, 1e-6)


def test_work_1_task_1_fires(tmp_path):
    """Three fires of 40 L/s, and half of the plant's 30."""
    plant = point(9, 9, kind="plant", site_ha=60, building_m3=60_000, fire_hazard="high")
    layers = {"districts": [district(population=160_000, storeys=5)], "consumers": [plant]}
    assert solve(tmp_path, layers)["water"]["fire_ls"] == 3 * 40 + 30 / 2


def test_work_1_tasks_2_to_4_a_tractor_plant(tmp_path):
    staff = {"shift_workers": "2500; 2240; 2000", "shift_hot_workers": "350; 280; 250"}
    showers = {"shower_share": 0.2, "shower_l": 40, "hot_shower_share": 0.7, "hot_shower_l": 60}
    plant = point(0, 0, units=100, norm_l=45_000, **staff, **showers)
    water = solve(tmp_path, {"consumers": [plant]})["water"]
    assert uses(water, "process", "hourly_m3h") == [near([4500 / 24] * 24, 1e-6)]
    # 0.045·350 + 0.025·2150, and so on; then 0.06·0.7·350 + 0.04·0.2·2150.
    assert shifts(water, "cold_m3", "hot_m3") == near([69.5, 61.6, 55], 1e-6)
    assert shifts(water, "showers_m3") == near([31.9, 27.44, 24.5], 1e-6)
    (showers_m3h,) = uses(water, "showers", "hourly_m3h")
    assert [showers_m3h[hour] for hour in (16, 0, 8)] == near([31.9, 27.44, 24.5], 1e-6)


def test_work_1_tasks_5_to_7_watering_and_a_density(tmp_path):
    watered = {"paved_ha": 80, "green_ha": 90.4358, "waterings": 2}
    town = district(density_per_ha=180, norm_l_day=250, day_factor=1.2, **watered)
    water = solve(tmp_path, {"districts": [town]})["water"]
    assert uses(water, "watering") == near([2 * (800_000 * 0.4 + 904_358 * 3) / 1000], 0.001)
    assert uses(water, "residents") == near([500 * 180 * 0.25 * 1.2], 0.001)


def test_work_1_task_8_three_kinds_of_housing(tmp_path):
    housing = (37_000, 150), (34_000, 300), (49_000, 200)
    districts = [district(n, population=p, norm_l_day=q) for n, (p, q) in enumerate(housing)]
    water = solve(tmp_path, {"districts": districts})["water"]
    assert uses(water, "residents") == near([6660, 12_240, 11_760], 0.001)
    beta = 1.2 - 0.05 * 17 / 30
    assert water["demand"]["residents"][0]["peak_hour_m3h"] == near(1.3 * beta * 6660 / 24, 0.001)


@pytest.mark.parametrize(
    ("layers", "percent"),
    [
        ({"districts": [district(population=5000, hour_factor=1.5)]}, 19.16),  # table 2.2
        ({"consumers": [point(0, 0, use="bath", units=500)]}, 8 * 100 / 24),  # shut for 8 hours
    ],
)
def test_work_2_a_tank_under_even_pumping(tmp_path, layers, percent):
    water = solve(tmp_path, layers, "storage.most_steps=1", "demand.watering_l_day=0")["water"]
    assert 100 * water["tower"]["regulating_m3"] / water["daily_m3"] == near(percent, 0.02)


def test_the_project_guides_day_tanks_sheet_note_and_workbook(tmp_path):
    """Section 6. It designs for hour 8–9, though its own table peaks in 16–17."""
    factors = {"day_factor": 1.1, "least_day_factor": 0.9, "alpha": 1.2, "least_alpha": 0.6}
    plant = {"shift_units": "66; 50", "norm_l": 9000, "shift_workers": "2477; 1858"}
    layers = {
        "districts": [district(population=19_000, storeys=4, watering_l_day=4, **factors)],
        "consumers": [
            point(9, 9, hot_share=0.49, fire_ls=20, **plant),
            point(99, 9, use="bath", units=610),
            point(199, 9, use="laundry", units=1980),
            point(299, 9, use="canteen", units=1410),
        ],
    }
    settings = "demand.watering_hours=4-7; 21-23", "demand.indoor_fire_ls=5", "demand.design_hour=8"
    project = make_project(tmp_path, layers, *settings, "storage.schedule=21-7:2.05; 7-21:5.68")
    out = tmp_path / "out"
    run("build", project, "-o", out, "--no-pdf", "--lang", "en")
    found = read_results(out)
    water, hourly_m3h = found["water"], found["water"]["demand"]["hourly_m3h"]
    assert codes(found) == {"design_hour_not_peak"}
    assert water["daily_m3"] == near(6252.51, 0.1)
    assert (hourly_m3h[8], hourly_m3h[16]) == near((392.41, 421.74), 0.015)
    assert water["demand"]["residents"][0]["least_hour_factor"] == near(0.6 * 0.49, 1e-6)
    assert water["fire_ls"] == 40
    # Its pumping sums to 100.02 %, and its table keeps two decimals.
    assert 100 * water["tower"]["regulating_m3"] / water["daily_m3"] == near(3.63, 0.02)
    assert 100 * water["reservoirs"]["regulating_m3"] / water["daily_m3"] == near(21.15, 0.03)
    assert water["tower"]["fire_reserve_m3"] == near(0.6 * (109 + 25), 0.01)

    assert "392.41" in texts_of(read_sheet(out, "demand-chart"))
    assert ["392.41", "3.6"] in [
        fraction.xpath("*//*[local-name()='t']/text()")
        for fraction in docx.Document(out / "note.docx").element.xpath("//m:f")
    ]
    book = openpyxl.load_workbook(out / "tables.xlsx")
    assert near(421.74, 0.015) in [cell for sheet in book for row in sheet.values for cell in row]


def test_the_sample_projects_town_takes_no_tower(tmp_path):
    """Tables 1 to 9. Its table of workers is lost, and they take 115 m³ of the day."""
    first = {"day_factor": 1.15, "least_day_factor": 0.8, "hour_factor": 1.35, "storeys": 5}
    second = {"day_factor": 1.25, "least_day_factor": 0.75, "hour_factor": 1.7}
    first |= {"watering_l_day": 80, "watering_hours": "4-8; 19-23"}
    second |= {"watering_l_day": 70, "watering_hours": "4-7; 16-19"}
    layers = {
        "districts": [
            district(0, population=42_000, norm_l_day=290, **first),
            district(1, population=28_000, norm_l_day=140, **second),
        ],
        "consumers": [
            point(9, 9, shift_units="150", norm_l=30_000),
            point(99, 9, shift_units="18; 16,5; 16,5", norm_l=70_000),
            point(199, 9, shift_units="1.8; 1.6; 1.6", norm_l=700_000),
        ],
    }
    schedule = "storage.schedule=23-4:789.6; 4-23:1738.734; 6-7:2011.32; 8-10:2011.32"
    found = solve(tmp_path, layers, schedule, "storage.own_needs_share=0.06")
    water, workers_m3 = found["water"], 21.7 + 14.98 + 44.55 + 28.89 + 1.33 + 3.25
    assert uses(water, "residents", "least_day_m3") == near([9744, 2940], 0.001)
    assert water["daily_m3"] + workers_m3 == near(37_801.7, 1)
    hourly_m3h = water["demand"]["hourly_m3h"]
    assert [hourly_m3h[hour] for hour in (5, 9, 18, 19)] == near([1825, 2042, 1656, 1668], 5.5)
    assert water["fire_ls"] == 70
    assert water["tower"]["volume_m3"] > 800
    assert "unpiped_without_tower" in codes(found, "note")
    assert water["reservoirs"]["own_needs_m3"] == near(2268.1, 0.06 * workers_m3 + 0.1)


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ({"shift_workers": "100; 80", "shifts": 3}, "shifts_differ"),
        ({"shift_workers": "100; 80", "shift_units": "5", "norm_l": 9}, "shifts_differ"),
        ({"shift_workers": "100; 80", "workers": 200}, "typed_twice"),
        ({"shift_workers": "100; 80", "shift_hot_workers": "10; 90"}, "shift_exceeds_day"),
        ({"workers": 100, "shift_hot_workers": "10"}, "shift_exceeds_day"),
        ({"shift_workers": "100,80"}, "bad_notation"),
        ({"shift_units": "5; 4"}, "no_norm"),
    ],
)
def test_shifts_that_contradict_themselves_are_refused(values, code):
    found = results({"consumers": [point(0, 0, **values)]})
    assert codes(found, "error") == {code}
    assert found["water"] is None


def test_a_town_with_no_pipes_has_every_key_of_one_with_them():
    piped = results(village() | {"sewer_pipes": [], "sewer_nodes": []})["water"]
    bare = results({"districts": village()["districts"]})["water"]
    assert set(bare) == {*piped, "reservoirs"}
    assert set(bare["tower"]) == set(piped["tower"])
    assert bare["demand"]["hourly_m3h"] == near(piped["demand"]["hourly_m3h"], 1e-5)


def test_an_hour_with_no_demand_is_no_design_hour():
    bath = {"districts": [], "sewer_pipes": [], "consumers": [point(0, 0, use="bath", units=500)]}
    for layers in ({"consumers": bath["consumers"]}, village() | bath):
        assert codes(results(layers, demand__design_hour=0), "error") == {"idle_design_hour"}


@pytest.mark.parametrize("seed", range(8))
def test_the_shifts_add_up_to_the_day_and_the_pumps_supply_it(seed):
    rng = random.Random(seed)
    staff = [rng.randint(1, 900) for _ in range(rng.randint(1, 3))]
    hot, output = [rng.randint(0, one) for one in staff], [rng.randint(0, 50) for _ in staff]
    lists = {"shift_workers": staff, "shift_hot_workers": hot, "shift_units": output}
    typed = {name: "; ".join(map(str, amounts)) for name, amounts in lists.items()}
    share = rng.random()
    plant = point(0, 0, norm_l=2000, shower_share=share, **typed)
    water = results({"consumers": [plant]}, demand__first_shift_hour=rng.randrange(24))["water"]
    day_m3 = 2 * sum(output) + 0.025 * (1 + share) * sum(staff) + 0.02 * sum(hot)
    assert (water["daily_m3"], sum(water["schedule"]["supply_m3h"])) == near((day_m3, day_m3), 1e-4)
