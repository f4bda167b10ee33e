import json
import shutil
import sqlite3
from contextlib import closing

import pyogrio
import pytest

from tests.support.projects import (
    CRS,
    KINDS,
    MAIN_SHEETS_ONLY,
    make_project,
    read_project,
    read_results,
    run,
    sheet_kinds,
)
from tests.support.towns import village
from vodotrasa.project.geopackage import read_layer, read_stored_settings
from vodotrasa.project.schema import LAYERS


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "мій проект"
    folder.mkdir()
    return make_project(folder, village())


def execute(project, statement):
    with closing(sqlite3.connect(project)) as database, database:
        database.execute(statement)


def test_a_new_project_has_every_layer_in_its_crs(tmp_path):
    run("new", tmp_path / "a.gpkg", "--crs", CRS)
    for layer in LAYERS:
        assert pyogrio.read_info(tmp_path / "a.gpkg", layer=layer)["crs"] == CRS


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:3395", "EPSG:2263", "nonsense"])
def test_a_crs_that_does_not_measure_metres_is_refused(tmp_path, crs):
    run("new", tmp_path / "a.gpkg", "--crs", crs, status=2)
    assert list(tmp_path.iterdir()) == []


def test_new_never_overwrites(project):
    before = project.read_bytes()
    run("new", project, "--crs", CRS, status=2)
    assert project.read_bytes() == before


def test_settings_are_changed_listed_and_reset(project, capsys):
    run("set", project, "town.frost_depth_m=1,4", "sheets.site=м. Лубни'; DROP TABLE settings")
    capsys.readouterr()
    run("set", project)
    listed = capsys.readouterr().out
    assert "town.frost_depth_m=1.4 " in listed
    assert "water.material=cast_iron " in listed
    run("set", project, "town.frost_depth_m=")
    assert read_stored_settings(project) == {"sheets.site": "м. Лубни'; DROP TABLE settings"}


@pytest.mark.parametrize(
    "change", ["water.materal=pe", "water.material=wood", "demand.alpha=9", "demand.alpha"]
)
def test_one_bad_setting_changes_none(project, change, capsys):
    run("set", project, "demand.storeys=9", change, status=2)
    assert read_stored_settings(project) == {}
    assert change[:10] in capsys.readouterr().err


def test_calc_stores_result_layers_and_leaves_the_input_alone(project, capsys):
    before = read_project(project).tables
    for _ in range(2):
        capsys.readouterr()
        run("calc", project, "--json")
    printed = json.loads(capsys.readouterr().out)
    assert repr(read_project(project).tables) == repr(before)

    stored = {
        (r.values["regime"], r.values["name"]): r.values["flow_ls"]
        for r in read_layer(project, "result_water_pipes")[1]
    }
    regimes = printed["water"]["regimes"]
    assert stored == {(r, n): p["flow_ls"] for r in regimes for n, p in regimes[r]["pipes"].items()}
    assert len(read_layer(project, "result_manholes")[1]) == len(printed["sewer"]["manholes"])


def test_results_hold_the_promised_keys(project):
    run("set", project, "sheets.kinds=plan")
    run("build", project, "-o", project.parent / "out", "--no-pdf")
    found = read_results(project.parent / "out")
    assert list(found["water"]["regimes"]) == ["max", "fire", "transit", "min", "tower", "shut"]
    peak = found["water"]["regimes"]["max"]
    promised = [
        (peak["pipes"], "from to diameter_mm length_m flow_ls velocity_ms headloss_m"),
        (peak["nodes"], "ground_m demand_ls head_m free_head_m required_head_m"),
        (found["sewer"]["pipes"], "from to length_m flow_ls diameter_mm slope filling velocity_ms"),
        (found["sewer"]["pipes"], "invert_start_m invert_end_m ground_start_m ground_end_m"),
    ]
    for items, keys in promised:
        assert set(keys.split()) <= set(next(iter(items.values())))
    assert not (project.parent / "out" / "album.pdf").exists()


def test_what_is_not_a_project_is_refused_untouched(project, tmp_path, capsys):
    run("calc", tmp_path / "absent.gpkg", status=2)
    (tmp_path / "text.gpkg").write_text("not a database")
    run("calc", tmp_path / "text.gpkg", status=1)
    execute(project, "UPDATE vodotrasa SET value = '2'")
    before = project.read_bytes()
    for command in (["calc"], ["set", "demand.storeys=2"]):
        run(command[0], project, *command[1:], status=1)
    assert "newer version" in capsys.readouterr().err
    assert project.read_bytes() == before


def test_a_project_held_open_elsewhere_is_still_updated_in_place(project):
    with closing(sqlite3.connect(project)) as other:
        other.execute("PRAGMA journal_mode = WAL")
        run("calc", project)
        assert other.execute("SELECT count(*) FROM result_water_pipes").fetchone() == (5 * 6,)
        assert other.execute("PRAGMA integrity_check").fetchone() == ("ok",)


def test_an_edited_sheet_and_a_strangers_file_survive_a_rebuild(project):
    out = project.parent / "out"
    run("set", project, MAIN_SHEETS_ONLY)
    run("build", project, "-o", out, "--no-pdf")
    (out / "sheets" / "01-plan.dxf").write_text("a drafter's evening")
    (out / "sheets" / "mine.txt").write_text("mine")
    execute(project, "DELETE FROM sewer_pipes")
    run("build", project, "-o", out, "--no-pdf")
    assert [path.read_text() for path in (out / "kept").iterdir()] == ["a drafter's evening"]
    assert (out / "sheets" / "mine.txt").exists()
    assert sheet_kinds(out) & KINDS == KINDS - {"sewer-profile"}
    numbers = sorted(int(path.name[:2]) for path in out.glob("sheets/*.dxf"))
    assert numbers == list(range(1, len(numbers) + 1))


def test_a_failed_build_sets_the_last_good_sheets_aside(project):
    out = project.parent / "out"
    run("set", project, "sheets.kinds=general-data plan")
    run("build", project, "-o", out, "--no-pdf")
    count = len(list(out.rglob("*.dxf")))
    execute(project, "DELETE FROM spot_heights")
    run("build", project, "-o", out, "--no-pdf", status=1)
    assert sheet_kinds(out) == set()
    assert len(list(out.glob("kept/*.dxf"))) == count


def test_an_output_folder_that_cannot_be_made_is_one_message(project, capsys):
    run("build", project, "-o", project / "out", status=1)
    assert "Could not write" in capsys.readouterr().err


def test_a_moved_project_keeps_its_genplan_and_demo_keeps_edits(demo, tmp_path):
    moved = shutil.copytree(demo, tmp_path / "moved", ignore=shutil.ignore_patterns("out"))
    run("set", moved / "town.gpkg", "sheets.author=Х", "sheets.kinds=plan")
    run("demo", moved, "--no-pdf")
    assert read_stored_settings(moved / "town.gpkg")["sheets.author"] == "Х"
    assert (moved / "out" / "sheets" / "genplan.png").exists()
