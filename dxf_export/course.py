"""The course project's sheet: genplan, situation plan, piezometric profile, ring and specification.

It is one A1, or two A2 where a smaller paper is chosen.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely

from dxf_export.kit.blocks import table_height
from dxf_export.kit.canvas import LARGE, Canvas
from dxf_export.kit.legend import Entry, legend_of
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import PAPERS, Zone, largest_free_zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.marks import breach_notes
from dxf_export.options import Genplan, SheetSettings
from dxf_export.plan.sheet import draw_map, unplaced_table
from dxf_export.plan.situation import draw_situation
from dxf_export.plan.tiles import fitting_scale
from dxf_export.profiles.band import COLUMN_MM, SIDES_MM
from dxf_export.profiles.piezometric import draw_heads, profile_title
from dxf_export.ring.layout import Chain, anchors_of, lay_out, lay_out_whole
from dxf_export.ring.scheme import Scheme
from dxf_export.ring.sheet import positions_on, ring_title
from dxf_export.tables.specification import ring_specification
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.detailing.design import Detailing
from hydraulics.networks import WATER
from hydraulics.site.topology.graph import Route
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import FIRE, PEAK, TRANSIT
from styles.wording import Wording

_ZOOMS = 1.0, 0.85, 0.72, 0.6
_TITLE_MM = 12
_MAP_MARGIN_MM = 16
_MOST_RINGS_TRIED = 4
_NODE_ROOM = 3  # what a node takes in a ring's scheme, counted in wells along a pipe
_PROFILE_STEP_MM = 1.6 * COLUMN_MM  # allowed for each pipe of the profile
_TIGHT_ROW_MM = 6
_LEAST_NOTES_MM = 90
_SOUTH_OF_MAP_M = 1000


@dataclass(frozen=True)
class _Zones:
    genplan: Zone
    situation: Zone
    profile: Zone
    ring: Zone
    remarks: Zone  # with the legend


_ZONES = {
    "A1": _Zones(
        genplan=Zone(23, 310, 330, 586),
        situation=Zone(335, 456, 456, 586),
        profile=Zone(26, 9, 330, 304),
        ring=Zone(334, 8, 648, 450),
        remarks=Zone(461, 452, 646, 586),
    ),
    "A2": _Zones(
        genplan=Zone(23, 136, 322, 412),
        situation=Zone(23, 8, 133, 130),
        profile=Zone(328, 64, 586, 412),
        ring=Zone(23, 8, 400, 412),  # on the second sheet
        remarks=Zone(138, 7, 323, 132),
    ),
}


def course_sheets(
    design: Design, genplan: Genplan | None, ring: Route, press: Press, settings: SheetSettings
) -> list[Sheet]:
    water, detailing, say = design.water, design.detailing, press.say
    if water is None or detailing is None:
        return []
    if press.paper.width >= PAPERS["A1"].width:
        press = replace(press, paper=PAPERS["A1"])
        sheets = [press.new_sheet(say("course.title"))]
    else:
        press = replace(press, paper=PAPERS["A2"])
        sheets = [press.new_sheet(say(key)) for key in ("course.title_plans", "course.title_ring")]
    first, last, zones = sheets[0], sheets[-1], _ZONES[press.paper.name]
    lines = [pipe.line for pipe in water.graph.pipes]
    west, south, east, north = shapely.total_bounds(lines)
    map_zone = _under_title(zones.genplan)
    scale = fitting_scale(lines, map_zone)
    if len(sheets) == 1:  # the profile lies under the map, and gets what that does not need
        spare_mm = max(0, map_zone.height - (north - south) * 1000 / scale - 2 * _MAP_MARGIN_MM)
        map_zone = replace(map_zone, bottom=map_zone.bottom + spare_mm)
        zones = replace(zones, profile=replace(zones.profile, top=zones.profile.top + spare_mm))

    def aside(sheet: Sheet, zone: Zone) -> Canvas:
        """In model space, schemes lie well south of the map."""
        x, y = zone.centre
        return sheet.view(zone, 1, (west + x, south - scale - _SOUTH_OF_MAP_M + y))

    alone = replace(design, sewers=())
    draw_situation(aside(first, zones.situation), zones.situation, alone, say, settings.intake)

    path, zone = _path_that_fits(water, zones.profile), _under_title(zones.profile)
    _entitle(first, zones.profile, profile_title(water, path, say))
    legend = _draw_profile(aside(first, zone), zone, design, water, path, say)

    zone = _under_title(zones.ring)
    ring, whole_chain = _ring_that_fits(water, detailing, ring, zone)
    chain = whole_chain or lay_out(anchors_of(water.graph, detailing, ring), zone)[0]
    _entitle(last, zones.ring, ring_title(water, ring, say))
    scheme = Scheme(aside(last, zone), zone, water, chain, say).draw(positions_on(detailing, ring))
    inside = largest_free_zone(zone, scheme)

    _entitle(first, zones.genplan, say("course.genplan", scale=scale))
    first.paper.rectangle(*map_zone.bounds, "TABLE-THIN")
    canvas = first.view(map_zone, scale, ((west + east) / 2, (south + north) / 2), metres=True)
    drawn = draw_map(canvas, map_zone, alone, genplan, say, is_brief=True)

    panels = _specify(last, inside, ring_specification(design, water, detailing, ring, say), say)
    notes = [say("ring.note_scheme"), say("ring.note_masses")]
    if whole_chain is None:
        notes.append(say("course.note_part"))
    panels.notes(notes)

    remarks = Panels(first, [zones.remarks], say)
    remarks.put(legend_of(legend, say))
    remarks.notes(breach_notes(design.problems, WATER.layers, say))
    remarks.table(unplaced_table(drawn, say))
    return [*sheets, *panels.further_sheets(), *remarks.further_sheets()]


def _path_that_fits(water: WaterDesign, zone: Zone) -> Route:
    steps = int((zone.width - SIDES_MM) // _PROFILE_STEP_MM)
    return Route(water.profile.nodes[: steps + 1], water.profile.pipes[:steps])


def _draw_profile(
    canvas: Canvas, zone: Zone, design: Design, water: WaterDesign, path: Route, say: Wording
) -> Sequence[Entry]:
    """Only in the regimes that the course asks for. Returns the legend."""
    regimes = {name: one for name, one in water.regimes.items() if name in (PEAK, FIRE, TRANSIT)}
    _, legend = draw_heads(
        canvas, zone.inset(1), design, replace(water, regimes=regimes), path, say
    )
    return legend


def _ring_that_fits(
    water: WaterDesign, detailing: Detailing, wanted: Route, zone: Zone
) -> tuple[Route, Chain | None]:
    """The wanted ring or else a short one, laid out whole; failing that, the wanted one alone."""

    def room_taken(ring: Route) -> int:
        return sum(len(detailing.along_pipes[pipe]) + _NODE_ROOM for pipe in ring.pipes)

    for ring in (wanted, *sorted(water.rings, key=room_taken)[:_MOST_RINGS_TRIED]):
        if chain := lay_out_whole(anchors_of(water.graph, detailing, ring), zone, _ZOOMS):
            return ring, chain
    return wanted, None


def _specify(sheet: Sheet, inside: Zone, table: Table, say: Wording) -> Panels:
    """Above the title block, in tighter rows if it is long; it goes on inside the ring."""
    paper = sheet.size
    column = replace(paper.side_panel, bottom=paper.title_block.top + 1, top=paper.frame.top - 1)
    panels = Panels(sheet, [column, inside] if inside.width >= _LEAST_NOTES_MM else [column], say)
    is_long = table_height(table, table.texts(say)) > panels.room.height
    panels.table(replace(table, row_mm=_TIGHT_ROW_MM) if is_long else table)
    return panels


def _entitle(sheet: Sheet, zone: Zone, title: str) -> None:
    sheet.paper.text(title, (zone.centre[0], zone.top - 5), LARGE, max_width=zone.width - 6)


def _under_title(zone: Zone) -> Zone:
    return replace(zone, top=zone.top - _TITLE_MM)
