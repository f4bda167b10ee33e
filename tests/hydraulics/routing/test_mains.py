"""Proposed mains, and routing from blocks alone or with no ends marked."""

import math
import random
from itertools import product

import pytest
import shapely

from hydraulics.site.topology.graph import turns_of
from styles.wording import Wording
from tests.support.projects import make_project, read_project, run
from tests.support.towns import area, line, plane, point
from vodotrasa.pipeline import calculate
from vodotrasa.routing import propose_routes

FAULTS = {
    "too_close_beside",
    "well_on_line",
    "manhole_on_line",
    "summit_above_head",
    "unjoined_crossing",
    "doubled_line",
    "far_from_node",
}


def irregular_town(seed):
    """Crooked streets with gaps, an avenue of two carriageways, a hill and an outlying plant."""
    dice = random.Random(seed)
    at = {
        (i, j): (180 * i + dice.uniform(-45, 45), 180 * j + dice.uniform(-45, 45))
        for i, j in product(range(7), range(6))
    }
    streets = [
        line(at[i, j], at[other])
        for i, j in at
        for other in ((i + 1, j), (i, j + 1))
        if other in at and (j == 0 or dice.random() > 0.1)
    ]
    streets += [line((-60, y), (1140, y)) for y in (440, 460)]
    streets.append(line(at[6, 0], (1700, -100)))
    hill = dice.uniform(300, 800), dice.uniform(300, 700)
    heights = [
        point(
            x,
            y,
            elevation_m=100
            + 0.01 * (x + y)
            + 14 * math.exp(-((math.dist((x, y), hill) / 200) ** 2)),
        )
        for x, y in product(range(-300, 2000, 100), range(-300, 1300, 100))
    ]
    return {
        "spot_heights": heights,
        "streets": streets,
        "districts": [area(-60, -60, 1140, 960, population=9000)],
        "consumers": [point(1700, -60, name="Dairy", daily_m3=200)],
    }


def block_town():
    corners = product(range(0, 880, 220), range(0, 660, 220))
    return {
        "spot_heights": plane(east=0.008, north=0.012),
        "blocks": [area(x, y, x + 200, y + 200) for x, y in corners],
        "districts": [area(-10, -10, 870, 650, population=8000)],
    }


def routed(folder, town, *network):
    project = make_project(folder, town)
    run("route", project, *network)
    return read_project(project)


def assert_sound(design):
    assert [p for p in design.problems if p.severity == "error" or p.code in FAULTS] == []
    assert design.water.rings


@pytest.mark.parametrize("seed", range(3))
def test_mains_of_an_irregular_town_are_looped_smooth_and_clear_of_the_sewers(tmp_path, seed):
    design = calculate(routed(tmp_path, irregular_town(seed))).design
    assert_sound(design)
    graph = design.water.graph
    assert max(abs(turn) for p in graph.pipes for _, turn in turns_of(p.line, 1.0)) < 135
    assert min(math.dist(node.position, (1700, -60)) for node in graph.nodes) < 150
    for ring in design.water.rings:
        inside = shapely.polygonize([graph.pipes[index].line for index in ring.pipes])
        assert inside.area > 20_000  # both carriageways of the avenue enclose less


def test_blocks_alone_are_routed_from_the_high_corner_to_the_low_one(tmp_path, capsys):
    source = routed(tmp_path, block_town())
    told = capsys.readouterr().out
    assert all(words in told for words in ("no streets", "No outfall", "No source", "100 %"))
    (outfall,), (station,) = source.tables["sewer_nodes"], source.tables["water_nodes"]
    assert outfall.geometry.distance(shapely.Point(-10, -10)) < 50
    assert station.geometry.distance(shapely.Point(870, 650)) < 50
    design = calculate(source).design
    assert_sound(design)
    assert not design.sewers[0].lifts


def test_one_marked_end_routes_only_its_network_and_a_far_consumer_is_named(tmp_path, capsys):
    town = block_town()
    town["water_nodes"] = [point(-100, 300, kind="station")]
    town["consumers"] = [point(400, 1500, name="Farm", daily_m3=20)]
    tables = routed(tmp_path, town).tables
    assert tables["water_pipes"]
    assert not tables["sewer_pipes"]
    assert not tables["sewer_nodes"]
    assert "Farm" in capsys.readouterr().out


def test_progress_only_rises(tmp_path):
    shares = []
    source = read_project(make_project(tmp_path, block_town()))
    propose_routes(source, None, Wording("en"), shares.append)
    assert [round(share, 9) for share in shares] == sorted(round(share, 9) for share in shares)
    assert (shares[0], shares[-1]) == (0, 1)
