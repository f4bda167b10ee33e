import zipfile

import numpy as np
import pyproj
import pytest
import rasterio
import shapely

from tests.support.projects import CRS, ROOT, read_project, run, write_project
from tests.support.towns import area, line
from vodotrasa.pipeline import terrain_of

FILES = ROOT / "tests/data/files"
X, Y = 300_000, 5_600_000


def write_dem(path, heights, west=X, north=Y + 100, cell=10, crs=CRS):
    heights = np.asarray(heights, dtype="float32")
    shape = {"height": heights.shape[0], "width": heights.shape[1], "count": 1, "dtype": "float32"}
    placing = rasterio.Affine(cell, 0, west, 0, -cell, north)
    with rasterio.open(
        path, "w", "GTiff", crs=crs, transform=placing, nodata=-9999, **shape
    ) as file:
        file.write(heights, 1)
    return path


def ground(project, *points):
    return terrain_of(read_project(project)).heights_m(np.array(points) + np.array([X, Y])).tolist()


def test_feet_are_converted_and_a_picture_is_refused(empty, capsys):
    run("import", empty, FILES / "feet.tif", "--as", "terrain")
    run("import", empty, FILES / "colour.tif", "--as", "terrain", status=1)
    assert "picture" in capsys.readouterr().err
    assert ground(empty, (0, 150)) == pytest.approx([151], abs=0.05)


@pytest.mark.parametrize(("crs", "options"), [(CRS, ["--units", "ft"]), (f"{CRS}+6360", [])])
def test_feet_by_the_users_word_or_the_vertical_crs(empty, tmp_path, crs, options):
    dem = write_dem(tmp_path / "a.tif", np.full((10, 10), 500), crs=crs)
    run("import", empty, dem, "--as", "terrain", *options)
    run("import", empty, write_dem(tmp_path / "b.tif", [[70]], X + 500), "--as", "terrain")
    assert ground(empty, (50, 50), (505, 95)) == pytest.approx([152.4, 70], abs=0.001)


def test_the_newest_comes_first_in_any_crs_and_all_are_packed(empty, tmp_path):
    lon, lat = pyproj.Transformer.from_crs(CRS, 4326, always_xy=True).transform(X - 500, Y + 500)
    wide = write_dem(tmp_path / "wide.tif", np.full((20, 20), 120), lon, lat, 0.001, "EPSG:4326")
    holed = np.full((10, 10), 125)
    holed[:4, :4] = -9999
    run("import", empty, wide, "--as", "terrain")
    run("import", empty, write_dem(tmp_path / "fine.tif", holed), "--as", "terrain")
    run("pack", empty, "-o", tmp_path / "a.zip")
    with zipfile.ZipFile(tmp_path / "a.zip") as pack:
        pack.extractall(tmp_path / "sent")
    places = (99, 1), (15, 85), (200, 0)
    assert ground(tmp_path / "sent/town.gpkg", *places) == pytest.approx([125, 120, 120])
    run("import", empty, wide, "--as", "terrain")
    assert ground(empty, *places) == pytest.approx([120] * 3)


def test_a_slope_has_no_step_at_a_seam(empty, tmp_path):
    for west in (0, 100):
        heights = np.tile(100 + (west + np.arange(5, 100, 10)) / 10, (10, 1))
        run(
            "import",
            empty,
            write_dem(tmp_path / f"{west}.tif", heights, X + west),
            "--as",
            "terrain",
        )
    assert ground(empty, (97, 50), (100, 50), (103, 50)) == pytest.approx([109.7, 110, 110.3])


@pytest.mark.parametrize("edge", [300, 401])
def test_routes_keep_within_the_data(tmp_path, edge):
    streets = [line((X + x, Y), (X + x, Y + 400)) for x in range(0, 601, 200)]
    streets += [line((X, Y + y), (X + 600, Y + y)) for y in range(0, 401, 200)]
    town = {"streets": streets, "districts": [area(X, Y, X + 600, Y + 400, population=3000)]}
    project = write_project(tmp_path / "a.gpkg", town)
    heights = np.tile(120 - np.arange(100) / 25, (81, 1))
    heights[38:43, 55:57] = -9999  # a void across a street
    run(
        "import",
        project,
        write_dem(tmp_path / "a.tif", heights, X + edge - 500, Y + 402, 5),
        "--as",
        "terrain",
    )
    run("route", project)
    source = read_project(project)
    pipes = [one.geometry for name in ("water_pipes", "sewer_pipes") for one in source.tables[name]]
    assert source.tables["water_pipes"]
    assert source.tables["sewer_pipes"]
    points = shapely.get_coordinates(shapely.segmentize(pipes, 2))
    assert np.isfinite(terrain_of(source).heights_m(points)).all()
