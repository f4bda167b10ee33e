"""The course project's sheet: genplan, situation plan, piezometric profile, ring and specification.

It is one A1, or two A2 where a smaller paper is chosen.
"""

from __future__ import annotations

from dataclasses import replace

import shapely

from dxf_export.kit.canvas import LARGE, Canvas
from dxf_export.kit.legend import draw_legend
from dxf_export.kit.paper import PANEL_MM, PAPERS, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels, table_height
from dxf_export.marks import breach_notes
from dxf_export.options import Genplan
from dxf_export.plan.sheet import draw_map, unplaced_table
from dxf_export.plan.situation import draw_situation
from dxf_export.plan.tiles import fitting_scale
from dxf_export.profiles.band import COLUMN_MM, SIDES_MM
from dxf_export.profiles.piezometric import draw_heads, profile_title
from dxf_export.ring.layout import anchors_of, lay_out, lay_out_whole
from dxf_export.ring.scheme import Scheme
from dxf_export.ring.sheet import positions_on, ring_title
from dxf_export.tables.specification import ring_specification
from hydraulics.design import Design
from hydraulics.site.topology.graph import Route
from hydraulics.water.regimes import FIRE, PEAK, TRANSIT

KIND = "course"

_ZOOMS = 1.0, 0.85, 0.72, 0.6
_TITLE_MM = 12
_MOST_RINGS_TRIED = 4
# The genplan, the situation plan, the profile, the ring, and the legend with remarks.
_ZONES = {
    "A1": (
        Zone(23, 310, 330, 586),
        Zone(335, 456, 456, 586),
        Zone(26, 9, 330, 304),
        Zone(334, 8, 648, 450),
        Zone(461, 452, 646, 586),
    ),
    "A2": (
        Zone(23, 136, 322, 412),
        Zone(23, 8, 133, 130),
        Zone(328, 64, 586, 412),
        Zone(23, 8, 400, 412),
        Zone(138, 7, 323, 132),
    ),
}


def course_sheets(
    design: Design, genplan: Genplan | None, ring: Route, press: Press
) -> list[Sheet]:
    water, detailing, say = design.water, design.detailing, press.say
    if water is None or detailing is None:
        return []
    press = replace(press, paper=PAPERS["A1" if press.paper.width >= PAPERS["A1"].width else "A2"])
    plan, situation, profile, detail, remark = _ZONES[press.paper.name]
    is_single = press.paper.name == "A1"
    first = press.sheet(KIND, say("course.title" if is_single else "course.title_plans"))
    second = first if is_single else press.sheet(KIND, say("course.title_ring"))
    lines = [pipe.line for pipe in water.graph.pipes]
    west, south, east, north = shapely.total_bounds(lines)
    scale = fitting_scale(lines, _under_title(plan))

    def aside(sheet: Sheet, zone: Zone) -> Canvas:
        """In model space, schemes lie well south of the map."""
        return sheet.view(zone, 1, (west + zone.centre[0], south - scale - 1000 + zone.centre[1]))

    def entitle(sheet: Sheet, zone: Zone, title: str) -> Zone:
        sheet.paper.text(title, (zone.centre[0], zone.top - 5), LARGE, max_width=zone.width - 6)
        return _under_title(zone)

    draw_situation(aside(first, situation), situation, design, water, say)
    steps = int((profile.width - SIDES_MM) // (1.6 * COLUMN_MM))
    path = Route(water.profile.nodes[: steps + 1], water.profile.pipes[:steps])
    zone = entitle(first, profile, profile_title(water, path, say))
    duties = {name: one for name, one in water.regimes.items() if name in (PEAK, FIRE, TRANSIT)}
    shown = replace(water, regimes=duties)
    _, legend = draw_heads(aside(first, zone), zone.inset(1), design, shown, path, say)

    zone = _under_title(detail)
    shortest = sorted(
        water.rings, key=lambda one: sum(len(detailing.along_pipes[p]) + 3 for p in one.pipes)
    )
    tries = (
        (one, lay_out_whole(anchors_of(water.graph, detailing, one), zone, _ZOOMS))
        for one in (ring, *shortest[:_MOST_RINGS_TRIED])
    )
    ring, chain = next((both for both in tries if both[1]), (ring, None))
    notes = [say("ring.note_scheme"), say("ring.note_masses")] + [say("course.note_part")] * (
        chain is None
    )
    chain = chain or lay_out(anchors_of(water.graph, detailing, ring), zone)[0]
    entitle(second, detail, ring_title(water, ring, say))
    Scheme(aside(second, zone), zone, water, chain, say).draw(positions_on(detailing, ring))

    zone = entitle(first, plan, say("course.genplan", scale=scale))
    first.paper.rectangle(*zone.bounds, "TABLE-THIN")
    canvas = first.view(zone, scale, ((west + east) / 2, (south + north) / 2), metres=True)
    drawn = draw_map(canvas, zone, design, genplan, say, is_brief=True)

    column = replace(
        press.paper.side_panel,
        bottom=press.paper.title_block.top + 1,
        top=press.paper.frame.top - 1,
    )
    panels = Panels(second, [column], say)
    table = ring_specification(design, water, detailing, ring, say)
    is_long = table_height(table, table.texts(say)) > panels.room_mm
    panels.table(replace(table, row_mm=6) if is_long else table)
    panels.notes(notes)
    remarks = Panels(first, [remark], say, PANEL_MM)
    draw_legend(remarks, legend, say)
    remarks.notes(breach_notes(design.problems, "water", say))
    remarks.table(unplaced_table(drawn, say))
    return [first, *[second] * (not is_single), *panels.overflow, *remarks.overflow]


def _under_title(zone: Zone) -> Zone:
    return replace(zone, top=zone.top - _TITLE_MM)
