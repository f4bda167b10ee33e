"""A project sent to someone else, and one that QGIS holds open."""

import shutil
import sqlite3
import zipfile
from contextlib import closing, contextmanager

import numpy as np
import pytest
from PIL import Image

from tests.support.projects import CRS, read_project, run, write_geojson, write_project
from tests.support.towns import line, village
from vodotrasa.pipeline import calculate, terrain_of
from vodotrasa.project import geopackage, packing

MOSAIC = """<VRTDataset rasterXSize="20" rasterYSize="20">
<GeoTransform>-1000, 100, 0, 1000, 0, -100</GeoTransform>
<VRTRasterBand dataType="Float32" band="1"><SimpleSource>
<SourceFilename relativeToVRT="0">{}</SourceFilename><SourceBand>1</SourceBand>
</SimpleSource></VRTRasterBand></VRTDataset>"""


def write_raster(path, level_m, world_suffix=".tfw"):
    """Level ground, 2 km square about the origin, placed by a world file alone."""
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(np.full((20, 20), level_m, np.uint8)).save(path)
    path.with_suffix(world_suffix).write_text("100\n0\n0\n-100\n-950\n950\n")
    return path


@pytest.fixture
def project(tmp_path):
    path = tmp_path / "sender" / "мій проєкт" / "місто [1] #{a}?%20.gpkg"
    return write_project(path, village() | {"spot_heights": []})


@contextmanager
def held_open(project):
    """As QGIS holds it while layers are being edited."""
    with closing(sqlite3.connect(project)) as database:
        database.execute("PRAGMA journal_mode=WAL")
        database.execute("SELECT * FROM settings").fetchall()
        yield database


def unpacked(project, tmp_path, status=0):
    run("pack", project, "-o", tmp_path / "sent.zip", status=status)
    with zipfile.ZipFile(tmp_path / "sent.zip") as pack:
        pack.extractall(tmp_path / "recipient")
        return tmp_path / "recipient" / project.name, set(pack.namelist())


def test_linked_files_from_anywhere_travel_with_their_side_files(project, tmp_path):
    sender = tmp_path / "sender"
    dem = write_raster(sender / "survey" / "план [a].tif", 120, ".TFW")
    genplan = write_raster(sender / "scans" / "план [a].tif", 7, ".wld")
    for name in ("план [a].prj", "план [a].docx", "план a.tfw"):
        dem.with_name(name).touch()
    genplan.with_name("план [a].tif.aux.xml").write_text("<PAMDataset/>")
    (project.parent / "linked-1").mkdir()
    (project.parent / "linked-1" / "base.dxf").touch()
    (sender / "office").mkdir()
    run("import", project, dem, "--as", "terrain", "--crs", CRS)
    run("import", project, genplan, "--as", "genplan", "--crs", CRS)
    run("set", project, "files.drawing=linked-1/base.dxf", f"files.catalogues={sender / 'office'}")
    run("catalogues", project)
    links, sent = read_project(project).settings, calculate(read_project(project))

    copy, names = unpacked(project, tmp_path)
    assert read_project(project).settings == links
    shutil.rmtree(sender)
    assert {name for name in names if not name.endswith(".csv")} == {
        project.name,
        "linked-1/base.dxf",
        *(f"linked-2/план [a].{suffix}" for suffix in ("tif", "TFW", "prj")),
        *(f"linked-3/план [a].{suffix}" for suffix in ("tif", "wld", "tif.aux.xml")),
        "linked-4/",
    }
    assert "linked-4/cad_layers.csv" in names
    received = calculate(read_project(copy))
    assert {node.ground_m for node in received.design.water.graph.nodes} == {120}
    assert received.design.problems == sent.design.problems
    assert received.design.sewers[0].manholes == sent.design.sewers[0].manholes
    assert received.genplan.picture.transform == sent.genplan.picture.transform


def test_a_mosaic_takes_its_tiles_along(project, tmp_path):
    tile = write_raster(tmp_path / "sender" / "tiles" / "n49.tif", 133)
    mosaic = tmp_path / "sender" / "dem.vrt"
    mosaic.write_text(MOSAIC.format(tile))
    run("import", project, mosaic, "--as", "terrain", "--crs", CRS)
    copy, _ = unpacked(project, tmp_path)
    shutil.rmtree(tmp_path / "sender")
    assert terrain_of(read_project(copy)).heights_m([(0, 0)]) == pytest.approx([133])


def test_a_missing_file_is_told_and_the_rest_is_packed(project, tmp_path, capsys):
    run("set", project, "files.terrain=../gone.tif")
    copy, names = unpacked(project, tmp_path, status=1)
    assert "../gone.tif was not found" in capsys.readouterr().err
    assert (names, read_project(copy).settings) == (
        {project.name},
        {"files.terrain": "../gone.tif"},
    )


def test_what_is_saved_in_the_wal_file_is_packed_and_what_is_unsaved_is_not(project, tmp_path):
    with held_open(project) as qgis:
        with qgis:
            qgis.execute("INSERT INTO settings (key, value) VALUES ('sheets.code', 'SAVED')")
        qgis.execute("UPDATE settings SET value = 'UNSAVED'")
        copy, names = unpacked(project, tmp_path)
    assert names == {project.name}
    assert copy.read_bytes()[18:20] == b"\1\1"  # SQLite's header holds 2 here for WAL
    assert read_project(copy).settings == {"sheets.code": "SAVED"}


def test_a_failure_leaves_the_earlier_zip_whole(project, tmp_path, monkeypatch):
    def fill_up(_):
        raise OSError("No space left on device")

    (tmp_path / "sent.zip").write_text("earlier")
    monkeypatch.setattr(packing.os, "fsync", fill_up)
    run("pack", project, "-o", tmp_path / "sent.zip", status=1)
    run("pack", project, "-o", project, status=2)
    assert (tmp_path / "sent.zip").read_text() == "earlier"
    assert {path.name for path in tmp_path.iterdir()} == {"sender", "sent.zip"}


def test_each_command_leaves_its_work_in_the_one_file(project, tmp_path):
    def copied():
        return shutil.copyfile(project, tmp_path / "copy.gpkg")

    streets = write_geojson(tmp_path / "a.geojson", [line((0, 0), (9, 9))])
    with held_open(project):
        run("set", project, "sheets.code=NEW")
        assert geopackage.read_stored_settings(copied()) == {"sheets.code": "NEW"}
        geopackage.append_features(
            project, {"streets": geopackage.read_layer(streets, "a")[1]}, CRS
        )
        assert project.with_name(project.name + "-wal").stat().st_size == 0
        assert len(read_project(copied()).tables["streets"]) == 1
