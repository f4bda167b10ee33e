import json
import zipfile

import docx
import pytest

from tests.support.projects import CRS, read_project, run, tables_of, write_project
from tests.support.towns import line, plane, point
from vodotrasa.project import geopackage
from vodotrasa.refusal import RefusalError
from vodotrasa.variants.files import forget_variant, listed_variants, save_variant, share_prices


@pytest.fixture
def project(tmp_path):
    """A sewer of 200 m in Ø200, and its variant `широкий` in Ø400."""
    layers = {
        "spot_heights": plane(east=-0.01),
        "sewer_pipes": [line((0, 0), (200, 0))],
        "sewer_nodes": [point(0, 0, inflow_ls=12), point(200, 0, kind="outfall")],
    }
    path = write_project(tmp_path / "town.gpkg", layers)
    wide = tables_of({"pipes": [line((0, 0), (200, 0), diameter_mm=400)]})["pipes"]
    geopackage.replace_features(save_variant(geopackage, path, "широкий"), "sewer_pipes", wide, CRS)
    return path


def compared(capsys, *projects, status=0):
    capsys.readouterr()
    run("compare", *projects, "--json", status=status)
    return json.loads(capsys.readouterr().out)


def family(project):
    return [path.stem for path in listed_variants(project, read_project(project).settings)]


def test_variants_are_set_side_by_side_and_no_file_is_changed(project, capsys):
    wide = project.with_name("широкий.gpkg")
    before = [path.read_bytes() for path in (project, wide)]
    found = compared(capsys, wide, project)
    sizes = [one["networks"]["sewer"]["lengths_by_diameter_m"] for one in found["variants"]]
    assert (sizes, found["cheapest"]) == ([{"400": 200}, {"200": 200}], "town")
    assert compared(capsys, project)["variants"] == found["variants"][::-1]
    assert [path.read_bytes() for path in (project, wide)] == before
    for language, word in (("uk", "прикладами"), ("ru", "примерам"), ("en", "example prices")):
        run("compare", project, "--lang", language)
        assert word in capsys.readouterr().out


def test_every_variant_knows_the_others(project):
    third = save_variant(geopackage, project, "v 3.1")
    wide = project.with_name("широкий.gpkg")
    assert (family(third), family(wide)) == (["town", "широкий"], ["town", "v 3.1"])
    forget_variant(geopackage, third, wide)
    assert (family(third), family(project), wide.exists()) == (["town"], ["v 3.1"], True)


@pytest.mark.parametrize("name", ["", "a/b", "..", "a|b", "CON", "x" * 61, "town", "широкий"])
def test_a_bad_or_taken_name_is_refused(project, name):
    with pytest.raises(RefusalError):
        save_variant(geopackage, project, name)
    assert family(project) == ["широкий"]


def test_prices_are_examples_until_those_used_are_set(project, capsys):
    before = compared(capsys, project)["variants"][0]
    run("catalogues", project)
    run("set", project, "prices.currency=EUR")
    folder = project.with_name("town-catalogues")
    for name, old, new in (("pipe", "200;2900;1500", "200;2900;1600"), ("work", ";no", ";yes")):
        path = folder / f"{name}_prices.csv"
        path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))
    found = compared(capsys, project)
    own = found["variants"][0]
    assert own["building_cost"] - before["building_cost"] == pytest.approx(200 * 100)
    assert (own["currency"], own["example_prices"], found["cheapest"]) == ("EUR", [], None)
    share_prices(geopackage, project)
    found = compared(capsys, project)
    assert (found["variants"][1]["example_prices"], found["cheapest"]) == (["pipe_prices"], "town")


def test_a_variant_with_errors_or_lost_is_named_and_not_costed(project, capsys):
    wide = project.with_name("широкий.gpkg")
    geopackage.replace_features(wide, "sewer_nodes", [], CRS)
    found = compared(capsys, project, wide, project.with_name("lost.gpkg"), status=1)
    assert (found["variants"][1]["building_cost"], found["cheapest"]) == (None, None)
    assert "lost.gpkg" in found["unread"][0]["message"]
    run("compare", project, status=1)
    assert "has errors" in capsys.readouterr().out


def test_pack_takes_the_variants_and_their_own_links(project, tmp_path, capsys):
    run("catalogues", project.with_name("широкий.gpkg"))
    run("pack", project, "-o", tmp_path / "all.zip")
    with zipfile.ZipFile(tmp_path / "all.zip") as pack:
        pack.extractall(tmp_path / "far")
    here, there = (compared(capsys, one) for one in (project, tmp_path / "far" / "town.gpkg"))
    assert [one["reduced_cost"] for one in there["variants"]] == [
        one["reduced_cost"] for one in here["variants"]
    ]


def test_the_note_has_the_chapter(project, tmp_path):
    run("set", project, "sheets.kinds=specification")
    run("build", project, "-o", tmp_path / "out", "--no-pdf", "--lang", "en")
    note = docx.Document(tmp_path / "out" / "note.docx")
    assert "“town” has the least reduced cost." in [one.text for one in note.paragraphs]
    headers = [[cell.text for cell in table.rows[0].cells] for table in note.tables]
    assert ["Figure", "town", "широкий"] in headers
