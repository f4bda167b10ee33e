"""What a drafter and a plotter get."""

import os
import subprocess
import sys

import ezdxf
import pyogrio.raw
import pytest
import shapely

from dxf_export.album import draw_album
from tests.support.projects import (
    read_sheet,
    run,
    sheet_kinds,
    texts_of,
    write_project,
)
from tests.support.sheet_check import check_sheets
from tests.support.towns import calculation, village
from vodotrasa.exporting.export import export


def sheets_of(**settings):
    done = calculation(village(), sheets__language="en", **settings)
    return list(draw_album(done.design, done.settings.sheets, None).values())


def test_tiles_hold_every_metre_of_main_once_and_name_their_neighbours():
    sheets = sheets_of(sheets__kinds="plan", sheets__plan_scale=500)
    pieces = [
        shapely.LineString(e.vertices() if e.dxftype() != "LINE" else (e.dxf.start, e.dxf.end))
        for sheet in sheets
        for e in sheet.doc.modelspace().query("LINE LWPOLYLINE[layer=='WATER-PIPES']")
    ]
    assert len(sheets) > 4
    assert shapely.length(pieces).sum() == pytest.approx(200 + 2000 + 180.28, abs=0.01)
    for sheet in sheets:
        (viewport,) = sheet.doc.paperspace().viewports()[1:]
        assert viewport.dxf.view_height / viewport.dxf.height == pytest.approx(0.5)
        assert any("Match line" in text for text in texts_of(sheet.doc))


@pytest.mark.parametrize(
    ("paper", "course"), [("A0", ["A1"]), ("A2", ["A2"] * 2), ("A3", ["A2"] * 2)]
)
def test_on_any_paper_all_stays_on_the_sheet_and_is_listed(paper, course):
    sheets = sheets_of(sheets__paper=paper)
    assert [sheet.size.name for sheet in sheets if sheet.kind == "course"] == course
    assert {s.size.name for s in sheets if s.kind in ("plan", "sewer-profile")} == {paper}
    listed = " ".join(t for s in sheets if s.kind == "general-data" for t in texts_of(s.doc))
    for number, sheet in enumerate(sheets, 1):
        layout = sheet.doc.paperspace()
        assert (layout.dxf.paper_width, layout.dxf.paper_height) == (
            sheet.size.width,
            sheet.size.height,
        )
        (block,) = layout.query("INSERT[name=='TITLE-BLOCK']")
        assert block.get_attrib_text("SHEET") == str(number)
        assert f"{number} {sheet.title}" in listed
        for x, y, _ in (text.dxf.insert for text in layout.query("TEXT")):
            assert 0 < x < sheet.size.width
            assert 0 < y < sheet.size.height


def test_the_same_input_gives_the_same_files(tmp_path):
    project = write_project(tmp_path / "a.gpkg", village())
    run("set", project, "sheets.kinds=general-data plan ring-detailing pump-station")
    for seed in "12":
        words = [sys.executable, "-m", "vodotrasa", "build", project, "-o", tmp_path / seed]
        subprocess.run(words, env=os.environ | {"PYTHONHASHSEED": seed}, check=True)
    files = list((tmp_path / "1").rglob("*.*"))
    assert {path.suffix for path in files} == {".dxf", ".docx", ".xlsx", ".pdf", ".inp", ".json"}
    for path in files:
        twin = tmp_path / "2" / path.relative_to(tmp_path / "1")
        assert path.read_bytes() == twin.read_bytes(), path.name


def test_an_offices_layers_replace_ours(tmp_path):
    (tmp_path / "cad_layers.csv").write_text(
        "layer;name;color;lineweight;linetype\nWATER-PIPES;В1 мережа;140;70;Continuous\n"
    )
    done = calculation(village(), sheets__kinds="plan", files__catalogues=tmp_path)
    export(done, tmp_path / "out", with_pdf=False)
    for doc in (
        read_sheet(tmp_path / "out", "plan"),
        ezdxf.readfile(tmp_path / "out/networks.dxf"),
    ):
        layer = doc.layers.get("В1 мережа")
        assert (layer.dxf.color, layer.dxf.lineweight) == (140, 70)
        assert len(doc.modelspace().query("*[layer=='В1 мережа']")) >= 5
        assert "WATER-PIPES" not in doc.layers
        assert not doc.audit().has_errors


@pytest.mark.filterwarnings("ignore")
def test_gdal_reads_the_networks_in_place_with_their_cyrillic(demo, monkeypatch):
    monkeypatch.setenv("DXF_ENCODING", "UTF-8")  # GDAL follows the code page, even in a UTF-8 file
    meta, _, shapes, columns = pyogrio.raw.read(demo / "out" / "networks.dxf")
    fields = dict(zip(meta["fields"], columns, strict=True))
    assert "КК-1" in fields["Text"]
    assert not any(layer.startswith("BASE") for layer in fields["Layer"])
    mains = shapely.from_wkb(
        shapes[(fields["Layer"] == "WATER-PIPES") & (fields["PaperSpace"] != 1)]
    )
    assert shapely.total_bounds(mains)[:2] == pytest.approx((312_000, 5_468_000), abs=1000)


def test_the_user_chooses_the_sheets(tmp_path):
    export(calculation(village(), sheets__kinds="course plan"), tmp_path, with_pdf=False)
    assert sheet_kinds(tmp_path) == {"plan", "course"}
    check_sheets(tmp_path)
