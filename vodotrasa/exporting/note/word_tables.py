"""Word tables, written as XML: python-docx takes seconds over a large table's cells."""

from __future__ import annotations

import re
from collections.abc import Sequence
from xml.sax.saxutils import escape

from docx.oxml.ns import nsdecls

from dxf_export.tables.table import Table

_TWIPS_A_MM = 56.7
_LETTER_MM = {"TableText": 1.6, "TableSmall": 1.35}
_UNBROKEN_ROWS = 12
_TURNED_HEADER_MM = 26


def clean(text: str) -> str:
    return re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def table_xml(table: Table, rows: Sequence[Sequence[str]], room_mm: float) -> str:
    ratio = min(room_mm / sum(table.widths), 1.0)
    widths = [round(width * ratio * _TWIPS_A_MM) for width in table.widths]
    style = "TableSmall" if ratio < 0.85 else "TableText"

    def row_xml(texts: Sequence[str], is_header: bool, holds_on: bool, is_turned: bool) -> str:
        span, cells = len(widths) if len(texts) == 1 else 1, []
        for column, text in enumerate(texts):
            is_left = span == 1 and not is_header and column in table.left_aligned
            look = "<w:keepNext/>" * (holds_on or span > 1) + '<w:jc w:val="left"/>' * is_left
            turn = '<w:textDirection w:val="btLr"/>' * is_turned
            cells.append(
                f'<w:tc><w:tcPr><w:tcW w:w="{sum(widths[column : column + span])}" w:type="dxa"/>'
                f'<w:gridSpan w:val="{span}"/>{turn}<w:vAlign w:val="center"/></w:tcPr>'
                f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{look}</w:pPr>'
                f"<w:r><w:t>{escape(clean(text))}</w:t></w:r></w:p></w:tc>"
            )
        height = f'<w:trHeight w:val="{round(_TURNED_HEADER_MM * _TWIPS_A_MM)}"/>' * is_turned
        kind = f"<w:cantSplit/>{height}{'<w:tblHeader/>' * is_header}"
        return f"<w:tr><w:trPr>{kind}</w:trPr>{''.join(cells)}</w:tr>"

    breaks_a_word = any(
        len(word) * _LETTER_MM[style] + 1 > width * ratio
        for caption, width in zip(table.captions, table.widths, strict=True)
        for word in caption.split()
    )
    held = len(rows) - 1 if len(rows) <= _UNBROKEN_ROWS else 2
    body = row_xml(table.captions, True, True, breaks_a_word)
    body += "".join(row_xml(row, False, number < held, False) for number, row in enumerate(rows))
    margins = "".join(f'<w:{side} w:w="35" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblStyle w:val="TableGrid"/>'
        f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>"
        f"<w:tblGrid>{grid}</w:tblGrid>{body}</w:tbl>"
    )
