"""Tables, notes and small figures as blocks, which are measured first and may be cut to fit."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from typing import NamedTuple, Protocol

from dxf_export.kit.canvas import LARGE, MEDIUM, NORMAL, SMALL, Canvas
from dxf_export.kit.paper import PANEL_MM, Zone
from dxf_export.tables.table import Table
from styles.cad import text_width, wrapped
from styles.wording import Wording

GAP_MM = 7  # between blocks

_TITLE_MM = 11
_LINE_MM = 4
_CELL_MARGINS_MM = 2
_NARROWEST_WORD = 0.7  # of its natural width
_NOTE_LINE_MM = 5.5
_NOTES_HEADING_MM = 7
_NOTE_MARGINS_MM = 12  # for its number, and a little on the right
_NARROWEST_NOTES_MM = 80
_LEAST_ROWS_TOGETHER = 3
_MOST_ROWS_IN_A_ZONE = 200  # so that a long table is not summed whole for each zone
_SLACK_MM = 0.1


class Block(Protocol):
    @property
    def width(self) -> float: ...

    @property
    def height(self) -> float: ...

    def cut(self, room: Zone) -> tuple[Block | None, Block | None]:
        """The part that goes into this room, and the rest."""

    def draw(self, paper: Canvas, zone: Zone) -> None: ...


@dataclass(frozen=True)
class Inset:
    """A legend or a small diagram. It is never cut."""

    width: float
    height: float
    drawer: Callable[[Canvas, Zone], None]

    def fits(self, room: Zone) -> bool:
        return self.width <= room.width + _SLACK_MM and self.height <= room.height + _SLACK_MM

    def cut(self, room: Zone) -> tuple[Block | None, Block | None]:
        return (self, None) if self.fits(room) else (None, self)

    def draw(self, paper: Canvas, zone: Zone) -> None:
        self.drawer(paper, zone)


class _Row(NamedTuple):
    cells: list[list[str]]  # the lines of each
    height: float
    is_heading: bool


@dataclass(frozen=True)
class TableBlock:
    table: Table
    title: str
    later_title: str  # where it goes on
    header: _Row
    rows: Sequence[_Row]

    @classmethod
    def of(cls, table: Table, say: Wording) -> TableBlock:
        header = _measured(table, table.captions, table.header_mm)
        rows = [_measured(table, row) for row in table.texts(say)]
        return cls(table, table.title, say("sheet.continued", title=table.title), header, rows)

    @property
    def width(self) -> float:
        return sum(self.table.widths)

    @property
    def height(self) -> float:
        return _TITLE_MM + self.header.height + sum(row.height for row in self.rows)

    def cut(self, room: Zone) -> tuple[Block | None, Block | None]:
        """Neither part has only a row or two, and a heading stays with the row under it."""
        heights = accumulate(row.height for row in self.rows[:_MOST_ROWS_IN_A_ZONE])
        room_mm = room.height - _TITLE_MM - self.header.height + _SLACK_MM
        count = bisect_right(list(heights), room_mm)
        if self.width > room.width + _SLACK_MM:
            return None, self
        if count == len(self.rows):
            return self, None
        count = min(count, len(self.rows) - _LEAST_ROWS_TOGETHER)
        if count < _LEAST_ROWS_TOGETHER:
            return None, self
        if self.rows[count - 1].is_heading:
            count -= 1
        rest = replace(self, title=self.later_title, rows=self.rows[count:])
        return replace(self, rows=self.rows[:count]), rest

    def whole_in(self, room: Zone) -> Inset | None:
        """In the fewest parts side by side; None if the room is too small."""
        counts = range(1, int((room.width + GAP_MM) // (self.width + GAP_MM)) + 1)
        return next((one for one in map(self.in_parts, counts) if one.fits(room)), None)

    def in_parts(self, count: int) -> Inset:
        """Of like length, side by side."""
        each = max(_LEAST_ROWS_TOGETHER, math.ceil(len(self.rows) / count))
        parts = [replace(self, rows=self.rows[:each])] + [
            replace(self, title=self.later_title, rows=self.rows[first : first + each])
            for first in range(each, len(self.rows), each)
        ]
        width = len(parts) * (self.width + GAP_MM) - GAP_MM
        return Inset(width, max(part.height for part in parts), partial(_draw_in_a_row, parts))

    def draw(self, paper: Canvas, zone: Zone) -> None:
        edges = list(accumulate(self.table.widths, initial=zone.left))
        left, right = edges[0], edges[-1]
        paper.text(self.title, ((left + right) / 2, zone.top - 5), LARGE, max_width=self.width - 4)
        top = y = zone.top - _TITLE_MM
        for number, row in enumerate((self.header, *self.rows)):
            self._letter(paper, row, edges, y - row.height / 2)
            y -= row.height
            if number < len(self.rows):
                paper.line([(left, y), (right, y)], "TABLE-THIN" if number else "TABLE-THICK")
        paper.rectangle(left, y, right, top, "TABLE-THICK")
        for x in edges[1:-1]:
            paper.line([(x, y), (x, top)], "TABLE-THICK")

    def _letter(self, paper: Canvas, row: _Row, edges: Sequence[float], middle: float) -> None:
        is_centred = row is self.header or row.is_heading
        for column, lines in enumerate(row.cells):
            is_left = column in self.table.left_aligned and not is_centred
            width, align = self.table.widths[column], "left" if is_left else "centre"
            x = edges[column] + (1.5 if is_left else width / 2)
            for index, line in enumerate(lines):
                y = middle + ((len(lines) - 1) / 2 - index) * _LINE_MM
                paper.text(line, (x, y), align=align, max_width=width - _CELL_MARGINS_MM)
                if row.is_heading and line:
                    half = text_width(line, SMALL) / 2
                    paper.line([(x - half, y - 2), (x + half, y - 2)], "TABLE-THIN")


def _draw_in_a_row(parts: Sequence[TableBlock], paper: Canvas, zone: Zone) -> None:
    for number, part in enumerate(parts):
        part.draw(paper, replace(zone, left=zone.left + number * (part.width + GAP_MM)))


def _measured(table: Table, row: Sequence[str], least_mm: float = 0) -> _Row:
    is_heading = len(row) == 1
    if is_heading:  # it stands in the first wide column
        wide = min(table.left_aligned, default=0)
        row = [row[0] if column == wide else "" for column in range(len(table.widths))]
    cells = [
        wrapped(text, width - _CELL_MARGINS_MM, SMALL, _NARROWEST_WORD)
        for text, width in zip(row, table.widths, strict=True)
    ]
    return _Row(cells, max(least_mm, table.row_mm, max(map(len, cells)) * _LINE_MM + 2), is_heading)


def table_height(table: Table, rows: Sequence[Sequence[str]]) -> float:
    header = _measured(table, table.captions, table.header_mm)
    return _TITLE_MM + header.height + sum(_measured(table, row).height for row in rows)


@dataclass(frozen=True)
class Notes:
    """Numbered; they take the width of their room."""

    texts: Sequence[str]
    heading: str  # over the first
    first_number: int = 1
    width: float = PANEL_MM

    @classmethod
    def of(cls, texts: Sequence[str], say: Wording, first_number: int = 1) -> Notes:
        return cls(texts, say("sheet.notes") if first_number == 1 else "", first_number)

    @property
    def height(self) -> float:
        return notes_height(self.texts, self.width) - (0 if self.heading else _NOTES_HEADING_MM)

    def cut(self, room: Zone) -> tuple[Block | None, Block | None]:
        if room.width < _NARROWEST_NOTES_MM:
            return None, self
        for count in range(len(self.texts), 0, -1):
            part = replace(self, texts=self.texts[:count], width=room.width)
            if part.height <= room.height + _SLACK_MM:
                rest = Notes(self.texts[count:], "", self.first_number + count)
                return part, rest if rest.texts else None
        return None, self

    def draw(self, paper: Canvas, zone: Zone) -> None:
        y = zone.top - 3
        if self.heading:
            paper.text(self.heading, (zone.left + 2, y), NORMAL, "left")
            y -= _NOTES_HEADING_MM
        for number, text in enumerate(self.texts, self.first_number):
            paper.text(f"{number}.", (zone.left + 2, y), MEDIUM, "left")
            for line in wrapped(text, self.width - _NOTE_MARGINS_MM, MEDIUM):
                paper.text(line, (zone.left + 9, y), MEDIUM, "left")
                y -= _NOTE_LINE_MM


def notes_height(notes: Sequence[str], width: float) -> float:
    lines = sum(len(wrapped(note, width - _NOTE_MARGINS_MM, MEDIUM)) for note in notes)
    return _NOTES_HEADING_MM + lines * _NOTE_LINE_MM
