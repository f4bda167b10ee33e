"""Tables and notes that flow down the free zones of a sheet, and on to further sheets."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from dxf_export.kit.canvas import LARGE, NORMAL, SMALL, Canvas
from dxf_export.kit.sheet import FRAME, SIDE_PANEL, Sheet, Zone
from dxf_export.tables.table import Table
from styles.cad import wrapped
from styles.wording import Wording

_TITLE_MM = 11
_HEADER_MM = 15
_LINE_MM = 4
_NOTE_LINE_MM = 5.5
_GAP_MM = 7
_LEAST_ROWS_TOGETHER = 3


def _cells(table: Table, row: Sequence[str]) -> list[list[str]]:
    return [wrapped(text, width - 2, SMALL) for text, width in zip(row, table.widths, strict=True)]


def _row_height(table: Table, row: Sequence[str], least: float = 0) -> float:
    return max(least, table.row_mm, max(map(len, _cells(table, row))) * _LINE_MM + 2)


def table_height(table: Table, rows: Sequence[Sequence[str]]) -> float:
    header = _row_height(table, table.captions, _HEADER_MM)
    return _TITLE_MM + header + sum(_row_height(table, row) for row in rows)


def specification(title: str, rows: Sequence[Sequence[str]], say: Wording) -> Table:
    """GOST R 21.101 form 7. Rows are mark, name, quantity, mass and remark; it numbers them."""
    numbered = [(str(number), *row) for number, row in enumerate(rows, 1)]
    captions = say("sheet.specification_columns").split("|")
    return Table(title, captions, (12, 45, 78, 15, 15, 20), numbered, [1, 2])


class Panels:
    """Fills zones in turn. When they run out it opens further sheets, listed in `overflow`."""

    def __init__(
        self, sheet: Sheet, zones: Sequence[Zone], say: Wording, later_zones: Sequence[Zone] = ()
    ) -> None:
        self._later_zones = later_zones
        self.overflow: list[Sheet] = []
        self._first = sheet
        self._say = say
        self._paper = sheet.paper
        self._zones = list(zones)
        self._top = zones[0].top

    def take(self, height: float) -> tuple[Canvas, Zone]:
        """A strip of this height, as wide as its zone."""
        self._make_room(height)
        zone = self._zones[0]
        strip = Zone(zone.left, self._top - height, zone.right, self._top)
        self._top -= height + _GAP_MM
        return self._paper, strip

    def table(self, table: Table) -> None:
        rows, title = table.texts(self._say), table.title
        while rows:
            self._make_room(table_height(table, rows[:_LEAST_ROWS_TOGETHER]))
            room = self._top - self._zones[0].bottom - table_height(table, [])
            count = max(
                1,
                sum(
                    used <= room
                    for used in accumulate(_row_height(table, row) for row in rows[:100])
                ),
            )
            _draw_table(*self.take(table_height(table, rows[:count])), table, title, rows[:count])
            rows, title = rows[count:], self._say("sheet.continued", title=table.title)

    def notes(self, notes: Sequence[str], first_number: int = 1) -> None:
        width = min(zone.width for zone in self._zones) - 14
        paragraphs = [wrapped(note, width, NORMAL - 0.5) for note in notes]
        paper, zone = self.take(_TITLE_MM - 3 + _NOTE_LINE_MM * sum(map(len, paragraphs)))
        if first_number == 1:
            paper.text(self._say("sheet.notes"), (zone.left + 2, zone.top - 3), NORMAL, "left")
        y = zone.top - _TITLE_MM + 1
        for number, lines in enumerate(paragraphs, first_number):
            paper.text(f"{number}.", (zone.left + 2, y), NORMAL - 0.5, "left")
            for line in lines:
                paper.text(line, (zone.left + 8, y), NORMAL - 0.5, "left")
                y -= _NOTE_LINE_MM

    def next_zone(self) -> None:
        """Leaves the rest of this zone empty, if the sheet has another."""
        if len(self._zones) > 1:
            del self._zones[0]
            self._top = self._zones[0].top

    def _make_room(self, height: float) -> None:
        while self._top - height < self._zones[0].bottom - 1e-6:
            if height > SIDE_PANEL.height and self._top == SIDE_PANEL.top:
                return  # no zone is taller
            del self._zones[0]
            if not self._zones:
                self._open_sheet()
            self._top = self._zones[0].top

    def _open_sheet(self) -> None:
        sheet = Sheet(self._first.kind, self._say("sheet.continued", title=self._first.title))
        self.overflow.append(sheet)
        self._paper = sheet.paper
        lefts = (FRAME.left + 16 + 205 * column for column in range(3))
        self._zones = [Zone(x, FRAME.bottom + 5, x + 195, SIDE_PANEL.top) for x in lefts]
        self._zones = list(self._later_zones) or [*self._zones, SIDE_PANEL]


def _draw_table(
    paper: Canvas, zone: Zone, table: Table, title: str, rows: Sequence[Sequence[str]]
) -> None:
    edges = list(accumulate(table.widths, initial=zone.left))
    left, right = edges[0], edges[-1]
    paper.text(title, ((left + right) / 2, zone.top - 5), LARGE, max_width=right - left - 4)
    top = y = zone.top - _TITLE_MM
    for number, row in enumerate((table.captions, *rows)):
        height = _row_height(table, row, 0 if number else _HEADER_MM)
        for column, lines in enumerate(_cells(table, row)):
            is_left = number > 0 and column in table.left_aligned
            x = edges[column] + (1.5 if is_left else table.widths[column] / 2)
            for index, line in enumerate(lines):
                middle = y - height / 2 + ((len(lines) - 1) / 2 - index) * _LINE_MM
                paper.text(line, (x, middle), align="left" if is_left else "centre")
        y -= height
        if number < len(rows):
            paper.line([(left, y), (right, y)], "TABLE-THIN" if number else "TABLE-THICK")
    paper.rectangle(left, y, right, top, "TABLE-THICK")
    for x in edges[1:-1]:
        paper.line([(x, y), (x, top)], "TABLE-THICK")
