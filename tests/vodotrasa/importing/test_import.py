import ezdxf
import numpy as np
import openpyxl
import pyogrio.raw
import pyproj
import pytest
import rasterio
import shapely

from tests.support.projects import CRS, make_project, read_project, read_results, run, write_geojson
from tests.support.towns import line, point, village
from vodotrasa.project.geopackage import read_stored_settings

X, Y = 312_000.0, 5_468_000.0


@pytest.fixture
def project(tmp_path):
    return make_project(tmp_path, {})


def held(project, layer, field):
    records = read_project(project).tables[layer]
    return [
        (shapely.get_coordinates(r.geometry)[0].round(2).tolist(), r.values[field]) for r in records
    ]


@pytest.mark.parametrize("name", ["pipes.shp", "pipes.gpkg", "pipes.geojson"])
def test_features_are_reprojected_and_fields_of_the_same_name_carry_over(project, tmp_path, name):
    to_degrees = pyproj.Transformer.from_crs(CRS, "EPSG:4326", always_xy=True)
    pipe = shapely.LineString([to_degrees.transform(X, Y), to_degrees.transform(X + 100, Y)])
    columns = [np.array(["Магістраль"], object), np.array(["150"], object), np.array([7])]
    pyogrio.raw.write(
        tmp_path / name,
        np.array([pipe.wkb], object),
        columns,
        ["NAME", "length_m", "other"],
        geometry_type="LineString",
        crs="EPSG:4326",
        encoding="UTF-8",
    )
    run("import", project, tmp_path / name, "--as", "water_pipes")
    ((start, label),) = held(project, "water_pipes", "name")
    assert (start, label) == (pytest.approx([X, Y], abs=0.02), "Магістраль")
    assert held(project, "water_pipes", "length_m")[0][1] == 150


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("x,y,elevation_m\n312000,5468000,101.5\n", "utf-8"),
        ("Відомість\r\n\r\nX;Y;H\r\n312 000,0;5468000;101,5\r\n;;\r\n", "utf-8-sig"),
        ("x\ty\tz\n312000\t5468000\t101.5\n", "utf-16"),
        ('wkt,name\n"POINT Z (312000 5468000 101.5)",a\n', "utf-8"),
    ],
)
def test_tables_as_people_save_them(project, tmp_path, text, encoding):
    (tmp_path / "survey.csv").write_bytes(text.encode(encoding))
    run("import", project, tmp_path / "survey.csv", "--as", "spot_heights", "--crs", CRS)
    assert held(project, "spot_heights", "elevation_m") == [([X, Y], 101.5)]


@pytest.mark.parametrize("has_title", [True, False])
def test_a_workbook(project, tmp_path, has_title):
    book = openpyxl.Workbook()
    for row in (["Споживачі"], ["name", "X", "Y", "population"], ["=A1", X, Y + 0.25, 1200]):
        book.active.append(row)
    book.active["A3"].data_type = "s"
    if not has_title:
        book.active.delete_rows(1)
        book.create_sheet("Read me", 0).append(["Перепис"])
    book.save(tmp_path / "people.xlsx")
    run("import", project, tmp_path / "people.xlsx", "--as", "consumers", "--crs", CRS)
    assert held(project, "consumers", "population") == [([X, Y + 0.25], 1200)]
    assert held(project, "consumers", "name")[0][1] == "=A1"


def test_a_drawing_gives_contours_by_z_and_blocks_from_closed_lines(project, tmp_path):
    doc = ezdxf.new()
    space = doc.modelspace()
    space.add_lwpolyline([(X, Y), (X + 90, Y)], dxfattribs={"elevation": 104, "layer": "RELIEF"})
    space.add_lwpolyline([(X, Y), (X + 50, Y), (X, Y + 40)], close=True, dxfattribs={"layer": "B"})
    space.add_text("104", dxfattribs={"layer": "RELIEF"})
    doc.saveas(tmp_path / "plan.dxf")
    run("import", project, tmp_path / "plan.dxf", "--as", "contours", "--crs", CRS, status=1)
    run(
        "import",
        project,
        tmp_path / "plan.dxf",
        "--as",
        "contours",
        "--crs",
        CRS,
        "--layer",
        "RELIEF",
    )
    run("import", project, tmp_path / "plan.dxf", "--as", "blocks", "--crs", CRS)
    assert held(project, "contours", "elevation_m") == [([X, Y], 104)]
    assert [r.geometry.area for r in read_project(project).tables["blocks"]] == [1000]


