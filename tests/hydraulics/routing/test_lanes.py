"""Pipes traced along the streets by their ends."""

import numpy as np
import pytest
import shapely
from shapely import affinity

from hydraulics.routing.lanes import MAIN_ASIDE_M, SEWER_ASIDE_M, Lanes, untraced_parts

GRID = [
    shapely.LineString(ends)
    for at in (0, 200, 400)
    for ends in ([(at, 0), (at, 400)], [(0, at), (400, at)])
]


def way(lanes, start, end):
    return shapely.LineString(lanes.between(lanes.place_for(start, 15), lanes.place_for(end, 15)))


def test_a_main_keeps_north_and_east_and_a_sewer_south_and_west():
    main = way(Lanes(GRID, MAIN_ASIDE_M), (50, 3), (198, 150))
    assert list(main.coords) == [(50, 5), (205, 5), (205, 150)]
    sewer = way(Lanes(GRID, SEWER_ASIDE_M), (50, 3), (198, 150))
    assert list(sewer.coords) == [(50, -2.5), (197.5, -2.5), (197.5, 150)]


def test_a_point_far_from_the_streets_is_joined_straight():
    assert list(way(Lanes(GRID, MAIN_ASIDE_M), (100, -90), (0, 0)).coords) == [
        (100, -90),
        (100, 5),
        (5, 5),
    ]


def test_streets_that_do_not_meet_give_no_way():
    apart = [GRID[0], GRID[4]]
    assert Lanes(apart, MAIN_ASIDE_M).between((5, 50), (405, 50)) is None


@pytest.mark.parametrize("seed", range(12))
def test_the_two_networks_keep_apart_in_any_town(seed):
    dice = np.random.default_rng(seed)
    avenue = shapely.LineString([(0, 0), (400, 400)])
    streets = [affinity.rotate(line, 31 * seed, (0, 0)) for line in (*GRID, avenue)]
    start, end = (streets[n].interpolate(dice.uniform(30, 170)).coords[0] for n in (0, 5))
    main, sewer = (way(Lanes(streets, m), start, end) for m in (MAIN_ASIDE_M, SEWER_ASIDE_M))
    # 3 m between the walls of large pipes, except where they cross or pass a junction.
    assert (sewer & main.buffer(4)).length < 0.08 * sewer.length
    assert shapely.union_all(streets).buffer(9).covers(main)


def test_a_way_that_turns_back_leaves_one_branch():
    there_and_back = shapely.LineString([(0, 0), (100, 0), (150, 0), (100, 0), (100, 80)])
    assert untraced_parts(there_and_back, []) == [
        [(0, 0), (100, 0), (150, 0)],
        [(100, 0), (100, 80)],
    ]


def test_one_turn_is_preferred_to_a_staircase():
    main = way(Lanes(GRID, MAIN_ASIDE_M), (0, 0), (400, 400))
    assert len(main.simplify(0.1).coords) == 3


def test_a_shared_street_is_not_traced_twice():
    traced = shapely.LineString([(100, 5), (205, 5), (205, 100)])
    new = shapely.LineString([(5, 5), (205, 5), (405, 5)])
    assert untraced_parts(new, [traced]) == [[(5, 5), (100, 5)], [(205, 5), (405, 5)]]
