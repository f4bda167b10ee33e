import zipfile

import numpy as np
import pyogrio.raw
import pytest
import shapely

from tests.support.projects import CRS, read_project, run
from vodotrasa.importing.words import understood
from vodotrasa.project.schema import layer_fields

POINTS = [(300_020.5, 5_600_010.25, 151.25), (300_025.5, 5_600_110.75, 150.8)]


def imported(project, text, layer, *options, status=0):
    path = project.with_name("a.txt")
    path.write_text(text, encoding="utf-8")
    run("import", project, path, "--as", layer, "--crs", CRS, *options, status=status)
    return read_project(project).tables[layer]


def spots(records):
    return [(*one.geometry.coords[0], one.values["elevation_m"]) for one in records]


@pytest.mark.parametrize(
    ("title", "row", "mark"),
    [
        ("", "{n},{y},{x},{z},zem", "."),
        ("", "{n}, {x}, {y}, {z}, 12", "."),
        ("Зйомка\n\n", "T{n};{y};{x};{z};край дороги", ","),
        ("", "  {n}   {y}  {x} {z}  край дороги", ","),
        ("", "{x}\t{y}\t{z}", "."),
        ("", "{x} {y} {z} 7", "."),
    ],
)
def test_a_survey_with_no_header(empty, title, row, mark):
    rows = (row.format(n=n, x=x, y=y, z=z) for n, (x, y, z) in enumerate(POINTS, 1))
    assert (
        spots(imported(empty, title + "\n".join(rows).replace(".", mark), "spot_heights")) == POINTS
    )


@pytest.mark.parametrize(
    "text", ["1,20.5,10.5\n2,25.5,110.5", "1,20,5,10,5,151,2", "1 2.5 3.5 4.5 5.5"]
)
def test_a_table_in_doubt_is_not_guessed_at(empty, capsys, text):
    imported(empty, text, "spot_heights", status=1)
    assert "--columns" in capsys.readouterr().err


def test_a_faulty_first_point_is_not_taken_for_a_title(empty, capsys):
    text = "300010.5,,150\n" + "".join(f"{x},{y},{z}\n" for x, y, z in POINTS)
    imported(empty, text, "spot_heights", status=1)
    assert "row 1" in capsys.readouterr().err


def test_assigned_columns(empty):
    text = "Відомість\nпік;р;пн;сх;прим\n" + "".join(f"1;{z};{y};{x};a\n" for x, y, z in POINTS)
    imported(empty, text, "spot_heights", "--columns", "name,depth,north,east", status=2)
    assert spots(imported(empty, text, "spot_heights", "--columns=-,z,north,east")) == POINTS


def test_everyday_headers_and_words(empty):
    text = (
        "Найм.;Тип;К-сть, шт.;X;Y\nА;ЗОШ №1;600;5600010;300020\nБ;дитячий садок;90;5600110;300020"
    )
    found = [one.values for one in imported(empty, text, "consumers")]
    assert [(one["name"], one["use"], one["units"]) for one in found] == [
        ("А", "school", 600),
        ("Б", "nursery", 90),
    ]


@pytest.mark.parametrize(
    ("layer", "field", "words", "meant"),
    [
        ("consumers", "use", "лікарня|ЦРЛ|Больница №2", "hospital"),
        ("consumers", "use", "ДНЗ|д/с|детсад|Kindergarten", "nursery"),
        ("consumers", "use", "школа-інтернат|банк|конструкторське бюро", None),
        ("water_pipes", "material", "ПЕ100|ПЭ 80|п/э|ПНД|HDPE", "pe"),
        ("water_pipes", "material", "чуг.|Чавунні|CI", "cast_iron"),
        ("water_pipes", "material", "ВЧШГ|чугун высокопрочный", "ductile_iron"),
        ("water_pipes", "material", "стеклопластик|ст./чуг.", None),
        ("sewer_pipes", "material", "ж/б|з/б", "concrete"),
        ("water_pipes", "diameter_mm", "Ø200|Ду 200|d=200 мм", "200"),
        ("utilities", "kind", "Южная железная дорога|ж/д", "rail"),
    ],
)
def test_words(layer, field, words, meant):
    declared = next(one for one in layer_fields(layer) if one.name == field)
    for word in words.split("|"):
        assert understood(declared, word) == (meant or word)


def test_many_like_errors_are_summed_up(empty, capsys):
    rows = "".join(f"{300_000 + n},5600000,{'цирк' if n else 'тир'}\n" for n in range(1350))
    imported(empty, "east,north,use\n" + rows, "consumers", status=1)
    first, second, rest, _ = capsys.readouterr().err.splitlines()
    assert "тир" in first
    assert "цирк" in second
    assert "1348 more" in rest


def test_gpx_heights_of_waypoints_and_tracks(empty, tmp_path, capsys):
    (tmp_path / "a.gpx").write_text(
        '<?xml version="1.0"?><gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">'
        '<wpt lat="50.5" lon="30"><ele>151.2</ele><time>2020-01-01T10:00:00Z</time></wpt>'
        '<wpt lat="50.501" lon="30"/>'
        '<trk><trkseg><trkpt lat="50.502" lon="30"><ele>149</ele></trkpt></trkseg></trk></gpx>'
    )
    run("import", empty, tmp_path / "a.gpx", "--as", "spot_heights")
    assert [z for *_, z in spots(read_project(empty).tables["spot_heights"])] == [151.2, 149]
    assert "two that differ: 1" in capsys.readouterr().out


@pytest.mark.parametrize("suffix", ["kml", "kmz", "tab", "mif"])
def test_kml_and_mapinfo(empty, tmp_path, suffix):
    path = tmp_path / f"a.{suffix.replace('kmz', 'kml')}"
    pyogrio.raw.write(
        path,
        np.array([shapely.LineString([(30, 50.5), (30, 50.501)]).wkb], object),
        [np.array(["Main"], object)],
        ["name"],
        geometry_type="LineString",
        crs="EPSG:4326",
        driver="KML" if suffix.startswith("km") else "MapInfo File",
    )
    if suffix == "kmz":
        with zipfile.ZipFile(tmp_path / "a.kmz", "w") as pack:
            pack.write(path, "doc.kml")
    run("import", empty, path.with_suffix(f".{suffix}"), "--as", "streets")
    (street,) = read_project(empty).tables["streets"]
    assert (street.values["name"], round(street.geometry.length)) == ("Main", 111)
