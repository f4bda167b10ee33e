"""The detailing of a ring: its scheme with the specification, and its wells enlarged."""

from __future__ import annotations

from dataclasses import replace

from dxf_export.kit.blocks import GAP_MM, notes_height, table_height
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import PANEL_MM, Paper, Zone, largest_free_zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.marks import breach_notes
from dxf_export.ring.layout import Anchor, Chain, anchors_of, lay_out, lay_out_whole
from dxf_export.ring.scheme import Scheme
from dxf_export.ring.well_schemes import WellSchemes
from dxf_export.tables.specification import ring_specification
from hydraulics.design import Design
from hydraulics.detailing.design import Detailing
from hydraulics.detailing.parts import Part
from hydraulics.detailing.wells import Well
from hydraulics.networks import WATER
from hydraulics.site.topology.graph import Route
from hydraulics.water.design import WaterDesign
from styles.wording import Wording

_MOST_NAMES_IN_TITLE = 12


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
        drawn = Scheme(sheets[-1].view(zone), zone, water, chain, say).draw(positions)
        inside = largest_free_zone(zone, drawn)
        if not number:
            if needed_mm > sum(one.height for one in columns) and inside.width >= PANEL_MM:
                columns.append(replace(inside, left=inside.right - PANEL_MM))
                inside = replace(inside, right=columns[-1].left)
            panels = Panels(sheets[0], columns, say)
            panels.table(table)
            panels.notes(notes)
            tables = panels.further_sheets()
    schemes = WellSchemes(design, wells, positions, title)
    return [*sheets, *tables, *schemes.draw(sheets[-1], inside, press)]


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
