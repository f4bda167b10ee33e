"""Each use of ezdxf's and python-docx's undocumented parts still has its effect."""

import re
import zipfile
from pathlib import Path

import docx
import ezdxf
import pytest

from dxf_export.kit.paper import PAPERS
from dxf_export.kit.sheet import Sheet
from dxf_export.saving import save_sheet
from vodotrasa.exporting.note import word_xml

ROOT = Path(__file__).parents[2]


def test_a_saved_sheet_bears_no_time_and_no_new_id(tmp_path):
    for name in "ab":
        save_sheet(Sheet("plan", "", PAPERS["A3"]), tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    assert ezdxf.readfile(tmp_path / "a").header["$TDUPDATE"] == 2_451_545  # 1 January 2000


def test_word_gets_the_xml_that_python_docx_cannot_write(tmp_path):
    document = docx.Document()
    style = document.styles["Title"]
    document.add_paragraph("text")
    word_xml.add_to_body(document, "<w:tbl></w:tbl>")
    word_xml.fill_margin(document.sections[0].header, word_xml.paragraph("A", word_xml.run("top")))
    word_xml.leave_compatibility_mode(document)
    word_xml.strip_style(style)
    style.font.name = "Arial"
    word_xml.set_language(style, "uk-UA")
    document.save(tmp_path / "a.docx")
    with zipfile.ZipFile(tmp_path / "a.docx") as parts:
        body, settings, styles = (
            parts.read(f"word/{name}.xml").decode() for name in ("document", "settings", "styles")
        )
    assert re.search(r"text.*</w:p><w:tbl/><w:sectPr", body)
    assert [one.text for one in document.sections[0].header.paragraphs] == ["top"]
    assert '<w:compat><w:compatSetting w:name="compatibilityMode" w:val="15"' in settings
    title = re.search(r'w:styleId="Title".*?</w:style>', styles, re.DOTALL)[0]
    assert '<w:lang w:val="uk-UA"/>' in title
    assert not re.search("Theme|pBdr", title)


def test_the_zip_has_no_bounds_of_its_own_for_the_projects_pure_libraries():
    tomllib = pytest.importorskip("tomllib")
    pyproject = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    bounds = {re.split("[<>=]", one)[0]: one for one in pyproject["project"]["dependencies"]}
    for carried in pyproject["tool"]["vodotrasa"]["plugin"]["pure"]:
        if (name := re.split("[<>=]", carried)[0]) in bounds:
            assert carried == name
            assert "<" in bounds[name]
