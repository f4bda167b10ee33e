"""Proposed sewers: their layout, levels and stations."""

import random

import pytest
import shapely

from styles.wording import Wording
from tests.support.design_check import review_design
from tests.support.hilly_towns import PEOPLE, hilly_town, routed, sharpest_turn_deg
from tests.support.towns import area, design, line, plane, point
from vodotrasa.results.document import results_of


@pytest.mark.parametrize("seed", range(9))
def test_a_hilly_town_is_served_whole_with_nothing_idle(seed):
    done = design(routed(hilly_town(random.Random(seed), PEOPLE[seed % 3], size=6)))
    (sewer,) = done.sewers
    assert [problem.code for problem in done.problems if problem.severity != "note"] == []
    assert not any(review_design(results_of(done, "", Wording("en")))["sewers"].values())
    assert min(flow.design_ls for flow in sewer.flows) > 0
    assert sharpest_turn_deg(sewer) <= 100
    lines = shapely.MultiLineString([pipe.line for pipe in sewer.graph.pipes])
    served = [plot.shape for plot in sewer.plots] + [c.consumer.geometry for c in sewer.connections]
    assert shapely.distance(served, lines).max() < 45


def one_street(*levels_m):
    """Houses along a street that ends at the outfall, with a ground level every 200 m."""
    marks = range(0, 200 * len(levels_m), 200)
    spots = zip(marks, levels_m, strict=True)
    return {
        "spot_heights": [point(x, y, elevation_m=z) for x, z in spots for y in (-200, 200)],
        "streets": [line((0, 0), (marks[-1], 0))],
        "consumers": [point(x, 12, population=50) for x in range(40, marks[-1], 40)],
        "sewer_nodes": [point(0, 0, kind="outfall")],
    }


def test_a_valley_beyond_a_ridge_pumps_over_it_in_one_go():
    # The ridge stands 16 m over the valley: lifts on the spot would take three stations.
    done = design(routed(one_street(100, 108, 116, 112, 106, 100, 103)))
    (sewer,) = done.sewers
    (lift,) = sewer.lifts
    assert sewer.graph.nodes[lift.node].position[0] == pytest.approx(1000, abs=130)
    (main,) = (p for p, grade in zip(sewer.graph.pipes, sewer.grades, strict=True) if grade.lay)
    assert main.line.coords[-1][0] < 480
    assert [problem.code for problem in done.problems if problem.severity != "note"] == []


def test_a_longer_way_round_a_hill_spares_a_station():
    town = {
        "spot_heights": [*plane(east=0.015, reach=900), point(300, 0, elevation_m=125)]
        + [point(x, y, elevation_m=100 + 0.015 * x) for x in (0, 300, 600) for y in (-150, 150)]
        + [point(0, 0, elevation_m=100), point(600, 0, elevation_m=109)],
        "streets": [line((0, 0), (600, 0)), line((0, 0), (0, 200), (600, 200), (600, 0))],
        "consumers": [point(610, 0, population=100)],
        "sewer_nodes": [point(0, 0, kind="outfall")],
    }
    (sewer,) = design(routed(town)).sewers
    assert sewer.lifts == ()
    assert sum(pipe.length_m for pipe in sewer.graph.pipes) == pytest.approx(1000, abs=45)


def test_each_of_two_outfalls_takes_its_own_slope():
    town = one_street(100, 104, 108, 104, 100)
    town["sewer_nodes"].append(point(800, 0, kind="outfall"))
    (sewer,) = design(routed(town)).sewers
    assert (len(sewer.tree.ends), sewer.lifts) == (2, ())


def test_a_second_run_adds_nothing_though_there_is_a_pressure_main():
    town = routed(one_street(100, 108, 116, 112, 106, 100, 103))
    assert routed(town) == town


def test_an_empty_block_gets_no_sewer():
    marks = 0, 200, 400
    town = {
        "spot_heights": plane(east=0.01, north=0.01),
        "streets": [line((0, y), (400, y)) for y in marks]
        + [line((x, 0), (x, 400)) for x in marks],
        "districts": [area(0, 0, 200, 200, population=900), area(200, 0, 400, 400, population=0)],
        "sewer_nodes": [point(0, 0, kind="outfall")],
    }
    (sewer,) = design(routed(town)).sewers
    assert sum(pipe.length_m for pipe in sewer.graph.pipes) <= 200
