"""Heights, units and places that cannot be meant."""

import random
from itertools import product

import numpy as np
import pytest
import shapely

from hydraulics.site.terrain import Dem, Terrain
from tests.support.projects import CRS, run, tables_of, write_project
from tests.support.towns import area, codes, line, point, problems, random_town, results, village
from vodotrasa.pipeline import Source, calculate
from vodotrasa.project import limits
from vodotrasa.project.rasters import Raster
from vodotrasa.refusal import RefusalError

FAR = 1_000_000


@pytest.mark.parametrize("typed", [1015.0, 10.15, 0.0])
@pytest.mark.parametrize("step", [50, 400])
def test_a_spot_height_with_a_slipped_decimal_mark_is_named(typed, step):
    town, places = village(), product(range(-800, 1300, step), repeat=2)
    town["spot_heights"] = [point(x, y, elevation_m=100 + y / 100) for x, y in places]
    town["spot_heights"].append(point(333, 150, elevation_m=typed, name="slip"))
    assert [one["feature"] for one in problems(results(town), "odd_level")] == ["slip"]


def test_a_contour_with_a_wrong_level_is_named():
    town = village() | {"spot_heights": []}
    levels = {y: 1010 if y == 100 else 100 + y / 100 for y in range(-400, 800, 100)}
    town["contours"] = [line((-400, y), (900, y), elevation_m=m) for y, m in levels.items()]
    assert [one["y"] for one in problems(results(town), "odd_level")] == [100]


@pytest.mark.parametrize("seed", range(4))
def test_real_hills_are_not_odd(seed):
    town = random_town(random.Random(seed), 2)
    for place, values in town["spot_heights"]:
        values["elevation_m"] += 40 * np.sin(place.x / 300) * np.cos(place.y / 300)
    assert codes(results(town)).isdisjoint({"odd_level", "ground_too_steep"})


def test_a_typed_ground_far_from_the_terrain_is_told():
    town = village()
    town["water_nodes"][1][1].update(ground_m=1055, name="T")
    found = results(town)
    assert [one["feature"] for one in problems(found, "odd_ground")] == ["T"]
    assert problems(found, "ground_too_steep")


@pytest.mark.parametrize(("filler", "side"), [(0, 1), (0, 6), (-99, 3), (255, 4), (900, 1)])
def test_an_undeclared_void_or_a_spike_is_no_height(filler, side):
    heights = np.full((20, 20), 120.0)
    heights[8 : 8 + side, 8 : 8 + side] = filler
    terrain = Terrain([], Dem(heights, (10, 0, 0, 0, 10, 0), CRS), CRS)
    inside, beside, corner = terrain.heights_m([(85, 85), (78, 85), (0, 200)])
    assert np.isnan(inside)
    assert (beside, corner) == pytest.approx((120, 120))


def test_the_sea_is_at_zero():
    shore = np.tile(np.arange(-10.0, 10).clip(0), (20, 1))
    assert Terrain([], Dem(shore, (10, 0, 0, 0, 10, 0), CRS), CRS).heights_m([(20, 20)]) == 0


@pytest.mark.parametrize(
    ("values", "code", "meant"),
    [
        ({"diameter_mm": "0,25"}, "typed_in_metres", "250"),
        ({"slope": 7}, "typed_per_mille", "0.007"),
    ],
)
def test_a_wrong_unit_is_told_with_the_value_meant(values, code, meant):
    town = village()
    town["sewer_pipes"][0][1].update(values)
    (problem,) = problems(results(town), code)
    assert meant in problem["message"]


@pytest.mark.parametrize(
    ("layer", "stray"),
    [
        ("sewer_pipes", line((200, 380), (FAR, 0))),
        ("sewer_pipes", line((FAR, 0), (FAR + 50, 0))),
        ("water_nodes", point(FAR, 0, kind="tower")),
        ("consumers", point(0, FAR, population=10)),
        ("spot_heights", point(0, -FAR, elevation_m=100)),
        ("streets", line((0, 0), (FAR, FAR))),
        ("blocks", area(0, 0, FAR, 100)),
        ("districts", (shapely.Polygon([(0, 0), (500, 0), (FAR, FAR)]), {"density_per_ha": 100})),
    ],
)
def test_a_stray_point_is_an_error_that_names_its_feature(layer, stray):
    town = village()
    town[layer] = [*town.get(layer, ()), (stray[0], stray[1] | {"name": "stray"})]
    errors = [one for one in results(town)["problems"] if one["severity"] == "error"]
    assert [(one["layer"], one["feature"]) for one in errors] == [(layer, "stray")]


def test_a_project_beyond_the_limits_is_refused_before_any_work(monkeypatch):
    with pytest.raises(RefusalError, match="too_long"):
        results({"sewer_pipes": [line((0, n), (90_000, n)) for n in range(250)]})
    monkeypatch.setattr(limits, "MOST_FEATURES", 4)
    with pytest.raises(RefusalError, match="too_many_features"):
        results(village())


def test_routes_are_not_laid_along_a_stray_street(tmp_path, capsys):
    town = village() | {"streets": [line((0, 0), (600, 0), (90_000, 0))]}
    run("route", write_project(tmp_path / "a.gpkg", town), status=1)
    assert "90 km" in capsys.readouterr().err


def test_a_dem_too_fine_for_the_town_is_refused_unread(tmp_path):
    def open_raster(path):
        return Raster((100_000, 100_000), (0.1, 0, -5000, 0, -0.1, 5000), CRS, read=None)

    (tmp_path / "dem.tif").touch()
    stored = {"files.terrain": "dem.tif"}
    done = calculate(Source(tmp_path / "a.gpkg", CRS, tables_of(village()), stored, open_raster))
    assert done.design.problems[0].code == "terrain_too_fine"
