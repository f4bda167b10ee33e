"""The remedy for a sewer that is too close beside another line."""

import pytest
import shapely

from tests.support.towns import design, line, point, village
from vodotrasa.results.moving_apart import moves_apart
from vodotrasa.results.remedies import remedy_for

RAILWAY = line((299, 30), (299, 350), kind="rail")


def town_with(points):
    return village() | {
        "sewer_pipes": [line(*points)],
        "sewer_nodes": [point(*points[-1], kind="outfall")],
        "utilities": [RAILWAY],
    }


def clashes(found):
    return [problem for problem in found.problems if problem.code == "too_close_beside"]


@pytest.mark.parametrize(
    "points",
    [
        [(600, 380), (600, 200), (600, 20)],  # on the main
        [(599, 380), (601, 200), (599, 20)],  # weaving across it
        [(599, 380), (599, 1), (350, 1)],  # inside its corner
        [(601, 380), (601, -1), (350, -1)],  # outside it
        [(100, 380), (300, 340), (300, 40), (400, -100)],  # beside the railway
    ],
    ids=str,
)
def test_moving_apart_clears_the_warning(points):
    found = design(town_with(points))
    assert remedy_for(clashes(found)[0], found.town.layers).action == "move_apart"
    moves = dict(moves_apart(found.town, shapely.LineString(points)))
    assert not clashes(design(town_with([moves.get(one, one) for one in points])))


def test_a_sewer_keeps_its_side_and_a_crossing_one_stays():
    town = design(village()).town
    beside, across = shapely.LineString([(599, 300), (599, 100)]), line((500, 90), (700, 90))[0]
    assert [to for _, to in moves_apart(town, beside)] == [(595, 300), (595, 100)]
    assert moves_apart(town, across) == []
