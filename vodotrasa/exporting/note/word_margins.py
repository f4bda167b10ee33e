"""What stands round the text: the page's number, or a frame with a small title block."""

from __future__ import annotations

from typing import Any

from docx.enum.section import WD_ORIENT
from docx.shared import Mm

from dxf_export.options import SheetSettings
from styles.wording import Wording
from vodotrasa.exporting.note.pages import LEFT_MM, PT_A_MM, RIGHT_MM, TOP_MM, Page
from vodotrasa.exporting.note.word_tables import cell_xml, row_xml, table_xml
from vodotrasa.exporting.note.word_xml import field, fill_margin, paragraph, run

_FILING_MM, _EDGE_MM = 20, 5  # outside the frame: on the left, and on the other sides
_HEADER_MM = 10
_REVISION_COLUMNS_MM = 10, 10, 10, 10, 15, 10
_NUMBER_COLUMN_MM = 10
_STAMP_ROW_MM = 5
_NO_HEIGHT = '<w:spacing w:line="20" w:lineRule="exact"/>'
_MERGE_DOWN, _MERGED = '<w:vMerge w:val="restart"/>', "<w:vMerge/>"


def set_page(section: Any, page: Page, sheets: SheetSettings, *, is_first: bool = False) -> None:
    """The first page of all is the title page, which shows no number."""
    section.orientation = WD_ORIENT.LANDSCAPE if page.is_sideways else WD_ORIENT.PORTRAIT
    section.page_width, section.page_height = map(Mm, page.size_mm)
    section.left_margin, section.right_margin = Mm(LEFT_MM), Mm(RIGHT_MM)
    section.top_margin, section.bottom_margin = Mm(TOP_MM), Mm(page.bottom_mm)
    section.header_distance, section.footer_distance = Mm(_HEADER_MM), Mm(_EDGE_MM)
    section.different_first_page_header_footer = is_first
    if page.is_framed:
        fill_margin(section.header, _frame(page))
        fill_margin(section.footer, _stamp(page, sheets))
        if is_first:
            fill_margin(section.first_page_header, _frame(page))
    elif is_first:  # later sections take the same
        fill_margin(section.header, paragraph("Normal", field("PAGE", 2), '<w:jc w:val="right"/>'))


def _frame(page: Page) -> str:
    width_mm, height_mm = page.size_mm
    box_mm = {
        "margin-left": _FILING_MM,
        "margin-top": _EDGE_MM,
        "width": width_mm - _FILING_MM - _EDGE_MM,
        "height": height_mm - 2 * _EDGE_MM,
    }
    place = "".join(f"{side}:{size_mm * PT_A_MM:.2f}pt;" for side, size_mm in box_mm.items())
    on_page = "mso-position-horizontal-relative:page;mso-position-vertical-relative:page"
    style = f"position:absolute;{place}z-index:-1;{on_page}"
    rectangle = f'<v:rect style="{style}" filled="f" strokeweight="1.4pt"/>'
    return paragraph("Normal", f"<w:r><w:pict>{rectangle}</w:pict></w:r>")


def _stamp(page: Page, sheets: SheetSettings) -> str:
    """Three rows: revisions on the left, the document's code, and the page's number."""
    say = Wording(sheets.language)
    inside_mm = page.size_mm[0] - _FILING_MM - _EDGE_MM
    code_mm = inside_mm - sum(_REVISION_COLUMNS_MM) - _NUMBER_COLUMN_MM
    widths_pt = [mm * PT_A_MM for mm in (*_REVISION_COLUMNS_MM, code_mm, _NUMBER_COLUMN_MM)]
    captions = say("stamp.revisions").split("|")
    blanks = [(paragraph("Table 8"), "")] * len(captions)
    revisions = [(paragraph("Table 8", run(caption)), "") for caption in captions]
    code = paragraph("Formula", run(sheets.code or say("note.title"))), _MERGE_DOWN
    sheet = paragraph("Table 8", run(say("note.sheet"))), ""
    number = paragraph("Table 12", field("PAGE", 2)), _MERGE_DOWN
    merged = paragraph("Table 8"), _MERGED
    rows = []
    for row in ([*blanks, code, sheet], [*blanks, merged, number], [*revisions, merged, merged]):
        cells = (cell_xml(text, pt, form) for (text, form), pt in zip(row, widths_pt, strict=True))
        rows.append(row_xml("".join(cells), _STAMP_ROW_MM * PT_A_MM, rule="exact"))
    return table_xml("".join(rows), widths_pt) + paragraph("Normal", form=_NO_HEIGHT)
