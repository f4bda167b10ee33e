"""A project of each released format. Those files are never written again."""

import shutil
import sqlite3
from contextlib import closing

from hydraulics.problems import Report
from tests.support.projects import ROOT, read_project, read_results, run, sheet_kinds, write_geojson
from tests.support.towns import codes
from vodotrasa.pipeline import calculate, read_inputs


def test_format_1_opens_whole(tmp_path):
    project = shutil.copyfile(ROOT / "tests/data/format-1.gpkg", tmp_path / "a.gpkg")
    report = Report()
    settings, layers, _ = read_inputs(read_project(project), report)
    assert report.problems == []
    with closing(sqlite3.connect(project)) as database:
        names = database.execute("SELECT table_name FROM gpkg_geometry_columns").fetchall()
        for (name,) in (row for row in names if not row[0].startswith("result_")):
            cursor = database.execute(f"SELECT * FROM {name}")
            fields = [column[0] for column in cursor.description]
            for feature, row in zip(getattr(layers, name), cursor, strict=True):
                for field, value in zip(fields, row, strict=True):
                    assert field == "geom" or value is None or getattr(feature, field) == value
    assert (settings.sheets.site, settings.design.town.frost_depth_m) == ("Вигадане селище", 1.4)

    run("build", project, "-o", tmp_path / "out", "--no-pdf")
    found = read_results(tmp_path / "out")
    assert codes(found, "error") == set()
    assert sheet_kinds(tmp_path / "out") == {"plan", "sewer-profile"}
    main = found["water"]["regimes"]["max"]["pipes"]["Водовід"]
    assert (main["lines"], main["diameter_mm"], found["water"]["tower"]["height_m"]) == (2, 250, 20)
    assert found["sewer"]["pipes"]["Бічний"]["slope"] == 0.012


def test_format_1_has_no_storm_sewers_until_they_are_added(tmp_path):
    project = shutil.copyfile(ROOT / "tests/data/format-1.gpkg", tmp_path / "a.gpkg")
    assert calculate(read_project(project)).design.storm is None
    run("set", project, "storm.q20=90", "storm.n=0,7")
    run("route", project, "storm")
    assert calculate(read_project(project)).design.storm.area_ha > 0


def test_an_import_into_format_1_keeps_the_newer_fields(tmp_path):
    project = shutil.copyfile(ROOT / "tests/data/format-1.gpkg", tmp_path / "a.gpkg")
    with closing(sqlite3.connect(project)) as database, database:
        database.execute("ALTER TABLE consumers ADD COLUMN Owner TEXT")  # a user's own
    _, before, _ = read_inputs(read_project(project), Report())
    assert {(one.shift_workers, one.shower_share) for one in before.consumers} == {(None, None)}
    plant = before.consumers[0].geometry, {"shift_workers": "100; 80", "fire_ls": 20}
    crs = read_project(project).crs
    run("import", project, write_geojson(tmp_path / "a.geojson", [plant], crs), "--as", "consumers")
    _, after, _ = read_inputs(read_project(project), Report())
    assert after.consumers[:-1] == before.consumers
    assert (after.consumers[-1].shift_workers, after.consumers[-1].fire_ls) == ("100; 80", 20)
