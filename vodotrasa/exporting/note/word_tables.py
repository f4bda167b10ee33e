"""Word tables, written as XML: python-docx takes seconds over a large table's cells."""

from __future__ import annotations

import re
from collections.abc import Sequence
from xml.sax.saxutils import escape

from dxf_export.tables.table import Table
from vodotrasa.exporting.note.word_xml import NAMESPACE

_TWIPS_A_MM = 56.7
_LETTER_MM = {"TableText": 1.6, "TableSmall": 1.35}
_UNBROKEN_ROWS = 12
_OPENING_ROWS = 2  # of a longer table, kept on one page with the next
_TURNED_HEADER_MM = 26
_SMALL_TEXT_BELOW = 0.85  # of a table's width on a sheet
_CELL_MARGIN_TWIPS = 35


def clean(text: str) -> str:
    return re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def table_xml(table: Table, rows: Sequence[Sequence[str]], room_mm: float) -> str:
    ratio = min(room_mm / sum(table.widths), 1.0)
    widths = [round(width * ratio * _TWIPS_A_MM) for width in table.widths]
    style = "TableSmall" if ratio < _SMALL_TEXT_BELOW else "TableText"

    def row_xml(
        texts: Sequence[str],
        *,
        keeps_with_next: bool,
        is_header: bool = False,
        is_turned: bool = False,
    ) -> str:
        span, cells = len(widths) if len(texts) == 1 else 1, []
        for column, text in enumerate(texts):
            is_left = span == 1 and not is_header and column in table.left_aligned
            look = "<w:keepNext/>" if keeps_with_next or span > 1 else ""
            if is_left:
                look += '<w:jc w:val="left"/>'
            turn = '<w:textDirection w:val="btLr"/>' if is_turned else ""
            cells.append(
                f'<w:tc><w:tcPr><w:tcW w:w="{sum(widths[column : column + span])}" w:type="dxa"/>'
                f'<w:gridSpan w:val="{span}"/>{turn}<w:vAlign w:val="center"/></w:tcPr>'
                f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{look}</w:pPr>'
                f"<w:r><w:t>{escape(clean(text))}</w:t></w:r></w:p></w:tc>"
            )
        kind = "<w:cantSplit/>"
        if is_turned:
            kind += f'<w:trHeight w:val="{round(_TURNED_HEADER_MM * _TWIPS_A_MM)}"/>'
        if is_header:
            kind += "<w:tblHeader/>"
        return f"<w:tr><w:trPr>{kind}</w:trPr>{''.join(cells)}</w:tr>"

    breaks_a_word = any(
        len(word) * _LETTER_MM[style] + 1 > width * ratio
        for caption, width in zip(table.captions, table.widths, strict=True)
        for word in caption.split()
    )
    held = len(rows) - 1 if len(rows) <= _UNBROKEN_ROWS else _OPENING_ROWS
    body = row_xml(table.captions, keeps_with_next=True, is_header=True, is_turned=breaks_a_word)
    body += "".join(row_xml(row, keeps_with_next=number < held) for number, row in enumerate(rows))
    margins = "".join(
        f'<w:{side} w:w="{_CELL_MARGIN_TWIPS}" w:type="dxa"/>' for side in ("left", "right")
    )
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl {NAMESPACE}><w:tblPr><w:tblStyle w:val="TableGrid"/>'
        f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>"
        f"<w:tblGrid>{grid}</w:tblGrid>{body}</w:tbl>"
    )
