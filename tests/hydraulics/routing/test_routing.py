import random

import pytest
import shapely

from tests.support.projects import make_project, read_project, run
from tests.support.towns import area, line, plane, point
from vodotrasa.pipeline import calculate


def street_town(dice=None):
    """Streets 250 m apart that miss each other by up to 2 m, on ground that falls south-west."""
    dice = dice or random.Random(0)
    marks = range(0, 1251, 250)
    streets = [line((dice.uniform(-2, 2), y), (1250 + dice.uniform(-2, 2), y)) for y in marks]
    streets += [line((x, dice.uniform(-2, 2)), (x, 1250 + dice.uniform(-2, 2))) for x in marks]
    return {
        "spot_heights": plane(east=0.008, north=0.012),
        "streets": streets,
        "districts": [area(-10, -10, 1260, 1260, population=15_000)],
        "water_nodes": [point(-150, 600, kind="station"), point(1300, 1400, kind="tower")],
        "sewer_nodes": [point(-100, -100, kind="outfall")],
    }


def routed(folder, town):
    project = make_project(folder, town)
    run("route", project)
    design = calculate(read_project(project)).design
    assert [p for p in design.problems if p.severity == "error" or "line" in p.code] == []
    return project, design


@pytest.mark.parametrize("seed", range(3))
def test_routes_loop_the_water_and_drain_every_block_downhill(tmp_path, seed):
    _, design = routed(tmp_path, street_town(random.Random(seed)))
    assert len(design.water.rings) >= 2
    sewers = shapely.MultiLineString([pipe.line for pipe in design.sewers[0].graph.pipes])
    assert len(design.town.blocks) == 25
    assert max(block.distance(sewers) for block in design.town.blocks) < 12
    nodes = design.sewers[0].graph.nodes
    assert all(
        nodes[p.start].ground_m > nodes[p.end].ground_m for p in design.sewers[0].graph.pipes
    )


def test_what_is_traced_is_kept_and_a_second_run_adds_no_sewer(tmp_path):
    town = street_town()
    town["sewer_pipes"] = [line((507, 1100), (507, 130), name="mine", diameter_mm=300)]
    town["water_pipes"] = [line((100, 743), (1100, 743), name="mine")]
    project, _ = routed(tmp_path, town)
    tables = read_project(project).tables
    for layer in ("sewer_pipes", "water_pipes"):
        assert tables[layer][0].geometry.equals(town[layer][0][0])
    run("route", project, "sewer")
    assert len(read_project(project).tables["sewer_pipes"]) == len(tables["sewer_pipes"])


@pytest.mark.parametrize(
    ("missing", "network", "told"),
    [
        ("streets", "water", "streets"),
        ("spot_heights", "sewer", "ground heights"),
    ],
)
def test_what_routing_lacks_is_told(tmp_path, capsys, missing, network, told):
    run("route", make_project(tmp_path, {**street_town(), missing: []}), network, status=1)
    assert told in capsys.readouterr().err
