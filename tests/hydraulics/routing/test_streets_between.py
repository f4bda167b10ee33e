from collections import Counter
from itertools import product

import pytest
import shapely
from shapely.affinity import rotate

from hydraulics.site.streets_between import streets_between


def degrees(lines):
    return Counter(Counter(line.coords[end] for line in lines for end in (0, -1)).values())


@pytest.mark.parametrize("angle_deg", [0, 27])
def test_a_grid_of_blocks_gives_the_grid_of_its_streets(angle_deg):
    """Three by three blocks of 100 m, 20 m apart: eight streets of 360 m."""
    blocks = [shapely.box(x, y, x + 100, y + 100) for x, y in product((0, 120, 240), repeat=2)]
    lines = streets_between([rotate(block, angle_deg, (0, 0)) for block in blocks])
    assert sum(line.length for line in lines) == pytest.approx(8 * 360, abs=3)
    assert degrees(lines) == {4: 4, 3: 8}


def test_a_side_street_ends_on_a_straight_one():
    blocks = [shapely.box(0, 0, 220, 100), *(shapely.box(x, 120, x + 100, 220) for x in (0, 120))]
    ends = shapely.MultiPoint([line.coords[n] for line in streets_between(blocks) for n in (0, -1)])
    assert ends.distance(shapely.Point(110, 110)) < 0.5


def test_far_blocks_are_joined_by_one_road():
    lines = streets_between([shapely.box(x, 0, x + 100, 100) for x in (0, 500)])
    assert sum(line.length for line in lines) == pytest.approx(2 * 480 + 380, abs=2)
    assert isinstance(shapely.MultiLineString(lines).buffer(0.01), shapely.Polygon)
    assert streets_between([]) == []
