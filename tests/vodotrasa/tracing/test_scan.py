import math

import numpy as np
import pytest
from PIL import Image, ImageDraw

from vodotrasa.project.crs import home_of, suggested_crs
from vodotrasa.project.raster_file import open_raster
from vodotrasa.refusal import RefusalError
from vodotrasa.tracing import scan

SIZE = 400, 300
PIXELS = [(20, 30), (380, 20), (370, 280), (30, 260), (200, 140)]


def turned(column, row):
    """2.5 m a pixel, turned 30° anticlockwise."""
    cos, sin = 2.5 * math.cos(math.pi / 6), 2.5 * math.sin(math.pi / 6)
    return 312_000 + cos * column + sin * row, 5_468_000 + sin * column - cos * row


def photographed(column, row):
    depth = 1 + 0.0006 * row
    return 312_000 + 2 * column / depth, 5_468_000 - 2 * row / depth


def test_printed_scale():
    # At 1:10000 and 254 dpi a pixel is 0.1 mm of paper, or 1 m.
    placement = scan.by_printed_scale(SIZE, 10_000, 254, (1000, 2000))
    assert scan.apply(placement, [(0, 0), SIZE]) == pytest.approx(
        np.array([(800, 2150), (1200, 1850)])
    )


def test_known_distance():
    placement = scan.by_known_distance(SIZE, (10, 10), (40, 50), 200, (0, 0))
    assert scan.pixel_size_m(placement, SIZE) == pytest.approx(4)


@pytest.mark.parametrize(("method", "count"), scan.LEAST_POINTS.items())
def test_the_least_points_fix_every_other_point(method, count):
    placement = scan.by_control_points(PIXELS[:count], [turned(*p) for p in PIXELS[:count]], method)
    assert scan.apply(placement, PIXELS[4:])[0] == pytest.approx(turned(*PIXELS[4]), abs=1e-4)


def test_a_mistyped_point_has_the_largest_residual():
    places = [turned(*pixel) for pixel in PIXELS]
    places[4] = places[4][0] + 50, places[4][1]
    residuals = scan.residuals_m(
        scan.by_control_points(PIXELS, places, "similarity"), PIXELS, places
    )
    assert residuals == pytest.approx([10, 10, 10, 10, 40], abs=1)


@pytest.mark.parametrize(
    ("pixels", "places", "method", "code"),
    [
        (PIXELS[:2], [turned(*p) for p in PIXELS[:2]], "affine", "too_few_points"),
        ([(0, 0), (5, 5), (9, 9)], [(0, 0), (5, -5), (9, -9)], "affine", "points_too_close"),
        (PIXELS[:2], [(7, 7), (7, 7)], "similarity", "points_too_close"),
        (PIXELS, [turned(*p)[::-1] for p in PIXELS], "affine", "mirrored"),
        (PIXELS, [turned(*p)[::-1] for p in PIXELS], "similarity", "mirrored"),
    ],
)
def test_points_that_cannot_place_a_plan_are_refused(pixels, places, method, code):
    with pytest.raises(RefusalError, match=code):
        scan.by_control_points(pixels, places, method)


@pytest.mark.parametrize(
    ("truth", "method"), [(turned, "similarity"), (photographed, "perspective")]
)
def test_a_mark_on_the_saved_image_lies_at_its_true_place(tmp_path, truth, method):
    image = Image.new("RGB", SIZE, "white")
    ImageDraw.Draw(image).rectangle((296, 196, 303, 203), fill="black")
    placement = scan.by_control_points(PIXELS, [truth(*pixel) for pixel in PIXELS], method)
    first, path = (scan.save_placed(image, placement, tmp_path / "town.gpkg") for _ in range(2))
    assert first != path
    raster = open_raster(path)
    rows, columns = np.nonzero(raster.read(0, 0, *raster.size_px) < 100)
    found = raster.matrix @ (columns.mean() + 0.5, rows.mean() + 0.5, 1)
    assert found[:2] == pytest.approx(truth(300, 200), abs=1)


@pytest.mark.parametrize(
    ("lon_lat", "crs"),
    [
        ((24.03, 49.84), "EPSG:6382"),
        ((36.23, 50.0), "EPSG:6386"),
        ((-51.2, -30.0), "EPSG:32722"),
        (None, "EPSG:6384"),
    ],
)
def test_the_suggested_crs(lon_lat, crs):
    assert suggested_crs(lon_lat) == crs


def test_a_plan_with_no_coordinates_goes_on_the_central_meridian():
    assert home_of("EPSG:6384")[0] == 300_000