@pytest.mark.parametrize(
    ("content", "arguments", "status", "told"),
    [
        (b"x,y,z\n1,2,3\n", [], 2, "--crs"),
        (b"x,y,z\n312000,5468000,3\n", ["--crs", "EPSG:4326"], 2, "impossible"),
        (b"a,b\n1,2\n", ["--crs", CRS], 1, "Name the columns"),
        (b"x,y,z\n1,2,3\n1,,3\n", ["--crs", CRS], 1, "row 3"),
        (b"x,y,z\n1,2,101,5\n", ["--crs", CRS], 1, "row 2"),
        (b"x,y,z\n1,2,3\n4,5,high\n", ["--crs", CRS], 1, "#3"),
        (b"x,y,z\n1,2,3\n4,5,-9999\n", ["--crs", CRS], 1, "-9999"),
        ("x,y,z,name\n1,2,3,São João\n".encode("cp1252"), ["--crs", CRS], 1, "--encoding"),
        (b"x;y;z\n1,5;2;1.234\n", ["--crs", CRS], 1, "thousands"),
        (b"x,y,z,h\n1,2,3,4\n", ["--crs", CRS], 1, '"z", "h"'),
    ],
)
def test_a_bad_table_imports_nothing_and_says_why(
    project, tmp_path, capsys, content, arguments, status, told
):
    (tmp_path / "bad.csv").write_bytes(content)
    before = project.read_bytes()
    run("import", project, tmp_path / "bad.csv", "--as", "spot_heights", *arguments, status=status)
    assert told in capsys.readouterr().err
    assert project.read_bytes() == before


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.dxf", "a.xlsx", "a.geojson"])
@pytest.mark.parametrize("role", ["streets", "terrain"])
def test_an_unreadable_file_is_one_message(project, tmp_path, capsys, name, role):
    (tmp_path / name).write_bytes(b"\x00\x01 rubbish")
    run("import", project, tmp_path / name, "--as", role, "--crs", CRS, status=1)
    assert name in capsys.readouterr().err


def test_the_wrong_shape_and_a_far_place_are_told(project, tmp_path, capsys):
    mixed = write_geojson(tmp_path / "a.geojson", [line((X, Y), (X + 9, Y)), point(Y, X)])
    run("import", project, mixed, "--as", "districts", status=1)
    run("import", project, mixed, "--as", "streets")
    run("import", project, mixed, "--as", "consumers")
    printed = capsys.readouterr().out
    assert "not lines: 1" in printed
    assert "x is the easting" in printed


def test_a_dem_is_linked_by_a_relative_path_and_gives_the_ground(tmp_path):
    project = make_project(tmp_path, {**village(), "spot_heights": []}, "sheets.kinds=plan")
    (tmp_path / "maps").mkdir()
    rows = np.arange(400)[:, None] + np.zeros(400)
    profile = {"width": 400, "height": 400, "count": 1, "dtype": "float32"}
    placing = rasterio.Affine(50, 0, -10_000, 0, -50, 10_000)
    with rasterio.open(
        tmp_path / "maps/dem.tif", "w", "GTiff", transform=placing, **profile
    ) as dem:
        dem.write(100 + 0.01 * (10_000 - 50 * (rows + 0.5)), 1)
    run("import", project, tmp_path / "maps/dem.tif", "--as", "terrain", status=2)
    run("import", project, tmp_path / "maps/dem.tif", "--as", "terrain", "--crs", CRS)
    assert read_stored_settings(project)["files.terrain"] == "maps/dem.tif"
    run("build", project, "-o", tmp_path / "out", "--no-pdf")
    for node in read_results(tmp_path / "out")["water"]["regimes"]["max"]["nodes"].values():
        assert node["ground_m"] == pytest.approx(100 + 0.01 * node["y"])

    (tmp_path / "maps/dem.tif").unlink()
    run("build", project, "-o", tmp_path / "out", "--no-pdf", status=1)
    assert read_results(tmp_path / "out")["problems"][0]["code"] == "terrain_unreadable"
