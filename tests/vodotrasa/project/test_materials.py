"""A water and a sewer material that an office adds, with no change of code."""

import math
import zipfile

import ezdxf
import pytest

from hydraulics.inputs.norms import built_in_norms
from styles.wording import Wording
from tests.support.materials import GRP, PP, add_materials
from tests.support.projects import (
    read_results,
    read_sheet,
    run,
    texts_of,
    write_geojson,
    write_project,
)
from tests.support.towns import line, village
from vodotrasa.project.catalogues import read_catalogues, write_catalogues
from vodotrasa.project.materials import naming_materials
from vodotrasa.project.schema import layer_fields, parse_value
from vodotrasa.refusal import RefusalError


def test_added_materials_are_set_designed_with_and_printed(tmp_path):
    town = village()
    town["water_pipes"][0] = line((-200, 0), (0, 0), name="feed", material="grp", diameter_mm=200)
    town["sewer_pipes"][0] = line((200, 380), (200, -200), material="Поліпропілен")
    project, out = write_project(tmp_path / "town.gpkg", town), tmp_path / "out"
    run("set", project, "water.material=grp", status=2)
    add_materials(tmp_path / "office", GRP, PP)
    run("set", project, "water.material=grp", "sewer.material=pp", "files.catalogues=office")
    run("set", project, "water.material=pp", status=2)
    branch = write_geojson(
        tmp_path / "branch.geojson", [line((-200, 0), (-200, 90), material="grp")]
    )
    run("import", project, branch, "--as", "water_pipes")
    run("set", project, "sheets.kinds=specification sewer-profile ring-detailing")
    run("build", project, "-o", out, "--lang", "en", "--no-pdf")

    found = read_results(out)
    assert {pipe["material"] for pipe in found["sewer"]["pipes"].values()} == {"pp"}
    assert "pipe_materials.csv, pipes_grp.csv" in found["unverified_sources"]
    feed = next(iter(found["water"]["regimes"].values()))["pipes"]["feed"]
    speed_ms = abs(feed["flow_ls"]) / 1000 / (math.pi * 0.2**2 / 4)
    loss_m = 200 * 0.0007 * speed_ms**1.75 / 0.2**1.25
    assert abs(feed["headloss_m"]) == pytest.approx(loss_m, abs=0.002)

    sheets = map(ezdxf.readfile, out.glob("sheets/*-specification*.dxf"))
    specification = " ".join(text for sheet in sheets for text in texts_of(sheet))
    for words in ("Glass pipe Ø200", "Office 7", "Ribbed pipe Ø200", "Welded steel flange"):
        assert words in specification
    assert "≈7.38" in specification  # π · 0.206 · 0.006 · 1900 kg in a metre of Ø200
    assert "Ribbed pipe" in " ".join(texts_of(read_sheet(out, "sewer-profile")))
    assert "Glass pipe" in " ".join(texts_of(read_sheet(out, "ring-detailing")))
    with zipfile.ZipFile(next(out.glob("*.docx"))) as note:
        text = note.read("word/document.xml").decode()
    assert "glass {fibre}" in text
    assert "polypropylene" in text


def test_each_network_offers_its_own_and_other_projects_do_not(tmp_path):
    norms = read_catalogues(add_materials(tmp_path, GRP, PP))
    water, sewer = (
        next(field for field in layer_fields(layer, norms) if field.name == "material")
        for layer in ("water_pipes", "sewer_pipes")
    )
    assert (water.choices[-2:], sewer.choices[-2:]) == (("concrete", "grp"), ("pvc", "pp"))
    assert parse_value(water, "Стеклопластик") == "grp"
    assert Wording(naming_materials("uk", norms))("choice.grp") == "склопластик"
    with pytest.raises(KeyError):
        Wording("uk")("choice.grp")


@pytest.mark.parametrize(
    ("row", "code"),
    [
        (GRP, "material_sizes"),
        (GRP | {"k": ""}, "material_columns"),
        (GRP | {"rough_from_ms": 1}, "material_columns"),
        (GRP | {"joint": "glue"}, "catalogue_value"),
        (PP | {"sewer_order": ""}, "material_columns"),
        (PP | {"name_ru": ""}, "catalogue_value"),
        *((PP | {"material": key}, "material_key") for key in ("clay", "pvc", "../pp")),
    ],
)
def test_a_faulty_material_is_refused(tmp_path, row, code):
    with pytest.raises(RefusalError, match=code):
        read_catalogues(add_materials(tmp_path, row, sizes=None))


def test_an_untouched_folder_gives_the_built_in_tables(tmp_path):
    write_catalogues(tmp_path)
    norms = read_catalogues(tmp_path)
    assert all(norms[name] is table for name, table in built_in_norms().items())


def test_a_row_changed_in_an_older_table_still_counts(tmp_path):
    (tmp_path / "sewer_materials.csv").write_text(
        "material;roughness_cm;a2;max_velocity_ms\nceramic;0,15;90;3\n"
    )
    table = read_catalogues(add_materials(tmp_path, PP, sizes=None))["sewer_materials"]
    limits = {row["material"]: row["max_velocity_ms"] for row in table.rows}
    assert (limits["ceramic"], limits["steel"], limits["pp"]) == (3, 8, 5)
    assert not table.verified
