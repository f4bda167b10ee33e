"""Blocks and lines read from plans whose true shapes are known."""

from functools import cache

import numpy as np
import pytest
import shapely
from PIL import Image, ImageDraw

from dxf_export.options import Picture
from tests.support.plans import draw_plan, spoilt
from tests.support.projects import read_project, run, write_project
from vodotrasa.project.schema import Record
from vodotrasa.refusal import RefusalError
from vodotrasa.tracing import scan
from vodotrasa.tracing.bitmap import Bitmap, open_bitmap
from vodotrasa.tracing.blocks import block_at, blocks_within
from vodotrasa.tracing.levels import levels_along
from vodotrasa.tracing.lines import ANY_WIDTH, THIN, follow, line_through

CASES = [
    ("filled", "photocopy", 31),
    ("fill_alone", "photo", 32),
    ("outlined", "photo", 33),
    ("hatched", "photocopy", 34),
    ("one_pen", "clean", 35),
]


@cache
def drawn(style, how, seed):
    plan = draw_plan(style, seed)
    return plan, spoilt(plan, how, seed)


def clicks_on(line):
    """Each a little off the line."""
    points = shapely.line_interpolate_point(line, [0.1, 0.5, 0.9], normalized=True)
    return [(point.x + 1, point.y - 2) for point in points]


def farthest_m(points, line):
    dense = shapely.get_coordinates(shapely.LineString(points).segmentize(5))
    return shapely.distance(shapely.points(dense), line).max()


@pytest.mark.parametrize("case", CASES, ids=str)
def test_all_blocks_are_found_in_their_true_shapes(case):
    plan, picture = drawn(*case)
    found = blocks_within(picture, shapely.union_all(plan.blocks).buffer(17), [])
    for block in found.blocks:
        true = max(plan.blocks, key=lambda one: (one & block).area)
        assert block.area == pytest.approx(true.area, rel=0.03)
        assert (block ^ true).area < 0.05 * true.area
    missed = [one for one in plan.blocks if not any(one.intersects(b) for b in found.blocks)]
    # A block may be given up where contours share its outline's pen, or where it has no outline
    # and the street's name hides its edge; but its place is named.
    assert len(missed) <= {"one_pen": 2, "fill_alone": 1}.get(case[0], 0)
    assert all(any(one.intersects(place) for place in found.unread) for one in missed)


@pytest.mark.parametrize("case", CASES[:4], ids=str)
def test_a_click_on_a_blocks_number_gives_its_four_corners(case):
    plan, picture = drawn(*case)
    true = plan.blocks[-1]
    block = block_at(picture, true.representative_point().coords[0])
    assert len(block.exterior.coords) == 5
    assert block.hausdorff_distance(true) < 2


@pytest.mark.parametrize("case", CASES[::2], ids=str)
def test_a_street_is_no_block(case):
    plan, picture = drawn(*case)
    with pytest.raises(RefusalError, match="no_block_seen"):
        block_at(picture, shapely.shortest_line(*plan.blocks[-2:]).centroid.coords[0])


@pytest.mark.parametrize("case", CASES, ids=str)
def test_lines_are_followed_through_three_clicks(case):
    plan, picture = drawn(*case)
    for line in plan.contours[2:5]:
        assert farthest_m(line_through(picture, clicks_on(line), THIN), line) < 6
    for line, half_width_m in ((plan.river, 18), (plan.railway, 5)):
        assert farthest_m(line_through(picture, clicks_on(line), ANY_WIDTH), line) < half_width_m


@pytest.mark.parametrize("apart_px", [15, 40, 120])
def test_clicks_on_two_neighbouring_lines_are_refused(apart_px):
    image = Image.new("RGB", (700, 400), "white")
    for y in (150, 150 + apart_px):
        ImageDraw.Draw(image).line([(0, y), (700, y)], "brown", 2)
    with pytest.raises(RefusalError, match="no_line_seen"):
        follow(Bitmap(image, np.eye(3)), (50, 151), (650, 151 + apart_px), THIN)


def test_a_large_scan_is_shrunk_without_moving_it(tmp_path):
    image = Image.new("L", (10_003, 1200), 255)
    image.paste(150, (9000, 300, 9600, 900))
    image.save(tmp_path / "a.jpg")
    picture = open_bitmap(Picture(tmp_path / "a.jpg", image.size, (0.25, 0, 0, 0, -0.25, 0)))
    assert block_at(picture, (2300, -150)).bounds == pytest.approx((2250, -225, 2400, -75), abs=0.4)


def test_a_stroke_levels_contours_in_the_order_that_it_meets_them():
    contours = [Record(y, shapely.LineString([(0, y), (9, y)]), {}) for y in (5, 1, 3, 20)]
    assert levels_along(shapely.LineString([(4, 6), (5, 0)]), contours, 101, -0.5) == {
        5: 101,
        3: 100.5,
        1: 100,
    }
    hill = Record(7, shapely.Point(4, 3).buffer(1).exterior, {})
    with pytest.raises(RefusalError, match="stroke_meets_twice"):
        levels_along(shapely.LineString([(4, 6), (4, 0)]), [hill], 101, 1)


@pytest.mark.parametrize("angle_deg", [90, 180, -7.5])
def test_a_mark_keeps_its_place_through_turning_and_cropping(angle_deg):
    image = Image.new("RGB", (300, 200), "white")
    image.paste("black", (178, 78, 183, 83))
    turned, turn = scan.turned(image, angle_deg)
    cropped, shift = scan.cropped(turned, (195, 190), (20, 30))
    rows, columns = np.nonzero(np.asarray(cropped.convert("L")) < 128)
    expected = scan.apply(shift @ turn, [(180.5, 80.5)])[0]
    assert (columns.mean() + 0.5, rows.mean() + 0.5) == pytest.approx(expected, abs=0.6)


def test_the_command_adds_blocks_a_contour_and_streets_each_once(tmp_path, capsys):
    plan, picture = drawn(*CASES[0])
    district = shapely.union_all(plan.blocks).buffer(17)
    project = write_project(tmp_path / "town.gpkg", {"districts": [(district, {})]})

    def count(layer):
        return len(read_project(project).tables[layer])

    run("trace", project, "blocks", status=1)
    assert "genplan" in capsys.readouterr().err
    genplan = scan.save_placed(picture.image, picture.placement, project)
    run("set", project, f"files.genplan={genplan.name}")
    inside = "{},{}".format(*plan.blocks[3].centroid.coords[0])
    run("trace", project, "blocks", "--at", inside, "--at", "-5,-900", status=1)
    assert count("blocks") == 0
    run("trace", project, "blocks", "--at", inside, "--at", inside)
    run("trace", project, "blocks", "--at", inside, status=1)
    assert count("blocks") == 1
    run("trace", project, "blocks")
    assert count("blocks") == len(plan.blocks)

    points = [word for x, y in clicks_on(plan.contours[3]) for word in ("--at", f"{x},{y}")]
    for wrong in ([], ["--level", "high"], ["--level", "1e9"], ["--level", "1", "--at", "1,2,3"]):
        run("trace", project, "contours", *points, *wrong, status=2)
    run("trace", project, "contours", *points, "--level", "-2,5")
    (contour,) = read_project(project).tables["contours"]
    assert contour.values["elevation_m"] == -2.5
    assert farthest_m(shapely.get_coordinates(contour.geometry), plan.contours[3]) < 6

    run("trace", project, "streets")
    streets = [record.geometry for record in read_project(project).tables["streets"]]
    assert len(shapely.polygonize(streets).geoms) == len(plan.blocks)
    run("trace", project, "streets")
    assert count("streets") == len(streets)
