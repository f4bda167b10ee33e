"""The page, its styles, and on which page each piece of the note will fall.

Word fills in page numbers only when asked, so the contents are written with these reckoned ones.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from dxf_export.tables.table import Chart
from vodotrasa.exporting.note.blocks import Scheme

PT_A_MM = 72 / 25.4
TWIPS_A_PT = 20
TEXT_PT = 14
INDENT_MM = 12.5
LEFT_MM, RIGHT_MM, TOP_MM = 25, 10, 20

_A4_MM = 210, 297
_BOTTOM_MM, _OVER_THE_STAMP_MM = 20, 26


class Page(NamedTuple):
    is_framed: bool
    is_sideways: bool = False

    @property
    def size_mm(self) -> tuple[int, int]:
        return _A4_MM[::-1] if self.is_sideways else _A4_MM

    @property
    def bottom_mm(self) -> int:
        return _OVER_THE_STAMP_MM if self.is_framed else _BOTTOM_MM

    @property
    def text_width_pt(self) -> float:
        return (self.size_mm[0] - LEFT_MM - RIGHT_MM) * PT_A_MM

    @property
    def text_height_pt(self) -> float:
        return (self.size_mm[1] - TOP_MM - self.bottom_mm) * PT_A_MM


class Look(NamedTuple):
    size_pt: float = TEXT_PT
    spacing: float = 1.5
    alignment: str = "LEFT"
    is_bold: bool = False
    is_capitals: bool = False
    first_line_mm: float = 0  # from the left indent
    left_mm: float = 0
    before_pt: float = 0
    after_pt: float = 0
    keeps_with_next: bool = False


TABLE_SIZES_PT = 12, 11, 10, 9, 8
CELL_PADDING_PT = 1
_CELL = Look(spacing=1, alignment="CENTER", before_pt=CELL_PADDING_PT, after_pt=CELL_PADDING_PT)
_HEADING = Look(is_bold=True, keeps_with_next=True)
LOOKS = {
    "Normal": Look(spacing=1),
    "Body Text": Look(alignment="JUSTIFY", first_line_mm=INDENT_MM),
    "Title": Look(20, alignment="CENTER", is_bold=True, is_capitals=True),
    "Subtitle": Look(alignment="CENTER"),
    "Front Heading": _HEADING._replace(alignment="CENTER", is_capitals=True, after_pt=12),
    "Heading 1": _HEADING._replace(alignment="CENTER", is_capitals=True, after_pt=12),
    "Heading 2": _HEADING._replace(first_line_mm=INDENT_MM, before_pt=12, after_pt=6),
    "Caption": Look(spacing=1, first_line_mm=INDENT_MM, before_pt=6, after_pt=6),
    "Figure": Look(spacing=1, alignment="CENTER", before_pt=6, keeps_with_next=True),
    "Figure Caption": Look(spacing=1, alignment="CENTER", before_pt=6, after_pt=14),
    "Contents 1": Look(spacing=1.25),
    "Contents 2": Look(spacing=1.25, left_mm=7),
    "Formula": Look(spacing=1, alignment="CENTER"),
    "Legend": Look(first_line_mm=-13.5, left_mm=13.5),
    "Gap": Look(10, spacing=1),
    **{f"Table {size}": _CELL._replace(size_pt=size) for size in TABLE_SIZES_PT},
}


class Line(NamedTuple):
    """Of text, or a table's row."""

    height_pt: float
    keeps_with_next: bool = False
    head_pt: float = 0  # of its table, repeated over it if it begins a page
    before_pt: float = 0  # the greater of this and the last line's `after_pt` parts the two
    after_pt: float = 0
    leading_pt: float = 0  # the part of its height, under the letters, that may overrun the page


@dataclass(frozen=True)
class Piece:
    """A paragraph or a table."""

    xml: str
    lines: Sequence[Line]
    is_sideways: bool = False
    starts_page: bool = False
    picture: Chart | Scheme | None = None  # to go into the paragraph


def page_numbers(pieces: Sequence[Piece], is_framed: bool) -> list[int]:
    """The page on which each piece begins, and last of all the page on which the note ends."""
    numbers, page, used_pt = [], 0, 0.0
    for run in _runs(pieces):
        room_pt = Page(is_framed, run[0].is_sideways).text_height_pt
        page, used_pt, last = page + 1, 0.0, Line(0)
        for lines, beginnings in _kept_together(run):
            needed_pt = _height_pt(last, lines) - lines[-1].leading_pt
            if used_pt and used_pt + needed_pt > room_pt:
                page, used_pt, last = page + 1, lines[0].head_pt, Line(0)
                lines[0] = lines[0]._replace(before_pt=0)
            used_pt, last = used_pt + _height_pt(last, lines), lines[-1]
            numbers += [page] * beginnings
    return [*numbers, page]


def _height_pt(last: Line, lines: Sequence[Line]) -> float:
    pairs = pairwise([last, *lines])
    return sum(max(above.after_pt, line.before_pt) + line.height_pt for above, line in pairs)


def _runs(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """Each begins on a new page."""
    runs: list[list[Piece]] = []
    for piece in pieces:
        if not runs or piece.starts_page or piece.is_sideways != runs[-1][0].is_sideways:
            runs.append([])
        runs[-1].append(piece)
    return runs


def _kept_together(run: Sequence[Piece]) -> Iterator[tuple[list[Line], int]]:
    """Lines that share a page, and how many pieces begin among them."""
    lines, beginnings = [], 0
    for piece in run:
        beginnings += 1
        for line in piece.lines:
            lines.append(line)
            if not line.keeps_with_next:
                yield lines, beginnings
                lines, beginnings = [], 0
    if lines:
        yield lines, beginnings
