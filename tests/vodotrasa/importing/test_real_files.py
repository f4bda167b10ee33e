"""Files as surveyors, CAD and old GIS programs leave them."""

import math

import ezdxf
import numpy as np
import pyproj
import pytest
import shapely
from osgeo import ogr, osr

from tests.support.projects import CRS, make_project, read_project, run
from tests.support.towns import line
from vodotrasa.project.catalogues import read_catalogues
from vodotrasa.refusal import RefusalError

X, Y = 312_000.0, 5_468_000.0


@pytest.fixture
def project(tmp_path):
    return make_project(tmp_path, {"streets": [line((X - 500, Y - 500), (X + 500, Y + 500))]})


def imported(project, path, layer, *options):
    run("import", project, path, "--as", layer, *options)
    return read_project(project).tables[layer]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Каталог точок\n\nНАЗВА;Х;У;Відмітка, м\nРепер 1;5468000,0;312000,0;101,5\n", "cp1251"),
        ("Имя\tX\tY\tОтметка\nРепер\xa01\t5 468 000\t312 000\t101,5\n", "utf-16"),
        ('name  Northing  Easting  H\n"Репер 1"  5468000  312000  101.5\n', "utf-8"),
        ("name,x,y,z\n,м,м,м\nРепер 1,312000,5468000,101.5\nРазом,312000,5468000,101.5\n", "utf-8"),
    ],
)
def test_a_survey_gives_the_clean_files_point(project, tmp_path, text, encoding):
    (tmp_path / "зйомка 1.txt").write_bytes(text.encode(encoding))
    (point,) = imported(project, tmp_path / "зйомка 1.txt", "spot_heights", "--crs", CRS)
    assert point.geometry.coords[0] == (X, Y)
    assert (point.values["name"], point.values["elevation_m"]) == ("Репер 1", 101.5)


def test_a_feature_named_like_a_total_is_kept(project, tmp_path):
    rows = f"Total,{X},{Y},5\nСума,{X + 50},{Y},7\nРазом,,,12\n"
    for text, names in (
        (rows, ["Total", "Сума"]),
        (rows[: rows.index("Разом")], ["Total", "Сума"] * 2),
    ):
        (tmp_path / "a.csv").write_text("name,x,y,daily_m3\n" + text, encoding="utf-8")
        found = imported(project, tmp_path / "a.csv", "consumers", "--crs", CRS)
        assert [one.values["name"] for one in found] == names


def write_with_gdal(path, wkt, values, crs, *options):
    driver = ogr.GetDriverByName({".shp": "ESRI Shapefile", ".gpkg": "GPKG"}[path.suffix])
    reference, shape = osr.SpatialReference(), ogr.CreateGeometryFromWkt(wkt)
    reference.SetFromUserInput(crs)
    file = driver.CreateDataSource(str(path))
    layer = file.CreateLayer("a", reference, shape.GetGeometryType(), list(options))
    for name in values:
        layer.CreateField(ogr.FieldDefn(name, ogr.OFTString))
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometry(shape)
    for number, value in enumerate(values.values()):
        feature.SetField(number, value)
    layer.CreateFeature(feature)
    file.FlushCache()
    return path


def test_a_bare_shapefile_with_cut_names_text_numbers_and_measures(project, tmp_path, capsys):
    values = {"NAME": "вул. Київська", "diameter_m": "200", "length_m": "120,5"}
    wkt = f"LINESTRING ZM ({X} {Y} 7 0, {X + 100} {Y} 7 100)"
    path = write_with_gdal(tmp_path / "a.shp", wkt, values, CRS, "ENCODING=CP1251")
    for suffix in (".cpg", ".prj"):
        path.with_suffix(suffix).unlink()
    run("import", project, path, "--as", "water_pipes", status=2)
    assert "--crs" in capsys.readouterr().err
    (pipe,) = imported(project, path, "water_pipes", "--crs", CRS)
    found = [pipe.values[name] for name in ("name", "diameter_mm", "length_m")]
    assert found == ["вул. Київська", 200, 120.5]
    assert (pipe.geometry.length, pipe.geometry.has_z) == (100, False)


def test_a_curve_in_a_compound_crs_of_another_zone(project, tmp_path):
    to_utm = pyproj.Transformer.from_crs(CRS, "EPSG:32635", always_xy=True)
    arc = [to_utm.transform(X + x, Y + y) for x, y in ((-100, 0), (0, 100), (100, 0))]
    wkt = f"CIRCULARSTRING ({', '.join(f'{x} {y}' for x, y in arc)})"
    path = write_with_gdal(tmp_path / "a.gpkg", wkt, {}, "EPSG:32635+5705")
    (pipe,) = imported(project, path, "water_pipes")
    assert pipe.geometry.length == pytest.approx(100 * math.pi, rel=1e-3)
    assert pipe.geometry.bounds == pytest.approx((X - 100, Y, X + 100, Y + 100), abs=0.1)


def test_an_old_drawing_in_millimetres_with_arcs_splines_and_blocks(project, tmp_path):
    doc = ezdxf.new("R2000", units=ezdxf.units.MM)
    doc.encoding = "cp1251"
    space, x, y, on = doc.modelspace(), 1000 * X, 1000 * Y, {"layer": "Горизонталі"}
    space.add_arc((x, y, 101_000), 50_000, 0, 180, dxfattribs=on)
    space.add_open_spline([(x + 30_000 * n, y - 9000, 102_000) for n in range(4)], dxfattribs=on)
    doc.blocks.new("B").add_line((0, 0, 3000), (20_000, 0, 3000))
    space.add_blockref("B", (x, y - 20_000, 100_000), on | {"xscale": 2, "rotation": 90})
    space.add_line((x, y), (x + 5000, y), {"layer": "Рамка"})
    doc.saveas(tmp_path / "a.dxf")
    found = imported(
        project, tmp_path / "a.dxf", "contours", "--crs", CRS, "--layer", "горизонталі"
    )
    assert [one.values["elevation_m"] for one in found] == [101, 102, 103]
    lengths = shapely.length([one.geometry for one in found])
    assert lengths == pytest.approx(np.array([50 * math.pi, 90, 40]), rel=1e-3)


def test_a_mass_can_be_typed_where_the_catalogue_has_none(project):
    run("catalogues", project)
    path = project.with_name("town-catalogues") / "pipes_steel.csv"
    source, header, first, *rest = path.read_text(encoding="utf-8-sig").splitlines()
    cells = first.split(";")
    cells[header.split(";").index("mass_kg_m")] = "10,3"
    path.write_text("\n".join([source, header, ";".join(cells), *rest]), encoding="utf-8-sig")
    assert read_catalogues(path.parent)["pipes_steel"].rows[0]["mass_kg_m"] == 10.3


def test_catalogues_come_back_as_they_were_written_even_through_excel(project):
    run("catalogues", project)
    folder = project.with_name("town-catalogues")
    usual = {name: table.rows for name, table in read_catalogues(folder).items()}
    path = folder / "water_pumps.csv"
    text = path.read_text(encoding="utf-8-sig").replace("К50-32-125;yes;12,5", "Мій;так;13,5")
    path.write_bytes(text.encode("cp1251"))
    edited = read_catalogues(folder)["water_pumps"]
    pairs = zip(edited.rows, usual["water_pumps"], strict=True)
    (first,) = (row for row, before in pairs if row != before)
    assert (first["name"], first["flow_m3h"], first["verified"]) == ("Мій", 13.5, False)
    path.write_bytes(text.replace(";2900;", ";2,900;").encode())
    with pytest.raises(RefusalError, match="catalogue_value"):
        read_catalogues(folder)
