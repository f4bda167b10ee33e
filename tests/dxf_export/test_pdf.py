"""The album's PDF, as poppler reads it."""

import re
import subprocess

import numpy as np
import pytest
import shapely
from ezdxf.fonts import fonts
from PIL import Image

from dxf_export.kit.paper import PAPERS, Zone
from dxf_export.kit.sheet import Sheet
from dxf_export.kit.symbols import MANHOLE
from dxf_export.plot import lettering
from dxf_export.plot.pdf import write_album
from dxf_export.plot.pdf_page import page_of
from styles.cad import text_width

PIXELS_PER_MM = 5
HEIGHT_MM = 297


def blank(title=""):
    return Sheet("plan", title, PAPERS["A3"])


def printed(folder, *sheets):
    write_album([page_of(sheet) for sheet in sheets], folder / "album.pdf", folder)
    return folder / "album.pdf"


def poppler(*words):
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert not done.stderr
    return done.stdout


def pixels(pdf):
    """Indexed by y and x, from the lower left corner."""
    poppler("pdftoppm", "-r", str(25.4 * PIXELS_PER_MM), "-singlefile", pdf, pdf.with_suffix(""))
    return np.array(Image.open(pdf.with_suffix(".ppm")))[: HEIGHT_MM * PIXELS_PER_MM][::-1]


def colour_at(page, x_mm, y_mm):
    return page[int(y_mm * PIXELS_PER_MM), int(x_mm * PIXELS_PER_MM)].tolist()


def ink(page):
    return page.min(axis=2) < 128


@pytest.fixture(params=["with drafting fonts", "without"])
def any_machine(request, monkeypatch):
    def forget():
        for name in ("glyph", "advance", "natural_width", "fitted_width"):
            getattr(lettering, name).cache_clear()

    if request.param == "without":
        monkeypatch.setattr(fonts.font_manager, "has_font", lambda name: False)
    forget()
    yield
    forget()


@pytest.mark.usefixtures("any_machine")
def test_words_can_be_found_and_keep_to_the_room_laid_out_for_them(tmp_path):
    text, sheet = "Ґрунт Ø200 м³/добу ёлка −1,5‰ (a\\b)", blank()
    sheet.paper.text(text, (300, 100), height=10, align="right")
    sheet.paper.text("水 🚰", (200, 200))
    pdf = printed(tmp_path, sheet)
    assert text in poppler("pdftotext", "-raw", pdf, "-")
    assert re.search(r"CID TrueType +Identity-H +yes yes yes", poppler("pdffonts", pdf))
    columns = np.flatnonzero(ink(pixels(pdf))[: 150 * PIXELS_PER_MM].any(axis=0)) / PIXELS_PER_MM
    assert (columns[0], columns[-1]) == pytest.approx((300 - text_width(text, 10), 300), abs=2.5)


@pytest.mark.usefixtures("any_machine")
def test_capitals_are_as_tall_as_the_sheet_says(tmp_path):
    sheet = blank()
    sheet.view(scale=500, metres=True).text("НЕ", (200, 100), height=20, angle_deg=90)
    columns = np.flatnonzero(ink(pixels(printed(tmp_path, sheet))).any(axis=0)) / PIXELS_PER_MM
    assert (columns[0], columns[-1]) == pytest.approx((190, 210), abs=0.4)


def test_a_viewport_keeps_dashes_and_weights_and_cuts_what_lies_outside(tmp_path):
    sheet = blank()
    view = sheet.view(Zone(50, 50, 150, 150), scale=5000, metres=True)
    view.line([(60, 100), (400, 100)], "WATER-SHUT")  # 0.5 mm; 5 mm drawn and 1.5 mm skipped
    view.text("outside", (300, 200))
    pdf = printed(tmp_path, sheet)
    page = ink(pixels(pdf))
    edges = np.flatnonzero(np.diff(page[100 * PIXELS_PER_MM])) / PIXELS_PER_MM
    assert edges[::2] == pytest.approx(np.arange(60, 150, 6.5) - 0.25, abs=0.4)
    assert edges[-1] <= 150
    assert page[:, 62 * PIXELS_PER_MM].sum() / PIXELS_PER_MM == pytest.approx(0.5, abs=0.15)
    assert not poppler("pdftotext", pdf, "-").strip()


def test_symbols_mask_holes_stay_open_and_a_layer_that_is_off_is_not_plotted(tmp_path):
    sheet = blank()
    sheet.paper.fill(shapely.box(50, 50, 150, 150) - shapely.box(60, 60, 70, 70), "NOTES-TEXT")
    MANHOLE.put(sheet.paper, (100, 100), size=5)
    sheet.paper.fill(shapely.box(200, 50, 250, 150), "WATER-PIPES")
    sheet.doc.layers.get("WATER-PIPES").off()
    page = pixels(printed(tmp_path, sheet))
    assert colour_at(page, 110, 100) == [0, 0, 0]
    for spot in ((65, 65), (104, 100), (220, 100)):
        assert colour_at(page, *spot) == [255, 255, 255]


def test_a_picture_is_placed_upright_faded_and_stored_once(tmp_path):
    picture = Image.new("RGB", (200, 100), "white")
    picture.paste("black", (0, 0, 100, 50))  # the upper left quarter
    picture.save(tmp_path / "plan.png")
    sheets = blank(), blank()
    for sheet in sheets:
        linked = sheet.doc.add_image_def("plan.png", picture.size)
        sheet.view().layout.add_image(linked, (100, 100), (200, 100)).dxf.fade = 60
    pdf = printed(tmp_path, *sheets)
    page = pixels(pdf)
    assert colour_at(page, 150, 175) == pytest.approx([0.6 * 255] * 3, abs=4)
    assert colour_at(page, 150, 125) == pytest.approx([255] * 3, abs=4)
    assert pdf.read_bytes().count(b"/DCTDecode") == 1


def test_each_sheet_has_its_bookmark_and_the_bytes_repeat(tmp_path):
    def album():
        sheets = blank("План (1:500)"), blank("Section (a")
        for sheet in sheets:
            sheet.paper.text(sheet.title, (100, 100))
            sheet.paper.fill(shapely.box(50, 50, 90, 90), "BUILDING-HATCH", "concrete")
        return printed(tmp_path, *sheets).read_bytes()

    assert album() == album()
    outline = poppler("pdftohtml", "-xml", "-stdout", "-q", tmp_path / "album.pdf")
    assert re.findall(r'<item page="(\d)">(.*?)</item>', outline) == [
        ("1", "1. План (1:500)"),
        ("2", "2. Section (a"),
    ]


def test_a_tint_lets_lines_through_and_black_pens_leave_no_colour(tmp_path):
    sheet = blank()
    sheet.paper.line([(20, 100), (200, 100)], "WATER-PIPES")
    sheet.paper.fill(shapely.box(50, 50, 150, 150), "NOTES-TEXT")
    sheet.doc.layers.get("NOTES-TEXT").transparency = 0.8
    page = pixels(printed(tmp_path, sheet))
    assert colour_at(page, 100, 120) == pytest.approx([0.8 * 255] * 3, abs=2)
    assert colour_at(page, 100, 100)[2] == pytest.approx(0.8 * colour_at(page, 30, 100)[2], abs=2)
    assert np.ptp(page, axis=2).any()
    sheet.paper.layout.dxf.current_style_sheet = "monochrome.ctb"
    page = pixels(printed(tmp_path, sheet))
    assert colour_at(page, 30, 100) == [0, 0, 0]
    assert not np.ptp(page, axis=2).any()
