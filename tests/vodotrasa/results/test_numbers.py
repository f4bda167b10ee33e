"""Numbers that were handed in stay through later edits."""

import json
import random
import shutil

import pytest
import shapely

from hydraulics.recall import Recall
from styles.wording import Wording
from tests.support.projects import (
    CRS,
    ROOT,
    read_project,
    run,
    tables_of,
    write_geojson,
    write_project,
)
from tests.support.towns import (
    area,
    calculation,
    design,
    line,
    plane,
    point,
    random_town,
    results,
    village,
)
from vodotrasa.exporting.note.outline import note_of
from vodotrasa.pipeline import Source, calculate
from vodotrasa.project.raster_file import open_raster
from vodotrasa.results.document import results_of
from vodotrasa.results.numbers import numbers_to_keep


def kept(layers):
    records = numbers_to_keep(design(layers))
    return layers | {"kept_numbers": [(one.geometry, dict(one.values)) for one in records]}


def added(layers, layer, *rows):
    return layers | {layer: [*layers.get(layer, ()), *rows]}


def places(done, kind):
    """Of the numbers in use."""
    return {
        one.values["name"]: (round(one.geometry.x), round(one.geometry.y))
        for one in numbers_to_keep(done)
        if one.values["kind"] == kind and one.values["state"] != "retired"
    }


def collector():
    """1200 m long, so that it is divided at 400 m and 800 m into the points 1, 2, 3 and 4."""
    return {
        "spot_heights": plane(east=-0.01),
        "sewer_pipes": [line((0, 0), (1200, 0))],
        "sewer_nodes": [point(1200, 0, kind="outfall"), point(0, 0, inflow_ls=10)],
    }


def test_design_points_keep_their_numbers_when_a_branch_shifts_them():
    town = kept(collector())
    assert places(design(town), "sewer_node") == {
        "1": (0, 0), "2": (400, 0), "3": (800, 0), "4": (1200, 0),
    }  # fmt: skip
    # The 600 m on each side of the junction are now halved, and the branch is the longer way.
    branched = added(town, "sewer_pipes", line((600, 700), (600, 0)))
    assert places(design(branched), "sewer_node") == {
        "1": (0, 0), "2": (300, 0), "3": (900, 0), "4": (1200, 0),
        "5": (600, 700), "6": (600, 350), "7": (600, 0),
    }  # fmt: skip
    assert places(design(branched | {"kept_numbers": []}), "sewer_node")["1"] == (600, 700)


def test_the_number_of_a_removed_node_is_not_given_again():
    branch = line((600, 200), (600, 0))
    town = kept(added(collector(), "sewer_pipes", branch))
    before = places(design(town), "sewer_node")
    assert (before["3"], before["6"]) == ((600, 0), (600, 200))
    town["sewer_pipes"].pop()
    assert set(places(design(town), "sewer_node")) == {"1", "2", "4", "5"}
    again = places(design(added(kept(town), "sewer_pipes", branch)), "sewer_node")
    assert (again["7"], again["8"]) == ((600, 0), (600, 200))


def test_a_typed_name_wins_and_whoever_had_it_takes_a_new_number():
    town = kept(collector())
    town["sewer_nodes"][0][1]["name"] = "2"
    assert places(design(town), "sewer_node") == {
        "1": (0, 0), "5": (400, 0), "3": (800, 0), "2": (1200, 0),
    }  # fmt: skip


def test_a_node_that_is_dragged_with_its_kept_point_takes_its_hydrant_and_manholes_along():
    town = kept(village())
    before = design(town)

    def dragged(xy):
        return xy + (-120, 0) * ((xy == (0, 400)) | (xy == (200, 380))).all(axis=1, keepdims=True)

    moved = {
        layer: [
            (
                shape if values.get("kind") == "hydrant" else shapely.transform(shape, dragged),
                values,
            )
            for shape, values in rows
        ]
        for layer, rows in town.items()
    }
    after = design(moved)
    for kind in ("water_node", "hydrant"):
        (name,) = (name for name, xy in places(before, kind).items() if xy == (0, 400))
        assert places(after, kind)[name] == (-120, 400)
    (top,) = (name for name, xy in places(after, "sewer_node").items() if xy == (80, 380))
    assert places(before, "sewer_node")[top] == (200, 380)
    assert f"{top}.1" in places(after, "manhole")


