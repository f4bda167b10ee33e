"""Each use of ezdxf's and python-docx's undocumented parts still has its effect."""

import re
import zipfile
from pathlib import Path

import docx
import ezdxf
import matplotlib
import pytest
from ezdxf.addons.drawing.recorder import Recorder
from ezdxf.fonts import fonts

from dxf_export import ezdxf_internals
from dxf_export.kit.paper import PAPERS
from dxf_export.kit.sheet import Sheet
from dxf_export.printing import print_sheet
from dxf_export.saving import save_sheet
from vodotrasa.exporting.note import word_xml

ROOT = Path(__file__).parents[2]


def printed_lines(sheet):
    lines = []

    class Lines(Recorder):
        def draw_solid_lines(self, drawn, properties):
            lines.extend(drawn)

        def draw_line(self, start, end, properties):
            lines.append((start, end))

    print_sheet(sheet.doc, Lines())
    return lines


def test_a_dash_keeps_its_length_on_paper_in_a_viewport_of_any_scale():
    sheet = Sheet("plan", "", PAPERS["A3"])
    sheet.doc.linetypes.add("SIX-TWO", [8, 6, -2])
    view = sheet.view(scale=5000, metres=True)
    ends = view.to_drawing((100, 100)), view.to_drawing((178, 100))
    view.layout.add_line(*ends, dxfattribs={"linetype": "SIX-TWO"})
    assert [a.distance(b) for a, b in printed_lines(sheet)] == pytest.approx([6] * 10)


def test_a_hatch_prints_the_same_each_time():
    sheet = Sheet("plan", "", PAPERS["A3"])
    hatch = sheet.paper.layout.add_hatch()
    hatch.set_pattern_fill("ANSI31")
    hatch.paths.add_polyline_path([(30, 30), (60, 30), (60, 60)])
    first = printed_lines(sheet)
    assert first
    assert first == printed_lines(sheet)


def test_a_fonts_letters_can_be_listed_outlined_and_mended():
    fonts.font_manager.scan_folder(Path(matplotlib.get_data_path()) / "fonts" / "ttf")
    name = "DejaVuSerif-Bold.ttf"  # no sheet is printed in it

    def outline(letter):
        paths = fonts.make_font(name, 1.0).text_glyph_paths(letter, 1.0)
        return ezdxf_internals.matplotlib_outline(paths).vertices

    font = fonts.make_font(name, 1.0)
    assert ezdxf_internals.has_letters(font, "Ø ґ")
    assert not ezdxf_internals.has_letters(font, "水")
    ezdxf_internals.borrow_glyph(font, "Q", like="L")
    assert outline("Q").tolist() == outline("L").tolist()
    ezdxf_internals.lower_glyph(font, "H")
    assert outline("H")[:, 1].max() == pytest.approx(outline("x")[:, 1].max())


def test_a_saved_sheet_bears_no_time_and_no_new_id(tmp_path):
    for name in "ab":
        save_sheet(Sheet("plan", "", PAPERS["A3"]), tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    assert ezdxf.readfile(tmp_path / "a").header["$TDUPDATE"] == 2_451_545  # 1 January 2000


def test_word_gets_the_xml_that_python_docx_cannot_write(tmp_path):
    document = docx.Document()
    paragraph, style = document.add_paragraph("text"), document.styles["Title"]
    word_xml.add_field(paragraph, "PAGE")
    word_xml.add_bookmark(paragraph, 1, "here")
    word_xml.add_table(document, f"<w:tbl {word_xml.NAMESPACE}/>")
    word_xml.update_fields_on_opening(document)
    word_xml.strip_style(style)
    style.font.name = "Arial"
    word_xml.set_language(style, "uk-UA")
    document.save(tmp_path / "a.docx")
    with zipfile.ZipFile(tmp_path / "a.docx") as parts:
        body, settings, styles = (
            parts.read(f"word/{name}.xml").decode() for name in ("document", "settings", "styles")
        )
    assert re.search(r'text.*w:instr="PAGE".*w:name="here".*</w:p><w:tbl/><w:sectPr', body)
    assert '<w:updateFields w:val="true"/><w:compat>' in settings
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
