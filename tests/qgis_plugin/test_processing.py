"""The algorithms under qgis_process, with no window."""

import json
import shutil
import zipfile

import pytest

from tests.support.plans import draw_plan
from tests.support.projects import (
    KINDS,
    MAIN_SHEETS_ONLY,
    ROOT,
    make_project,
    read_project,
    read_results,
    run,
    sheet_kinds,
    write_geojson,
    write_project,
)
from tests.support.qgis import launch
from tests.support.towns import line, village
from vodotrasa.tracing.scan import save_placed

pytestmark = pytest.mark.xdist_group("processing")


@pytest.fixture(scope="module")
def process(plugin_zip, tmp_path_factory):
    home = tmp_path_factory.mktemp("process")
    with zipfile.ZipFile(plugin_zip) as archive:
        archive.extractall(home / "profiles" / "default" / "python" / "plugins")
    # Debian 12's wrapper script adds an option that the program does not know.
    program = "qgis_process.bin" if shutil.which("qgis_process.bin") else "qgis_process"
    command = "env", "QT_QPA_PLATFORM=offscreen", program
    enabled = launch(home, *command, "plugins", "enable", "vodotrasa_plugin")
    assert enabled.returncode == 0, enabled.stdout + enabled.stderr

    def call(algorithm, **parameters):
        pairs = (f"{name}={value}" for name, value in parameters.items())
        return launch(home, *command, "run", f"vodotrasa:{algorithm}", "--json", "--", *pairs)

    return call


def outputs(done):
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout)["results"]


def test_import_route_calculate_and_export_agree_with_the_command_line(process, tmp_path):
    project = make_project(tmp_path, village() | {"sewer_pipes": []}, MAIN_SHEETS_ONLY)
    streets = [line((x, -200), (x, 400)) for x in (0, 200, 400, 600)]
    streets += [line((0, y), (600, y)) for y in (0, 200, 400)]
    streets_file = write_geojson(tmp_path / "вулиці.geojson", streets)
    outputs(process("import", PROJECT=project, INPUT=streets_file, LAYER="streets"))
    outputs(process("route", PROJECT=project, NETWORK="sewer"))
    tables = read_project(project).tables
    assert len(tables["streets"]) == 7
    assert tables["sewer_pipes"]
    warnings = outputs(process("calculate", PROJECT=project))["WARNINGS"]
    album = tmp_path / "альбом 1"
    outputs(process("export", PROJECT=project, OUTPUT=album, LANGUAGE="ru", PDF="false"))
    assert sheet_kinds(album) >= KINDS
    assert not (album / "album.pdf").exists()

    run("build", project, "-o", tmp_path / "cli", "--no-pdf", "--lang", "ru")
    found = read_results(tmp_path / "cli")
    assert read_results(album) == found
    assert warnings == sum(problem["severity"] == "warning" for problem in found["problems"])


def test_an_import_into_format_1_keeps_the_newer_fields(process, tmp_path):
    project = shutil.copyfile(ROOT / "tests/data/format-1.gpkg", tmp_path / "a.gpkg")
    before = read_project(project)
    plant = before.tables["consumers"][0].geometry, {"shift_workers": "100; 80", "fire_ls": 20}
    plants = write_geojson(tmp_path / "a.geojson", [plant], before.crs)
    outputs(process("import", PROJECT=project, INPUT=plants, LAYER="consumers"))
    *older, added = (record.values for record in read_project(project).tables["consumers"])
    assert {values["shift_workers"] for values in older} == {None}
    assert (added["shift_workers"], added["fire_ls"]) == ("100; 80", 20)


def test_trace_reads_the_blocks_at_its_points(process, tmp_path):
    plan, project = draw_plan("filled", 1), write_project(tmp_path / "town.gpkg", {})
    genplan = save_placed(plan.image, plan.picture().placement, project)
    run("set", project, f"files.genplan={genplan.name}")
    at = ";".join("{},{}".format(*block.centroid.coords[0]) for block in plan.blocks[1:3])
    outputs(process("trace", PROJECT=project, LAYER="blocks", AT=at))
    areas_m2 = [record.geometry.area for record in read_project(project).tables["blocks"]]
    assert areas_m2 == pytest.approx([block.area for block in plan.blocks[1:3]], rel=0.03)


def test_a_project_with_errors_fails_the_algorithm(process, tmp_path):
    done = process("calculate", PROJECT=make_project(tmp_path, village() | {"sewer_nodes": []}))
    assert done.returncode == 1
    assert "no_outfall" in done.stdout + done.stderr
    assert "Traceback" not in done.stdout + done.stderr


def test_compare_names_the_cheaper_of_two_projects(process, tmp_path):
    layers = village() | {"water_pipes": [], "water_nodes": []}
    narrow, wide = (
        write_project(tmp_path / f"{name}.gpkg", layers) for name in ("вузький", "wide")
    )
    run("set", wide, "sewer.min_diameter_mm=400")
    found = outputs(process("compare", PROJECT=wide, OTHERS=narrow, OUTPUT=tmp_path / "a.json"))
    assert found["CHEAPEST"] == "вузький"
    assert len(json.loads((tmp_path / "a.json").read_text(encoding="utf-8"))["variants"]) == 2
