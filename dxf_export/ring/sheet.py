"""The detailing of a ring: its scheme with the specification, then its wells enlarged."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from dxf_export.kit.canvas import LARGE, SMALL
from dxf_export.kit.paper import PANEL_MM, Paper, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import GAP_MM, Panels, notes_height, table_height
from dxf_export.marks import breach_notes, well_mark
from dxf_export.ring.enlarged import Enlarged, likeness, size_on_paper
from dxf_export.ring.layout import Anchor, Chain, anchors_of, lay_out, lay_out_whole
from dxf_export.ring.scheme import Scheme
from dxf_export.tables.specification import ring_specification, wells_table
from hydraulics.design import Design
from hydraulics.detailing.design import Detailing
from hydraulics.detailing.parts import Part
from hydraulics.detailing.wells import Well
from hydraulics.networks import WATER
from hydraulics.site.topology.graph import Route
from hydraulics.water.design import WaterDesign
from styles.wording import Wording

_MOST_NAMES_IN_TITLE = 12
_WELL_SCALES = 20, 25, 40
_CAPTION_MM = 14


def ring_title(water: WaterDesign, route: Route, say: Wording) -> str:
    names = [water.graph.nodes[node].name for node in route.nodes]
    if len(names) > _MOST_NAMES_IN_TITLE:
        names = [*names[:4], "...", *names[-3:]]
    return say("ring.title" if route.is_ring else "ring.title_line", nodes="–".join(names))


def positions_on(detailing: Detailing, route: Route) -> dict[Part, int]:
    return {part: number for number, (part, _) in enumerate(detailing.parts_on(route), 1)}


def ring_sheets(design: Design, route: Route, press: Press) -> list[Sheet]:
    press = press.at_least("A2")
    water, detailing, say, paper = design.water, design.detailing, press.say, press.paper
    if water is None or detailing is None:
        return []
    title, positions = ring_title(water, route, say), positions_on(detailing, route)
    notes = [say("ring.note_scheme"), say("ring.note_masses")]
    if any((water.graph.pipes[index].feature.lines or 1) > 1 for index in route.pipes):
        notes.append(say("ring.note_twin"))
    if any(water.graph.pipes[index].feature.is_existing for index in route.pipes):
        notes.append(say("ring.note_existing"))
    names = {water.graph.pipes[index].name for index in route.pipes}
    notes += breach_notes(
        [p for p in design.problems if "hydrant" in p.code], WATER.layers, say, names
    )
    wells = [item for item in detailing.items_on(route) if isinstance(item, Well)]
    clashes = [problem for problem in design.problems if problem.code == "well_on_line"]
    notes += breach_notes(clashes, WATER.layers, say, {well.name for well in wells})
    table = ring_specification(design, water, detailing, route, say)
    needed_mm = table_height(table, table.texts(say)) + notes_height(notes, PANEL_MM) + GAP_MM
    chains, zone, columns = _arranged(anchors_of(water.graph, detailing, route), needed_mm, paper)
    sheets, tables = [], []
    for number, chain in enumerate(chains):
        sheets.append(
            press.new_sheet(say("sheet.continued", title=title) if number else title, zone)
        )
        Scheme(sheets[-1].view(zone), zone, water, chain, say).draw(positions)
        if not number:
            panels = Panels(sheets[0], columns, say)
            panels.table(table)
            panels.notes(notes)
            tables = panels.overflow
    return [*sheets, *tables, *_well_sheets(design, wells, positions, title, press)]


def _arranged(
    anchors: list[Anchor], needed_mm: float, paper: Paper
) -> tuple[list[Chain], Zone, list[Zone]]:
    """A long specification gets a second column, if the scheme keeps its size without that room."""
    field, side = paper.field, paper.side_panel
    chains = lay_out(anchors, field)
    if needed_mm > side.height and len(chains) == 1:
        column = Zone(field.right - 3 - PANEL_MM, 9, field.right - 3, side.top)
        narrow = replace(field, right=column.left - 3)
        if chain := lay_out_whole(anchors, narrow, [chains[0].zoom]):
            return [chain], narrow, [column, side]
    return chains, field, [side]


def _well_sheets(
    design: Design, wells: Sequence[Well], positions: Mapping[Part, int], ring: str, press: Press
) -> list[Sheet]:
    say, paper = press.say, press.paper
    alike: dict[object, list[Well]] = {}
    for well in wells:
        alike.setdefault(likeness(well), []).append(well)
    groups = sorted(alike.values(), key=lambda group: -size_on_paper(group[0], 1)[1])
    table = wells_table(wells, {w.name: n for n, group in enumerate(groups, 1) for w in group}, say)
    table_mm = table_height(table, table.texts(say))

    def spare(page: Sequence[Zone]) -> Zone:
        return Zone(paper.foot.left, 9, paper.foot.right, min(cell.bottom for cell in page) - 2)

    def sheets_for(scale: int) -> int:
        pages = _in_rows([size_on_paper(group[0], scale) for group in groups], paper.body)
        return len(pages) + (spare(pages[-1]).height < table_mm)

    scale = min(_WELL_SCALES, key=sheets_for)
    numbered, sheets = iter(enumerate(groups, 1)), []
    for page in _in_rows([size_on_paper(group[0], scale) for group in groups], paper.body):
        sheets.append(press.new_sheet(say("ring.wells_title", ring=ring, scale=scale), paper.body))
        canvas = sheets[-1].view(scale=scale)
        for cell, (number, group) in zip(page, numbered, strict=False):
            marks = ", ".join(well_mark(well, say) for well in group[:6]) + (
                "…" if group[6:] else ""
            )
            canvas.text(say("ring.scheme", number=number), (cell.centre[0], cell.top - 4), LARGE)
            canvas.text(
                marks, (cell.centre[0], cell.top - 11), SMALL + 0.5, max_width=cell.width - 6
            )
            below = Zone(cell.left, cell.bottom, cell.right, cell.top - _CAPTION_MM)
            Enlarged(canvas, below, group, design.town.norms).draw(positions, say)
    below, width = spare(page), sum(table.widths)
    beside = Zone(below.left + width + GAP_MM, paper.body.bottom + 2, paper.body.right, below.top)
    zones = [replace(below, right=below.left + width), beside] if beside.width >= width else [below]
    panels = Panels(sheets[-1], zones, say, width)
    panels.table(table)
    return [*sheets, *panels.overflow]


def _in_rows(sizes: Sequence[tuple[float, float]], zone: Zone) -> list[list[Zone]]:
    """By sheet, cells in rows, spread over the width."""
    rows: list[list[tuple[float, float]]] = [[]]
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
        gap = max(0.0, zone.width - sum(width for width, _ in row)) / (len(row) + 1)
        left = zone.left + gap
        for width, _ in row:
            pages[-1].append(Zone(left, top - height, left + width, top))
            left += width + gap
        top -= height
    return pages
