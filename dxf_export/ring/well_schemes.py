"""Where a ring's enlarged wells go: inside the ring, and the rest on as little paper as will do."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

from dxf_export.kit.blocks import GAP_MM, table_height
from dxf_export.kit.canvas import LARGE, MEDIUM, Canvas
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import COLUMN_FOOT_MM, Paper, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.marks import full_well_mark
from dxf_export.ring.enlarged import Enlarged, likeness, size_on_paper
from dxf_export.tables.specification import wells_table
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.detailing.parts import Part
from hydraulics.detailing.wells import Well
from hydraulics.inputs.features import XY
from styles.wording import Wording

_SCALES = 15, 20, 25, 40
_LEAST_SCALE_ON_SMALLER_PAPER = 25
_CAPTION_MM = 14
_MOST_MARKS = 6
_WIDEST_GAP_MM = 15

_Group = Sequence[Well]  # alike, so that they share a scheme


@dataclass(frozen=True)
class _Plan:
    scale: int
    inner_scale: int  # inside the ring
    paper: Paper  # of the further sheets
    groups: list[_Group]  # in the order of their cells
    inside: list[Zone]
    pages: list[list[Zone]]
    table_zones: list[Zone]  # on the last page
    sheets: int  # with one for a table or a well that finds no room


class WellSchemes:
    def __init__(
        self, design: Design, wells: Sequence[Well], positions: Mapping[Part, int], ring: str
    ) -> None:
        self._norms, self._wells, self._positions, self._ring = (
            design.town.norms,
            wells,
            positions,
            ring,
        )
        alike: dict[object, list[Well]] = {}
        for well in wells:
            alike.setdefault(likeness(well), []).append(well)
        self._groups: list[_Group] = sorted(alike.values(), key=lambda one: _size(one, 1)[1])

    def draw(self, ring_sheet: Sheet, inside: Zone, press: Press) -> list[Sheet]:
        """Returns the further sheets. A lone one takes a smaller paper that holds it at 1:25."""
        say, table = press.say, self._table(self._groups, press.say)
        usual = [
            self._plan(scale, inner_scale, inside, press.paper, table, say)
            for scale, inner_scale in combinations_with_replacement(_SCALES, 2)
            if inner_scale != _SCALES[0]  # too few would go inside the ring
        ]
        plan = min(usual, key=lambda one: (one.sheets, one.scale * one.inner_scale))
        smaller = (
            self._plan(scale, plan.inner_scale, inside, press.at_most(name).paper, table, say)
            for scale in _SCALES
            if plan.scale <= scale <= max(plan.scale, _LEAST_SCALE_ON_SMALLER_PAPER)
            for name in ("A3", "A2")
        )
        plan = next((one for one in smaller if one.sheets == 1), plan)
        press, numbered = replace(press, paper=plan.paper), iter(enumerate(plan.groups, 1))
        if plan.inside:
            canvas = ring_sheet.view(inside, plan.inner_scale)
            for cell, (number, group) in zip(plan.inside, numbered, strict=False):
                caption = f"{say('ring.scheme', number=number)} (1:{plan.inner_scale})"
                self._draw_one(canvas, cell, caption, group, say)
        sheets, title = [], say("ring.wells_title", ring=self._ring, scale=plan.scale)
        for page in plan.pages:
            sheets.append(press.new_sheet(title, plan.paper.body))
            canvas = sheets[-1].view(scale=plan.scale)
            for cell, (number, group) in zip(page, numbered, strict=False):
                self._draw_one(canvas, cell, say("ring.scheme", number=number), group, say)
        panels = Panels(sheets[-1], plan.table_zones, say)
        panels.table(self._table(plan.groups, say))
        return [*sheets, *panels.further_sheets()]

    def _table(self, groups: Sequence[_Group], say: Wording) -> Table:
        numbers = {well.name: number for number, group in enumerate(groups, 1) for well in group}
        return wells_table(self._wells, numbers, say)

    def _plan(
        self, scale: int, inner_scale: int, inside: Zone, paper: Paper, table: Table, say: Wording
    ) -> _Plan:
        """The smallest go inside the ring. The others follow from the largest down."""
        sizes, within = [_size(group, inner_scale) for group in self._groups], list[Zone]()
        for count, size in enumerate(sizes, 1):
            pages = _in_rows(sizes[:count], inside)
            if len(pages) > 1 or not _fits(size, inside):
                break
            within = pages[0]
        others = self._groups[len(within) :][::-1]
        sizes = [_size(one, scale) for one in others]
        pages = _in_rows(sizes, paper.body) if others else [[]]
        zones = _table_zones(pages[-1], paper, table, say)
        groups = [*self._groups[: len(within)], *others]
        sheets = len(pages) if zones else len(pages) + 1
        sheets += sum(not _fits(size, paper.body) for size in sizes)
        zones = zones or [_under(pages[-1], paper)]
        return _Plan(scale, inner_scale, paper, groups, within, pages, zones, sheets)

    def _draw_one(
        self, canvas: Canvas, cell: Zone, caption: str, group: _Group, say: Wording
    ) -> None:
        marks = say(
            "ring.scheme_of_several" if group[1:] else "ring.scheme_of",
            marks="; ".join(full_well_mark(well, say) for well in group[:_MOST_MARKS]),
        )
        marks += "…" if group[_MOST_MARKS:] else ""
        canvas.text(caption, (cell.centre[0], cell.top - 4), LARGE)
        canvas.text(marks, (cell.centre[0], cell.top - 11), MEDIUM, max_width=cell.width - 6)
        below = replace(cell, top=cell.top - _CAPTION_MM)
        Enlarged(canvas, below, group, self._norms).draw(self._positions, say)


def _size(group: _Group, scale: int) -> XY:
    return size_on_paper(group[0], scale)


def _fits(size: XY, zone: Zone) -> bool:
    return size[0] <= zone.width and size[1] + _CAPTION_MM <= zone.height


def _under(page: Sequence[Zone], paper: Paper) -> Zone:
    top = min((cell.bottom for cell in page), default=paper.body.top) - 2
    return Zone(paper.foot.left, COLUMN_FOOT_MM, paper.foot.right, top)


def _table_zones(page: Sequence[Zone], paper: Paper, table: Table, say: Wording) -> list[Zone]:
    """Beside or under the wells, whole or in two parts; none if it does not fit."""
    width, rows = sum(table.widths), table.texts(say)
    below = _under(page, paper)
    zones = [below]
    if page:
        beside = Zone(page[-1].right, paper.side_panel.bottom, paper.body.right, page[-1].top)
        zones.append(beside)
    for zone in zones:
        if zone.width >= width and zone.height >= table_height(table, rows):
            return [zone]
    first = replace(below, right=below.left + width)
    second = Zone(first.right + GAP_MM, paper.side_panel.bottom, paper.body.right, below.top)
    needed_mm = table_height(table, rows) + table_height(table, rows[:2])
    has_room = second.width >= width and second.height >= table_height(table, rows[:3])
    return [first, second] if has_room and first.height + second.height >= needed_mm else []


def _in_rows(sizes: Sequence[XY], zone: Zone) -> list[list[Zone]]:
    """By sheet, cells in rows. The last is close, to leave room for the table."""
    rows: list[list[XY]] = [[]]
    for size in sizes:
        if rows[-1] and sum(width for width, _ in (*rows[-1], size)) > zone.width:
            rows.append([])
        rows[-1].append(size)
    pages: list[list[Zone]] = []
    top = zone.bottom
    for row in rows:
        height = max(own for _, own in row) + _CAPTION_MM
        if top - height < zone.bottom:
            pages.append([])
            top = zone.top
        spare_mm = max(0.0, zone.width - sum(width for width, _ in row))
        gap = 0.0 if row is rows[-1] else min(spare_mm / (len(row) + 1), _WIDEST_GAP_MM)
        left = zone.left + gap
        for width, _ in row:
            pages[-1].append(Zone(left, top - height, left + width, top))
            left += width + gap
        top -= height
    return pages
