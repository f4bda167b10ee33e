"""A DEM beside contours, and beside the town."""

import numpy as np
import pytest

from styles.wording import LANGUAGES, Wording
from tests.support.projects import CRS, tables_of
from tests.support.towns import line, point
from vodotrasa.pipeline import Source, calculate
from vodotrasa.project.rasters import Raster
from vodotrasa.results.messages import problem_line

WHOLE, HALF = 1100, 500


def contours(east):
    """Of ground that falls from 100 m by 1 in 100 to the east."""
    return [line((x, -100), (x, 100), elevation_m=100 - x / 100) for x in (-100, east)]


@pytest.fixture
def doubts(tmp_path):
    def calculated(over_m=0.0, west=-200, east=1200, **levels):
        """For a sewer from x = 0 to 1000, on a DEM of that ground raised by `over_m`."""
        heights_m = np.tile(100 + over_m - np.arange(west + 5, east, 10) / 100, (40, 1))

        def read(column, row, width, height):
            return heights_m[row : row + height, column : column + width]

        raster = Raster(heights_m.shape[::-1], (10, 0, west, 0, -10, 200), CRS, read)
        nodes = [point(0, 0, inflow_ls=10), point(1000, 0, kind="outfall")]
        tables = tables_of(
            {"sewer_pipes": [line((0, 0), (1000, 0))], "sewer_nodes": nodes} | levels
        )
        (tmp_path / "dem.tif").touch()
        source = Source(
            tmp_path / "a.gpkg", CRS, tables, {"files.terrain": "dem.tif"}, lambda _: raster
        )
        found = calculate(source).design.problems
        assert all(problem_line(one, Wording(language)) for one in found for language in LANGUAGES)
        return {one.code: one for one in found if one.code.startswith(("dem_", "ground_"))}

    return calculated


@pytest.mark.parametrize("east", [WHOLE, HALF])
def test_a_dem_that_agrees_is_not_questioned(doubts, east):
    assert doubts(0.3, contours=contours(east)) == {}


def test_a_dem_that_disagrees_is_told_with_the_worst_place(doubts):
    found = doubts(4, contours=contours(WHOLE), spot_heights=[point(300, 50, elevation_m=95)])
    assert set(found) == {"dem_disagrees"}
    assert found["dem_disagrees"].position == (300, 50)
    expected = {"typical_m": 4, "dem_m": 100 - 3 + 4, "level_m": 95}
    assert found["dem_disagrees"].values == pytest.approx(expected)


def test_a_pipe_that_runs_off_the_contours_is_told_of_the_step(doubts):
    step = doubts(-0.8, contours=contours(HALF))["ground_steps"]
    assert (step.layer, step.fid) == ("sewer_pipes", 1)
    assert (*step.position, step.values["step_m"]) == pytest.approx((500, 0, 0.8), abs=0.06)


def test_levels_that_enclose_nothing_are_told_that_the_dem_is_used(doubts):
    assert set(doubts(spot_heights=[point(0, 0, elevation_m=105)])) == {"dem_overrules_levels"}


@pytest.mark.parametrize("west", [2000, 90_000])
def test_a_dem_of_another_place_is_told_though_the_contours_serve(doubts, west):
    assert set(doubts(west=west, east=west + 500, contours=contours(WHOLE))) == {"dem_misses_town"}


def test_a_dem_that_ends_within_the_town_is_told(doubts):
    # Of the 21 points 50 m apart along the sewer, the last 5 are beyond it.
    short = doubts(east=780)["dem_falls_short"]
    assert (short.position, short.values["percent"]) == ((800, 0), pytest.approx(100 * 5 / 21))
    assert doubts(east=780, contours=contours(WHOLE))["dem_covers_part"].severity == "note"
