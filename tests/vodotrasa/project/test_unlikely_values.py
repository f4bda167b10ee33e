"""Values that the file allows, but that a slip explains better than the town does."""

import random

import pytest

from hydraulics.inputs.declared import declarations
from hydraulics.site.doubts.levels import lost_marks
from tests.support.towns import (
    area,
    codes,
    course_town,
    line,
    lone_station,
    point,
    problems,
    results,
    village,
)
from vodotrasa.project.schema import LAYERS
from vodotrasa.project.settings import SETTINGS


def test_every_usual_range_lies_within_its_limits_and_holds_its_default():
    fields = [*SETTINGS.values(), *(f for kind in LAYERS.values() for f in declarations(kind))]
    ranged = [field for field in fields if field.usual]
    assert len(ranged) > 50
    for field in ranged:
        assert field.limits[0] <= field.usual[0] < field.usual[1] <= field.limits[1], field.name
        assert not field.is_unusual(field.default), field.name


@pytest.mark.parametrize(("density", "told"), [("120,5", 0), (0, 0), (600, 0), (1205, 1), (1.2, 1)])
def test_a_density_is_questioned_once_with_its_usual_range(density, told):
    district = area(0, 0, 600, 400, name="East", density_per_ha=density)
    found = results(village() | {"districts": [district]})
    assert [one["message"] for one in problems(found, "unusual_value")] == told * [
        f'District East: "Density" is {density} people/ha, and the usual range is 5 to 600. '
        "Check its decimal mark and its unit."
    ]
    assert "odd_population" not in codes(found)


def test_a_setting_is_questioned_and_still_used():
    found = results(village(), demand__norm_l_day=955, demand__alpha=1.9)
    assert [one["feature"] for one in problems(found, "unusual_value")] == ["demand.norm_l_day"]
    assert [one["feature"] for one in problems(found, "unusual_number")] == ["demand.alpha"]
    assert found["water"]["demand"]["uses"][0]["mean_day_m3"] == pytest.approx(6000 * 0.955)


def with_contours(*levels_m):
    """From the south, 200 m apart."""
    rows = [
        line((-400, y), (900, y), elevation_m=level_m, name=str(level_m))
        for y, level_m in zip(range(-300, 900, 200), levels_m, strict=True)
    ]
    return results(village() | {"spot_heights": [], "contours": rows})


@pytest.mark.parametrize(
    ("levels_m", "named"),
    [
        ((1005, 101, 1015, 102, 1025, 103), ["1005", "1015", "1025"]),
        ((100.5, 101, 1015, 1020, 102.5, 103), ["1015", "1020"]),
        ((1005, 1015, 102, 1025, 1035, 1045), ["1005", "1015", "1025", "1035", "1045"]),
        ((45, 4525, 455, 4575, 46, 4625), ["4525", "455", "4575", "4625"]),
        ((100, 101, 10, 103, 104, 105), ["10"]),
    ],
)
def test_just_the_contours_that_lost_their_mark_are_named(levels_m, named):
    assert [one["feature"] for one in problems(with_contours(*levels_m), "odd_level")] == named


@pytest.mark.parametrize(
    ("levels_m", "meant"),
    [
        ((1005, 1010, 1015, 1020, 1025, 1030), ["100.5"]),
        ((455, 465, 475, 485, 495, 505), ["45.5"]),
        ((450, 455, 460, 465, 470, 475), []),
        ((1005, 1007.5, 1010, 1012.5, 1015, 1017.5), []),
    ],
)
def test_contours_that_all_lost_their_mark_are_questioned_once(levels_m, meant):
    told = problems(with_contours(*levels_m), "levels_too_high")
    assert [one["message"].split("If ")[1].split()[0] for one in told] == meant


@pytest.mark.parametrize("seed", range(40))
def test_any_run_of_contours_typed_without_the_mark_is_mended_and_a_right_one_is_not(seed):
    dice = random.Random(seed)
    lowest_m, interval_m = dice.randint(30, 400), dice.choice((0.5, 2.5))
    true_m = [lowest_m + interval_m * n for n in range(dice.randint(3, 40))]
    dice.shuffle(true_m)
    typed_m = [float(f"{level_m:g}".replace(".", "")) for level_m in true_m]
    assert lost_marks(true_m) == {}
    assert lost_marks(typed_m) == {n: m for n, m in enumerate(true_m) if m != typed_m[n]}


def test_typed_grounds_are_compared_where_there_is_no_terrain():
    nodes = [point(0, 0, ground_m=1275, name="A"), point(3000, 0, ground_m=121, kind="outfall")]
    found = results({"sewer_pipes": [line((0, 0), (3000, 0), name="P")], "sewer_nodes": nodes})
    assert [one["feature"] for one in problems(found, "odd_level")] == ["A"]


def typed(layer, row, **values):
    town = village()
    town[layer][row][1].update(values)
    return town


def with_consumer(**values):
    return village() | {"consumers": [point(0, 0, **values)]}


@pytest.mark.parametrize(
    ("town", "code", "words"),
    [
        # The district is 700 m by 500 m.
        (typed("districts", 0, population=70_000), "odd_population", "35.0 ha are 2000.0 a"),
        (typed("districts", 0, population=7), "odd_population", "35.0 ha are 0.2 a"),
        (typed("districts", 0, green_ha=125), "watered_beyond_district", "district is 35.0 ha"),
        (with_consumer(use="school", daily_m3=8600), "odd_daily_volume", "up to 1500"),
        # Its 6000 residents take 1200 m³.
        (with_consumer(kind="plant", daily_m3=15_000), "odd_daily_volume", "up to 12000"),
        (with_consumer(use="school", units=500, norm_l=172), "odd_unit_norm", "about 17.2 L"),
        (typed("water_pipes", 0, length_m=2005), "odd_length", "on the map it is 200.0 m"),
        # The ground falls from 103.8 to 98 m along this sewer.
        (typed("sewer_pipes", 0, invert_start_m=1015), "level_far_from_ground", "78 to 109 m"),
        (typed("sewer_pipes", 0, invert_end_m=2.5), "level_far_from_ground", "78 to 109 m"),
        (typed("sewer_nodes", 0, delivery_m=1105), "level_far_from_ground", "78 to 248 m"),
        (lone_station("water", 900, 45, delivery_m=1425), "level_far_from_ground", "80 to 350"),
        (lone_station("water", 900, 45, lowest_level_m=3), "level_far_from_ground", "80 to 130"),
        (village() | lone_station("water", 90, 45, ground_m=1005), "odd_ground", "gives 100.00"),
    ],
)
def test_a_value_that_does_not_fit_the_town_is_questioned(town, code, words):
    (problem,) = problems(results(town), code)
    assert problem["severity"] == "warning"
    assert words in problem["message"]


def test_the_course_town_is_not_questioned():
    layers, settings = course_town()
    doubts = {code for code in codes(results(layers, **settings)) if code[:3] in ("odd", "unu")}
    assert doubts == set()
