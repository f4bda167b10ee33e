"""A collector's longitudinal profile, with the table of GOST 21.704 form 2."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from dxf_export.kit.canvas import Canvas
from dxf_export.kit.sheet import FRAME, SIDE_PANEL, Sheet, Zone
from dxf_export.kit.tables import Panels, table_height
from dxf_export.marks import breach_notes
from dxf_export.profiles.band import (
    COLUMN_MM,
    HEIGHT_MM,
    HORIZONTAL_SCALES,
    TOP_MM,
    WIDTH_MM,
    Band,
    Scales,
)
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.sewer.design import SewerDesign
from hydraulics.sewer.manholes import Manhole
from hydraulics.terrain import Floats
from hydraulics.topology.graph import Route
from styles.wording import Wording

_VERTICAL_SCALES = (100, 200, 500)
_TABLE_MM = 110
_DEPTH_LABELS_MM = 16
_NOTES_MM = 62
_GRAPH_MM = HEIGHT_MM - _TABLE_MM - _DEPTH_LABELS_MM - _NOTES_MM
_SHAFT_HALF_MM = 0.8
_TWO_LINES_FROM_MM = 2.0


@dataclass(frozen=True)
class _Stop:
    manhole: Manhole
    distance_m: float
    pipe: int  # the section that leaves it, or that ends at the last stop
    invert_in_m: float
    invert_out_m: float
    node: int | None  # for a design point


def sewer_profile_sheets(design: Design, route: Route, say: Wording) -> list[Sheet]:
    sewer = design.sewer
    if sewer is None:
        return []
    stops = _stops(sewer, route)
    horizontal = next(
        (s for s in HORIZONTAL_SCALES if _fits_width(stops, Scales(s, 100))), HORIZONTAL_SCALES[-1]
    )
    # The largest vertical scale that costs no extra sheet, but 1:500 only as a last resort.
    cuts = {v: _cut(stops, Scales(horizontal, v)) for v in _VERTICAL_SCALES}
    usable = [
        v for v in _VERTICAL_SCALES[:2] if all(_fits(p, Scales(horizontal, v)) for p in cuts[v])
    ]
    vertical = min(usable, key=lambda v: len(cuts[v]), default=_VERTICAL_SCALES[-1])
    scales = Scales(horizontal, vertical)
    return [sheet for part in cuts[vertical] for sheet in _draw(design, sewer, part, scales, say)]


def _stops(sewer: SewerDesign, route: Route) -> list[_Stop]:
    stops: list[_Stop] = []
    distance_m, arriving_m = 0.0, sewer.grades[route.pipes[0]].invert_start_m
    for node, pipe in zip(route.nodes, route.pipes, strict=False):
        grade = sewer.grades[pipe]
        stops.append(
            _Stop(
                sewer.node_manholes[node], distance_m, pipe, arriving_m, grade.invert_start_m, node
            )
        )
        stops += [
            _Stop(
                manhole,
                distance_m + manhole.along_m,
                pipe,
                manhole.invert_m,
                manhole.invert_m,
                None,
            )
            for manhole in sewer.line_manholes[pipe]
        ]
        distance_m, arriving_m = distance_m + sewer.graph.pipes[pipe].length_m, grade.invert_end_m
    end = route.nodes[-1]
    last = _Stop(sewer.node_manholes[end], distance_m, route.pipes[-1], arriving_m, arriving_m, end)
    return [*stops, last]


def _tabulated(stops: Sequence[_Stop], scales: Scales) -> list[_Stop]:
    """Design points, and the manholes between them that have room for a column."""
    room_m = COLUMN_MM * scales.horizontal / 1000
    fixed = [s for s in stops if s.node is not None or s is stops[0] or s is stops[-1]]
    chosen = [fixed[0]]
    for after in fixed[1:]:
        for stop in stops:
            if chosen[-1].distance_m + room_m <= stop.distance_m <= after.distance_m - room_m:
                chosen.append(stop)
        chosen.append(after)
    return chosen


def _level_range_m(stops: Sequence[_Stop]) -> tuple[float, float]:
    return (
        min(min(stop.manhole.invert_m, stop.manhole.ground_m) for stop in stops),
        max(max(stop.manhole.ground_m, stop.invert_in_m, stop.invert_out_m) for stop in stops),
    )


def _fits_width(stops: Sequence[_Stop], scales: Scales) -> bool:
    return scales.width_mm([stop.distance_m for stop in _tabulated(stops, scales)]) <= WIDTH_MM


def _fits(stops: Sequence[_Stop], scales: Scales) -> bool:
    return _fits_width(stops, scales) and scales.graph_mm(*_level_range_m(stops)) <= _GRAPH_MM


def _cut(stops: list[_Stop], scales: Scales) -> list[list[_Stop]]:
    """As few parts as fit a sheet each, of like length, cut at design points where possible."""
    if len(stops) == 2 or _fits(stops, scales):
        return [stops]
    longest = 1
    while _fits(stops[: longest + 2], scales):
        longest += 1
    start_m = stops[0].distance_m
    whole_m, most_m = stops[-1].distance_m - start_m, stops[longest].distance_m - start_m
    even_m = whole_m / np.ceil(whole_m / most_m)
    later = [i for i in range(1, longest + 1) if stops[i].distance_m - start_m >= even_m] or [
        longest
    ]
    last = next((i for i in later if stops[i].node is not None), later[0])
    return [stops[: last + 1], *_cut(stops[last:], scales)]


def _draw(
    design: Design, sewer: SewerDesign, stops: Sequence[_Stop], scales: Scales, say: Wording
) -> list[Sheet]:
    is_main = {stop.pipe for stop in stops} <= set(sewer.tree.collectors[0].pipes)
    title = say(
        "sewer.title_main" if is_main else "sewer.title",
        start=stops[0].manhole.name,
        end=stops[-1].manhole.name,
    )
    sheet = Sheet("sewer-profile", title)
    sheet.paper.text(title, (FRAME.centre[0], FRAME.top - 11), 7.0)
    canvas, listed = sheet.view(), _tabulated(stops, scales)
    distances_m = [stop.distance_m for stop in listed]
    band = Band(canvas, distances_m, _level_range_m(stops), scales, TOP_MM - _DEPTH_LABELS_MM, say)
    ground = _draw_pipe(canvas, band, sewer, stops)
    _draw_manholes(canvas, band, sewer, stops)
    _draw_depths(canvas, band, listed, ground, say)
    _draw_table(band, sewer, listed, say)

    pipes = list(dict.fromkeys(stop.pipe for stop in stops[:-1]))
    notes = [
        say("sewer.note_ground"),
        say("sewer.note_law", law=design.town.settings.sewer.formula),
    ]
    if len(listed) < len(stops):
        notes.append(say("sewer.note_manholes"))
    notes += breach_notes(
        design.problems, "sewer_pipes", say, {sewer.graph.pipes[i].name for i in pipes}
    )
    top = band.bottom - 6
    zones = [
        Zone(left, FRAME.bottom + 4, left + 300, top) for left in (FRAME.left + 8, FRAME.left + 320)
    ]
    # The band already holds these figures, so the table is added only where there is room.
    table = _hydraulic_table(sewer, pipes, say)
    if table_height(table, table.texts(say)[: (len(pipes) + 1) // 2]) <= zones[0].height:
        Panels(sheet, zones, say).table(table)
    panels = Panels(sheet, [Zone(*SIDE_PANEL.bounds[:3], top)], say)
    panels.notes(notes)
    return [sheet, *panels.overflow]


def _draw_pipe(canvas: Canvas, band: Band, sewer: SewerDesign, stops: Sequence[_Stop]) -> Floats:
    """Draws the ground too, and returns its points."""
    ground = []
    for stop, following in pairwise(stops):
        grade, line = sewer.grades[stop.pipe], sewer.grounds[stop.pipe]
        along_m = line.distances_m + stop.distance_m - stop.manhole.along_m
        between = (along_m > stop.distance_m + 1) & (along_m < following.distance_m - 1)
        ground.append(band.point(stop.distance_m, stop.manhole.ground_m))
        ground += map(band.point, along_m[between], line.levels_m[between])
        rises = [(0.0, "SEWER-PIPES")]
        if band.y(grade.channel.diameter_m) - band.y(0) >= _TWO_LINES_FROM_MM - 1e-6:
            rises.append((grade.channel.diameter_m, "SEWER-PIPES"))
        for rise_m, layer in rises:
            inset = _SHAFT_HALF_MM * bool(rise_m)
            start = band.x(stop.distance_m) + inset, band.y(stop.invert_out_m + rise_m)
            end = band.x(following.distance_m) - inset, band.y(following.invert_in_m + rise_m)
            if end[0] > start[0]:
                canvas.line([start, end], layer)
    ground.append(band.point(stops[-1].distance_m, stops[-1].manhole.ground_m))
    canvas.outline(shapely.LineString(ground).simplify(0.05), "PROFILE-GROUND")
    return np.array(ground)


def _draw_manholes(
    canvas: Canvas,
    band: Band,
    sewer: SewerDesign,
    stops: Sequence[_Stop],
) -> None:
    for stop in stops:
        x, bottom = band.point(stop.distance_m, stop.manhole.invert_m)
        left, right = x - _SHAFT_HALF_MM, x + _SHAFT_HALF_MM
        canvas.rectangle(left, bottom, right, band.y(stop.manhole.ground_m), "SEWER-MANHOLES")
        canvas.line([(left - 0.4, bottom - 0.3), (right + 0.4, bottom - 0.3)], "SEWER-PIPES")
        for inlet in () if stop.node is None else sewer.tree.inlets[stop.node][1:]:
            side = sewer.grades[inlet]
            invert, crown = (
                band.y(side.invert_end_m + rise) for rise in (0, side.channel.diameter_m)
            )
            canvas.circle((x, (invert + crown) / 2), (crown - invert) / 2, "SEWER-MANHOLES")


def _draw_depths(
    canvas: Canvas, band: Band, listed: Sequence[_Stop], ground: Floats, say: Wording
) -> None:
    for column, stop in zip(band.columns, listed, strict=True):
        band.ordinate(stop.distance_m, stop.manhole.invert_m)
        top = np.interp(column + np.linspace(-2, 2, 9), *ground.T).max() + 2
        canvas.text(say.number(stop.manhole.depth_m), (column, top), align="left", angle_deg=90)


def _draw_table(band: Band, sewer: SewerDesign, stops: Sequence[_Stop], say: Wording) -> None:
    arriving = [say.number(stop.invert_in_m) for stop in stops]
    leaving = [say.number(stop.invert_out_m) for stop in stops]
    second = [out if out != into else "" for into, out in zip(arriving, leaving, strict=True)]
    band.values(say("row.invert"), arriving, second)
    grounds = [say.number(stop.manhole.ground_m) for stop in stops]
    band.values(say("row.design_ground"), grounds)
    band.values(say("row.ground"), grounds)

    pipes = [stop.pipe for stop in stops[:-1]]
    grades = [sewer.grades[pipe] for pipe in pipes]
    sizes = [f"Ø{grade.channel.diameter_mm}" for grade in grades]
    marks = [
        f"{say(f'pipes.{grade.channel.material}')} {size}"
        for grade, size in zip(grades, sizes, strict=True)
    ]
    band.spans(say("row.pipe"), marks, marks, 15, sizes)
    band.spans(say("row.bedding"), [say("sewer.bedding")] * len(pipes), [None] * len(pipes))
    gaps_m = [after.distance_m - before.distance_m for before, after in pairwise(stops)]
    lengths_m = [sum(g for g, p in zip(gaps_m, pipes, strict=True) if p == pipe) for pipe in pipes]
    band.slopes(say("row.slope"), [grade.slope for grade in grades], lengths_m, pipes)
    band.spans(say("row.distance"), [say.number(gap) for gap in gaps_m], range(len(pipes)))
    names = [stop.manhole.name for stop in stops]
    band.names(say("row.manhole"), names, [stop.node is not None for stop in stops])
    flows = [say.number(sewer.flows[pipe].design_ls) for pipe in pipes]
    states = [
        say("sewer.state", flow=flow, velocity=grade.velocity_ms, filling=grade.filling)
        for flow, grade in zip(flows, grades, strict=True)
    ]
    band.spans(say("row.state"), states, pipes, short_texts=flows)
    band.close()


def _hydraulic_table(sewer: SewerDesign, pipes: Sequence[int], say: Wording) -> Table:
    rows = []
    for index in pipes:
        pipe, flow, grade = sewer.graph.pipes[index], sewer.flows[index], sewer.grades[index]
        grounds_m = [sewer.graph.nodes[node].ground_m for node in (pipe.start, pipe.end)]
        inverts_m = grade.invert_start_m, grade.invert_end_m
        depths_m = [ground - invert for ground, invert in zip(grounds_m, inverts_m, strict=True)]
        rows.append(
            (
                pipe.name,
                *map(say.number, (pipe.length_m, flow.mean_ls, flow.peaking, flow.design_ls)),
                str(grade.channel.diameter_mm),
                say.number(grade.slope, 4),
                *map(say.number, (grade.filling, grade.velocity_ms, inverts_m[0] - inverts_m[1])),
                *map(say.number, (*grounds_m, *inverts_m, *depths_m)),
            )
        )
    widths = (26, 19, 19, 14, 19, 15, 17, 14, 15, 16, *[21] * 6)
    return Table(say("sewer.table"), say("sewer.table_columns").split("|"), widths, rows)