def test_a_new_ring_and_a_new_block_take_new_numbers_everywhere():
    town = kept(village() | {"blocks": [area(220, 20, 400, 300)]})
    town["blocks"] = [area(20, 20, 180, 300), *town["blocks"]]
    done = calculation(added(town, "water_pipes", line((0, 400), (300, 700), (600, 400))))
    assert places(done.design, "block") == {"2": (100, 160), "1": (310, 160)}
    rings = places(done.design, "ring")
    assert rings["1"][1] < 400 < rings["2"][1]  # though the northern one is read first
    found = results_of(done.design, CRS, Wording("en"))["water"]["rings"]
    tables = [one for one in note_of(done.design, done.settings) if hasattr(one, "rows")]
    balancing = next(one for one in tables if any("Δh; Σh/q" in row for row in one.rows))
    firsts = {row[0]: row[1] for row in balancing.rows if row[0]}
    assert firsts == {name: ring["pipes"][0] for name, ring in found.items()}


def figures(done):
    return (
        [regime.heads_m.tolist() for regime in done.water.regimes.values()],
        [(well.position, well.parts) for well in done.detailing.wells],
        [(manhole.position, manhole.invert_m) for manhole in done.sewers[0].manholes],
        done.sewers[0].flows,
    )


@pytest.mark.parametrize("seed", range(6))
def test_whatever_stays_in_place_keeps_its_number_and_the_design_is_the_same(seed):
    dice = random.Random(seed)
    town = kept(random_town(dice, most=3))
    before = design(town)
    assert results_of(before, CRS, Wording("en")) == results(town | {"kept_numbers": []})
    for layer in ("water_pipes", "sewer_pipes"):
        tee = dice.choice(town[layer])[0].interpolate(dice.uniform(0.3, 0.7), normalized=True)
        town = added(town, layer, line((tee.x, tee.y), (tee.x + 33, tee.y - 37)))
    after = design(town)
    assert figures(after) == figures(design(town | {"kept_numbers": []}))
    for kind in ("water_node", "sewer_node", "manhole", "well", "hydrant", "block"):
        old, new = ({xy: n for n, xy in places(one, kind).items()} for one in (before, after))
        assert all(new[xy] == name for xy, name in old.items() if xy in new), kind
    assert set(places(before, "water_node")) < set(places(after, "water_node"))
    hydrants = [well for well in after.detailing.wells if well.hydrant]
    assert len({well.hydrant_number for well in hydrants}) == len(hydrants)
    for things in (after.detailing.wells, after.sewers[0].manholes):
        assert len({one.name for one in things}) == len(things)


def test_a_network_with_errors_does_not_lose_its_numbers():
    town = kept(village())
    broken = kept(added(town, "sewer_pipes", line((900, 900), (950, 950))))
    assert broken["kept_numbers"] == town["kept_numbers"]


def test_moving_a_sewers_kept_point_spares_the_water_network():
    def recalled():
        return calculate(Source(ROOT, CRS, tables_of(town), {}, open_raster), recall=recall).design

    town, recall = kept(village()), Recall()
    first = recalled()
    town["kept_numbers"] = [
        (shapely.Point(shape.x + 1, shape.y) if values["kind"] == "sewer_node" else shape, values)
        for shape, values in town["kept_numbers"]
    ]
    second = recalled()
    assert second.water is first.water
    assert second.detailing is first.detailing


def test_the_command_keeps_and_frees(tmp_path, capsys):
    def first_manhole():
        capsys.readouterr()
        run("calc", project, "--json")
        manhole = json.loads(capsys.readouterr().out)["sewer"]["manholes"]["1"]
        return manhole["x"], manhole["y"]

    project = write_project(tmp_path / "a.gpkg", collector())
    run("numbers", project, "keep")
    branch = write_geojson(tmp_path / "b.geojson", [line((600, 700), (600, 0))])
    run("import", project, branch, "--as", "sewer_pipes")
    assert first_manhole() == (0, 0)
    run("numbers", project, "free")
    assert first_manhole() == (600, 700)
    run("import", project, write_geojson(branch, [line((0, 90), (90, 90))]), "--as", "sewer_pipes")
    run("numbers", project, "keep", status=1)
    assert "[loose_pipe]" in capsys.readouterr().err
    assert read_project(project).tables["kept_numbers"] == []


def test_a_format_1_project_gains_the_layer(tmp_path):
    project = shutil.copyfile(ROOT / "tests/data/format-1.gpkg", tmp_path / "a.gpkg")
    assert "kept_numbers" not in read_project(project).tables
    run("numbers", project, "keep")
    kinds = {one.values["kind"] for one in read_project(project).tables["kept_numbers"]}
    assert kinds >= {"water_node", "sewer_node", "manhole", "hydrant"}
