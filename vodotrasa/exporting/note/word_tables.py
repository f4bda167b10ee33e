"""Word tables, written as XML: python-docx takes seconds over a large table's cells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dxf_export.tables.table import Table
from styles.wording import Wording
from vodotrasa.exporting.note.lettering import LINE_EM, line_count, width_em
from vodotrasa.exporting.note.pages import (
    CELL_PADDING_PT,
    TABLE_SIZES_PT,
    TWIPS_A_PT,
    Line,
    Page,
    Piece,
)
from vodotrasa.exporting.note.typography import with_indices, with_minus
from vodotrasa.exporting.note.word_xml import KEEP_WITH_NEXT, SUBSCRIPT, paragraph, run

Rows = Sequence[Sequence[str]]

_UNBROKEN_ROWS = 8
_OPENING_ROWS = 2  # of a longer table, kept on one page with the next
_MARGIN_PT = 2  # each side of a cell's text
_SLACK_PT = 1.5
_RULE_PT = 0.5
_CAPTION_PT = 32
_LONGEST_WORD_EM = 12  # a longer one is broken
_UNWRAPPED_EM = 6  # a cell's text up to this long stays on one line
_PROSE_EM = 13  # the least width for a column of longer text
_TURNED_EM = 10  # the length of a caption that reads upward
_LEAST_LEVEL_PT = 10  # below this size, captions are turned instead


class _Column(NamedTuple):
    least_em: float
    whole_em: float  # with nothing wrapped
    is_turned: bool = False


@dataclass(frozen=True)
class Fit:
    page: Page
    size_pt: int
    widths_pt: Sequence[float]
    turned: Sequence[bool]  # by column: whether its caption reads upward


def fit_of(table: Table, rows: Rows, is_framed: bool) -> Fit | None:
    """The largest lettering that fits an upright page, or else a sideways one."""
    full_rows = [row for row in rows if len(row) > 1] or [[""] * len(table.captions)]
    cells = [_cells_room(set(texts)) for texts in zip(*full_rows, strict=True)]
    level = [_under_level(*pair) for pair in zip(cells, table.captions, strict=True)]
    turned = [_under_turned(*pair) for pair in zip(cells, table.captions, strict=True)]
    trials = [(level, size) for size in TABLE_SIZES_PT if size >= _LEAST_LEVEL_PT]
    trials += [(turned, size) for size in TABLE_SIZES_PT if size <= _LEAST_LEVEL_PT]

    def fits(page: Page) -> Iterator[Fit]:
        for columns, size_pt in trials:
            if widths_pt := _widths_pt(columns, size_pt, page.text_width_pt):
                yield Fit(page, size_pt, widths_pt, [column.is_turned for column in columns])

    if upright := next(fits(Page(is_framed)), None):
        return upright
    sideways = list(fits(Page(is_framed, is_sideways=True)))
    on_one_page = [fit for fit in sideways if _fills_one_page(table, rows, fit)]
    return next(iter(on_one_page or sideways), None)


def _fills_one_page(table: Table, rows: Rows, fit: Fit) -> bool:
    rows_pt = sum(_row_pt(row, fit) + _RULE_PT for row in rows)
    return _CAPTION_PT + _head_pt(table.captions, fit) + rows_pt <= fit.page.text_height_pt


def squeezed_fit(table: Table, is_framed: bool) -> Fit:
    """For texts so long that words must break: the proportions are those on a sheet."""
    page = Page(is_framed, is_sideways=True)
    widths_pt = [width * page.text_width_pt / sum(table.widths) for width in table.widths]
    return Fit(page, TABLE_SIZES_PT[-1], widths_pt, [False] * len(widths_pt))


def _cells_room(texts: set[str]) -> _Column:
    whole_em = max(map(width_em, texts))
    if whole_em <= _UNWRAPPED_EM:
        return _Column(whole_em, whole_em)
    word_em = min(max(map(_longest_word_em, texts)), _LONGEST_WORD_EM)
    return _Column(max(word_em, min(whole_em / 2, _PROSE_EM)), whole_em)


def _under_level(cells: _Column, caption: str) -> _Column:
    least_em = max(cells.least_em, min(_longest_word_em(caption), _LONGEST_WORD_EM))
    return _Column(least_em, max(cells.whole_em, least_em, width_em(caption) / 2))


def _under_turned(cells: _Column, caption: str) -> _Column:
    level = _under_level(cells, caption)
    least_em = max(cells.least_em, line_count(caption, _TURNED_EM) * LINE_EM)
    if least_em >= level.least_em:
        return level
    return _Column(least_em, max(cells.whole_em, least_em), is_turned=True)


def _longest_word_em(text: str) -> float:
    return max(map(width_em, text.split(" ")))


def _widths_pt(columns: Sequence[_Column], size_pt: int, room_pt: float) -> list[float] | None:
    """Spare room first unwraps the texts, and then is shared equally."""
    least = [column.least_em * size_pt + 2 * _MARGIN_PT + _SLACK_PT for column in columns]
    spare_pt = room_pt - sum(least)
    if spare_pt < 0:
        return None
    wanted = [(column.whole_em - column.least_em) * size_pt for column in columns]
    given = min(1.0, spare_pt / (sum(wanted) or 1))
    each_pt = (spare_pt - given * sum(wanted)) / len(columns)
    return [width + given * more + each_pt for width, more in zip(least, wanted, strict=True)]


def table_piece(table: Table, rows: Rows, fit: Fit) -> Piece:
    head_pt = _head_pt(table.captions, fit)
    turns = ['<w:textDirection w:val="btLr"/>' if one else "" for one in fit.turned]
    style = f"Table {fit.size_pt}"
    head = (
        cell_xml(paragraph(style, _caption_xml(caption), KEEP_WITH_NEXT), width_pt, turn)
        for caption, width_pt, turn in zip(table.captions, fit.widths_pt, turns, strict=True)
    )
    xml = [row_xml("".join(head), head_pt, is_head=True)]
    lines = [Line(head_pt + _RULE_PT, keeps_with_next=True)]
    held = len(rows) - 1 if len(rows) <= _UNBROKEN_ROWS else _OPENING_ROWS
    for number, row in enumerate(rows):
        keeps = number < held or number == len(rows) - 2 or len(row) == 1
        xml.append(row_xml("".join(_cells(table, row, fit, keeps))))
        # A page's last row needs room for the rule under it too.
        height_pt = _row_pt(row, fit) + _RULE_PT
        lines.append(Line(height_pt, keeps, lines[0].height_pt, leading_pt=-_RULE_PT))
    return Piece(table_xml("".join(xml), fit.widths_pt), lines, fit.page.is_sideways)


def _caption_xml(caption: str) -> str:
    parts = with_indices(caption)
    return "".join(run(part, SUBSCRIPT if is_index else "") for part, is_index in parts)


def rows_of(table: Table, say: Wording, most: int) -> Rows:
    return [list(map(with_minus, row)) for row in table.texts(say, most)]


def _cells(table: Table, row: Sequence[str], fit: Fit, keeps_with_next: bool) -> Iterator[str]:
    style, keep = f"Table {fit.size_pt}", KEEP_WITH_NEXT if keeps_with_next else ""
    if len(row) == 1:
        yield spanning_cell_xml(paragraph(style, run(row[0]), keep), fit.widths_pt)
        return
    for column, text in enumerate(row):
        form = keep + '<w:jc w:val="left"/>' if column in table.left_aligned else keep
        yield cell_xml(paragraph(style, run(text), form), fit.widths_pt[column])


def _head_pt(captions: Sequence[str], fit: Fit) -> float:
    level = ["" if turned else text for text, turned in zip(captions, fit.turned, strict=True)]
    turned_em = [min(width_em(text), _TURNED_EM + 1) + 1.5 for text in set(captions) - set(level)]
    return max(_row_pt(level, fit), max(turned_em, default=0) * fit.size_pt)


def _row_pt(row: Sequence[str], fit: Fit) -> float:
    widths_pt = fit.widths_pt if len(row) > 1 else [sum(fit.widths_pt)]
    lines = max(
        line_count(text, (width_pt - 2 * _MARGIN_PT) / fit.size_pt)
        for text, width_pt in zip(row, widths_pt, strict=True)
    )
    return lines * LINE_EM * fit.size_pt + 2 * CELL_PADDING_PT


def cell_xml(content: str, width_pt: float, form: str = "") -> str:
    width = f'<w:tcW w:w="{round(width_pt * TWIPS_A_PT)}" w:type="dxa"/>'
    return f'<w:tc><w:tcPr>{width}{form}<w:vAlign w:val="center"/></w:tcPr>{content}</w:tc>'


def spanning_cell_xml(content: str, widths_pt: Sequence[float]) -> str:
    return cell_xml(content, sum(widths_pt), f'<w:gridSpan w:val="{len(widths_pt)}"/>')


def row_xml(
    cells: str, height_pt: float = 0, *, is_head: bool = False, rule: str = "atLeast"
) -> str:
    height = f'<w:trHeight w:val="{round(height_pt * TWIPS_A_PT)}" w:hRule="{rule}"/>'
    height = height if height_pt else ""
    repeated = "<w:tblHeader/>" if is_head else ""
    return f"<w:tr><w:trPr><w:cantSplit/>{height}{repeated}</w:trPr>{cells}</w:tr>"


def table_xml(rows: str, widths_pt: Sequence[float], *, is_ruled: bool = True) -> str:
    widths = [round(width_pt * TWIPS_A_PT) for width_pt in widths_pt]
    margin = _MARGIN_PT * TWIPS_A_PT if is_ruled else 0
    margins = "".join(f'<w:{side} w:w="{margin}" w:type="dxa"/>' for side in ("left", "right"))
    style = '<w:tblStyle w:val="TableGrid"/>' if is_ruled else ""
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr>{style}<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:jc w:val="center"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>"
    )
