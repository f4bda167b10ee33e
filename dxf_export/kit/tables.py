"""Tables and notes that flow down the free zones of a sheet, and on to further sheets."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from dxf_export.kit.canvas import LARGE, MEDIUM, NORMAL, SMALL, Canvas
from dxf_export.kit.paper import COLUMN_FOOT_MM, PANEL_MM, PAPERS, ZONE_GAP_MM, Paper, Zone
from dxf_export.kit.sheet import Sheet
from dxf_export.tables.table import Table, in_blocks
from styles.cad import text_width, wrapped
from styles.wording import Wording

GAP_MM = 7

_TITLE_MM = 11
_LINE_MM = 4
_USUAL_ROW_MM = 8.5  # a few rows have two lines
_NOTE_LINE_MM = 5.5
_NOTES_HEADING_MM = 7
_LEAST_NOTES_MM = 100
_NOTE_MARGINS_MM = 12  # for its number, and a little on the right
_LEAST_ROWS_TOGETHER = 3
_MOST_ROWS_IN_A_ZONE = 150  # so that a long table is not measured whole for each zone


def _is_heading(row: Sequence[str]) -> bool:
    return len(row) == 1


def _cells(table: Table, row: Sequence[str]) -> list[list[str]]:
    if _is_heading(row):  # it stands in the first wide column
        wide = min(table.left_aligned, default=0)
        row = [row[0] if column == wide else "" for column in range(len(table.widths))]
    return [wrapped(text, width - 2, SMALL) for text, width in zip(row, table.widths, strict=True)]


def _row_height(table: Table, row: Sequence[str], least: float = 0) -> float:
    return max(least, table.row_mm, max(map(len, _cells(table, row))) * _LINE_MM + 2)


def table_height(table: Table, rows: Sequence[Sequence[str]]) -> float:
    header = _row_height(table, table.captions, table.header_mm)
    return _TITLE_MM + header + sum(_row_height(table, row) for row in rows)


def notes_height(notes: Sequence[str], width: float) -> float:
    lines = sum(len(wrapped(note, width - _NOTE_MARGINS_MM, MEDIUM)) for note in notes)
    return _NOTES_HEADING_MM + lines * _NOTE_LINE_MM


class Panels:
    """Fills zones in turn. When they run out it opens further sheets, listed in `overflow`."""

    def __init__(
        self, sheet: Sheet, zones: Sequence[Zone], say: Wording, later_width: float = 0
    ) -> None:
        """The columns of further sheets are `later_width` wide, or as wide as the first zone."""
        self.overflow: list[Sheet] = []
        self._first, self._say, self._paper = sheet, say, sheet.paper
        self._later_mm = later_width or max(zones[0].width - ZONE_GAP_MM, PANEL_MM)
        self._later = sheet.size.columns(self._later_mm)
        self._rows_to_come, self._rest_mm = math.inf, 0.0
        self._zones = list(zones)
        self._top = zones[0].top

    @property
    def sheets(self) -> list[Sheet]:
        return [self._first, *self.overflow]

    @property
    def room_mm(self) -> float:
        """Left in the present zone."""
        return self._top - self._zones[0].bottom

    @property
    def room(self) -> Zone:
        """What is left of the present zone."""
        return replace(self._zones[0], top=self._top)

    def expect(self, tables: Sequence[Table], notes: Sequence[str]) -> None:
        """Told all that is to come, it gives a short last sheet a smaller paper."""
        self._rows_to_come = sum(len(table.rows) for table in tables)
        heads_mm = sum(table_height(table, []) + GAP_MM for table in tables)
        self._rest_mm = heads_mm + notes_height(notes, PANEL_MM)

    def take(self, height: float, width: float = 0) -> tuple[Canvas, Zone]:
        """A strip of this height, as wide as its zone."""
        self._make_room(height, width)
        zone = self._zones[0]
        strip = Zone(zone.left, self._top - height, zone.right, self._top)
        self._top -= height + GAP_MM
        return self._paper, strip

    def table(self, whole: Table) -> None:
        title = whole.title
        for table in in_blocks(whole, self._later[0].width):
            rows, width = table.texts(self._say), sum(table.widths)
            while rows:
                self._make_room(table_height(table, rows[:_LEAST_ROWS_TOGETHER]), width)
                count = self._rows_that_fit(table, rows)
                paper, strip = self.take(table_height(table, rows[:count]), width)
                _draw_table(paper, strip, table, title, rows[:count])
                if count < len(rows) and strip.width >= 2 * width + GAP_MM:
                    left, bottom = strip.left + width + GAP_MM, self._zones[0].bottom
                    self._zones[0] = Zone(left, bottom, strip.right, strip.top)
                    self._top = strip.top
                self._rows_to_come -= count
                rows, title = rows[count:], self._say("sheet.continued", title=whole.title)

    def notes(self, notes: Sequence[str], first_number: int = 1) -> None:
        self._add_corner_for(notes)
        width = min(zone.width for zone in (*self._zones, *self._later)) - _NOTE_MARGINS_MM
        for number, note in enumerate(notes, first_number):
            lines = wrapped(note, width, MEDIUM)
            heading_mm = _NOTES_HEADING_MM if number == 1 else 0
            paper, zone = self.take(heading_mm + _NOTE_LINE_MM * len(lines))
            if number < first_number + len(notes) - 1:
                self._top += GAP_MM  # no gap between notes
            if heading_mm:
                paper.text(self._say("sheet.notes"), (zone.left + 2, zone.top - 3), NORMAL, "left")
            y = zone.top - heading_mm - 3
            paper.text(f"{number}.", (zone.left + 2, y), MEDIUM, "left")
            for index, line in enumerate(lines):
                paper.text(line, (zone.left + 9, y - index * _NOTE_LINE_MM), MEDIUM, "left")

    def next_zone(self) -> None:
        """Leaves the rest of this zone empty, if the sheet has another."""
        if len(self._zones) > 1:
            del self._zones[0]
            self._top = self._zones[0].top

    def _rows_that_fit(self, table: Table, rows: Sequence[Sequence[str]]) -> int:
        """At least one. A heading is not parted from the row under it."""
        room = self.room_mm - table_height(table, [])
        heights = accumulate(_row_height(table, row) for row in rows[:_MOST_ROWS_IN_A_ZONE])
        count = max(1, bisect_right(list(heights), room))
        if 1 < count < len(rows) and _is_heading(rows[count - 1]):
            return count - 1
        return count

    def _add_corner_for(self, notes: Sequence[str]) -> None:
        """A wide last column leaves a corner by the title block, which spares notes a sheet."""
        last, foot = self._later[-1], self._first.size.foot
        corner = Zone(last.left, COLUMN_FOOT_MM, foot.right, foot.top)
        is_full = self._zones == [last] and notes_height(notes, last.width) > self.room_mm
        if is_full and corner.width >= _LEAST_NOTES_MM:
            self._zones, self._top = [corner], corner.top

    def _next_paper(self) -> Paper:
        usual, needed_mm = self._first.size, self._rows_to_come * _USUAL_ROW_MM + self._rest_mm
        for paper in reversed(PAPERS.values()):
            if paper.width < usual.width and self._later_mm <= paper.body.width:
                columns = paper.columns(self._later_mm)
                if needed_mm <= sum(zone.height for zone in columns):
                    return paper
        return usual

    def _has_room(self, height: float, width: float) -> bool:
        zone = self._zones[0]
        return self._top - height >= zone.bottom - 1e-6 and width <= zone.width + 0.1

    def _make_room(self, height: float, width: float) -> None:
        while not self._has_room(height, width):
            is_fresh_column = self._zones[0] == self._later[0] and self._top == self._later[0].top
            if self.overflow and is_fresh_column:
                return  # no zone is larger
            del self._zones[0]
            if not self._zones:
                title = self._say("sheet.continued", title=self._first.title)
                self.overflow.append(Sheet(self._first.kind, title, self._next_paper()))
                self._later = self.overflow[-1].size.columns(self._later_mm)
                self._paper, self._zones = self.overflow[-1].paper, list(self._later)
            self._top = self._zones[0].top


def _draw_table(
    paper: Canvas, zone: Zone, table: Table, title: str, rows: Sequence[Sequence[str]]
) -> None:
    edges = list(accumulate(table.widths, initial=zone.left))
    left, right = edges[0], edges[-1]
    paper.text(title, ((left + right) / 2, zone.top - 5), LARGE, max_width=right - left - 4)
    top = y = zone.top - _TITLE_MM
    for number, row in enumerate((table.captions, *rows)):
        height = _row_height(table, row, 0 if number else table.header_mm)
        for column, lines in enumerate(_cells(table, row)):
            is_left = number > 0 and column in table.left_aligned and not _is_heading(row)
            x = edges[column] + (1.5 if is_left else table.widths[column] / 2)
            for index, line in enumerate(lines):
                middle = y - height / 2 + ((len(lines) - 1) / 2 - index) * _LINE_MM
                paper.text(line, (x, middle), align="left" if is_left else "centre")
                if _is_heading(row) and line:
                    half = text_width(line, SMALL) / 2
                    paper.line([(x - half, middle - 2), (x + half, middle - 2)], "TABLE-THIN")
        y -= height
        if number < len(rows):
            paper.line([(left, y), (right, y)], "TABLE-THIN" if number else "TABLE-THICK")
    paper.rectangle(left, y, right, top, "TABLE-THICK")
    for x in edges[1:-1]:
        paper.line([(x, y), (x, top)], "TABLE-THICK")
