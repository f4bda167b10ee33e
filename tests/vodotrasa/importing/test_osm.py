import gzip

import pytest

from tests.support.osm import X, Y, write_pbf, write_xml
from tests.support.projects import read_project, run, write_geojson
from tests.support.towns import area


def people(project):
    return sorted(one.values["population"] for one in read_project(project).tables["consumers"])


@pytest.mark.parametrize("style", ["overpass", "inline", "josm", "gzip", "pbf"])
def test_the_tags_decide(empty, tmp_path, capsys, style):
    path = (
        write_pbf(tmp_path / "a.osm.pbf")
        if style == "pbf"
        else write_xml(tmp_path / "a.osm", style)
    )
    if style == "gzip":
        path.write_bytes(gzip.compress(path.read_bytes()))
    run("import", empty, path, "--as", "osm")
    tables = read_project(empty).tables
    streets = [(one.values["name"], round(one.geometry.length)) for one in tables["streets"]]
    assert streets == [('вул. "Садова"', 400), (None, 120)]
    river, rail = tables["utilities"]
    assert (river.values["kind"], river.values["width_m"], rail.values["kind"]) == (
        "river",
        12,
        "rail",
    )
    assert river.geometry.length == pytest.approx(530 + 2 * 2000, abs=10)
    assert people(empty) == pytest.approx([70 / 35, 6300 / 35, 8400 / 35], rel=0.005)
    assert "barrier=fence (1)" in capsys.readouterr().out


def test_a_given_total_is_shared_by_floor_area_and_nothing_comes_twice(empty, tmp_path):
    path = write_xml(tmp_path / "a.osm")
    for _ in range(2):
        run("import", empty, path, "--as", "osm", "--population", "1477")
    assert people(empty) == pytest.approx([7, 630, 840], abs=0.02)
    assert len(read_project(empty).tables["streets"]) == 2


def test_a_peopled_district_is_not_counted_twice(empty, tmp_path):
    district = area(X - 10, Y + 90, X + 60, Y + 150, population=500)
    run("import", empty, write_geojson(tmp_path / "d.geojson", [district]), "--as", "districts")
    run("import", empty, write_xml(tmp_path / "a.osm"), "--as", "consumers")
    assert people(empty) == pytest.approx([2, 180], abs=0.02)
    assert not read_project(empty).tables["streets"]


@pytest.mark.parametrize("write", [write_xml, write_pbf])
def test_a_broken_download_adds_nothing(empty, tmp_path, write):
    path = write(tmp_path / "a.osm")
    path.write_bytes(path.read_bytes()[:-40])
    run("import", empty, path, "--as", "osm", status=1)
    assert not read_project(empty).tables["streets"]


def test_an_extract_far_from_the_zone_names_a_better_one(tmp_path, capsys):
    run("new", tmp_path / "a.gpkg", "--crs", "EPSG:32630")
    run("import", tmp_path / "a.gpkg", write_xml(tmp_path / "a.osm"), "--as", "osm", status=1)
    assert "EPSG:6384" in capsys.readouterr().err
