import numpy as np
import pyproj
import pytest

from hydraulics.site.terrain import Dem, Terrain
from tests.support.projects import CRS
from tests.support.towns import design, line, plane, point, village


def terrain_of(**layers):
    return design(layers).town.terrain


def test_height_between_contours_is_linear():
    terrain = terrain_of(
        contours=[
            line((0, 0), (900, 0), elevation_m=100),
            line((0, 200), (900, 200), elevation_m=101),
        ]
    )
    assert terrain.heights_m([(450, 50), (13, 150)]) == pytest.approx([100.25, 100.75])


def test_a_sparsely_traced_contour_is_not_bridged():
    contours = [
        line((0, 0), (500, 0), (1000, 0), elevation_m=100),
        line((0, 50), (1000, 50), elevation_m=101),
        line((0, 100), (500, 100), (1000, 100), elevation_m=110),
    ]
    assert terrain_of(contours=contours).heights_m([(500, 50)]) == pytest.approx([101])


def test_nothing_is_extrapolated():
    heights = terrain_of(spot_heights=plane(east=0.01, reach=100)).heights_m([(50, 0), (101, 0)])
    assert heights[0] == pytest.approx(100.5)
    assert np.isnan(heights[1])


def test_points_in_one_line_give_no_surface():
    heights = [point(x, 0, elevation_m=100) for x in (0, 10, 20)]
    assert np.isnan(terrain_of(spot_heights=heights).heights_m([(5, 5)])).all()


def test_dem_is_bilinear_between_cell_centres():
    dem = Dem(np.array([[10.0, 20.0], [30.0, 40.0]]), (10, 0, 0, 0, -10, 20), CRS)
    heights = Terrain([], dem, CRS).heights_m([(5, 15), (10, 10), (12.5, 5), (0, 20), (21, 10)])
    assert heights[:4] == pytest.approx([10, 25, 37.5, 10])
    assert np.isnan(heights[4])


def test_dem_in_degrees_is_read_through_a_northing_first_crs():
    lon, lat = np.meshgrid(30 + (np.arange(40) + 0.5) * 0.01, 49.6 - (np.arange(40) + 0.5) * 0.01)
    dem = Dem(100 * (lon - 30) + 300 * (lat - 49), (0.01, 0, 30, 0, -0.01, 49.6), "EPSG:4326")
    xy = pyproj.Transformer.from_crs("EPSG:4326", CRS, always_xy=True).transform(30.17, 49.35)
    assert Terrain([], dem, CRS).heights_m([xy]) == pytest.approx([17 + 105], abs=0.01)


@pytest.mark.parametrize("hole", [np.nan, -9999.0, -32768.0, 3.4e38])
def test_a_hole_in_a_dem_is_never_a_height(hole):
    dem = Dem(np.array([[50.0, hole, 50.0]]), (10, 0, 0, 0, -10, 10), CRS)
    heights = Terrain([], dem, CRS).heights_m([(8, 5), (15, 5)])
    assert heights[0] == pytest.approx(50)
    assert np.isnan(heights[1])


def test_surveyed_levels_win_over_the_dem_where_they_reach():
    levels = design({"spot_heights": plane(reach=100)}).town.layers.spot_heights
    dem = Dem(np.full((2, 2), 70.0), (500, 0, -500, 0, -500, 500), CRS)
    assert Terrain(levels, dem, CRS).heights_m([(0, 0), (300, 0)]) == pytest.approx([100, 70])


def test_a_typed_ground_height_is_kept_and_the_ground_line_meets_it():
    town = village()
    town["water_nodes"][0][1]["ground_m"] = 103.0
    water = design(town).water
    assert water.graph.nodes[0].ground_m == 103.0
    assert [water.grounds[0].level_at(d) for d in (0, 100, 200)] == pytest.approx([103, 101.5, 100])
