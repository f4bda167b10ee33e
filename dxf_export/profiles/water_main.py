"""A water main's longitudinal profile, with the table of GOST 21.704 form 2."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
import shapely

from dxf_export.kit.canvas import Canvas
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.marks import water_pipe_layer, water_pipe_mark, well_mark
from dxf_export.profiles.band import DEPTHS_MM, Band
from dxf_export.profiles.crossings import Met, draw_crossings, met_by_main
from dxf_export.profiles.cutting import Piece, Post, Room
from dxf_export.profiles.pages import profile_pages
from dxf_export.profiles.route_key import RouteKey
from dxf_export.tables.regimes import pipe_table
from dxf_export.tables.specification import wells_table
from dxf_export.tables.table import Table
from hydraulics.arrays import Floats
from hydraulics.design import Design
from hydraulics.detailing.assembly import AIR_VALVE, WASHOUT
from hydraulics.detailing.design import Detailing
from hydraulics.detailing.wells import Well
from hydraulics.networks import WATER
from hydraulics.pressure.laying import Lay
from hydraulics.site.topology.graph import Route
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import PEAK
from styles.wording import Wording

_TABLE_MM = 100
_ROW_MM = 6
_UNDER_PIPE_M = 0.25


@dataclass(frozen=True)
class _Point(Post):
    """`low_m` is the pipe's underside and `high_m` the ground; a main one changes the slope."""

    pipe: int  # that leaves it
    name: str
    well: Well | None


def water_main_sheets(design: Design, route: Route, press: Press) -> list[Sheet]:
    say, room = press.say, Room(press.paper.body, _TABLE_MM + DEPTHS_MM)
    water, review, detailing = design.water, design.review, design.detailing
    if water is None or review is None or detailing is None:
        return []
    points, ground = _points(water, detailing, detailing.lays, route, say)
    names = [water.graph.nodes[route.nodes[end]].name for end in (0, -1)]
    title = say("main.title", start=names[0], end=names[1])
    met = met_by_main(design, route, say)
    sheets: list[Sheet] = []
    notes = [say("main.note_depths"), *_main_notes(design, water, route, say)]
    for page in profile_pages([points], press.paper, room):
        heading = say("sheet.continued", title=title) if sheets else title
        sheet = replace(press, paper=page.paper).new_sheet(heading, page.paper.body)
        canvas = sheet.view()
        for piece, left, top in page.bands:
            distances_m = [point.distance_m for point in piece.listed]
            band = Band(
                canvas, distances_m, piece.levels_m, piece.scales, top - DEPTHS_MM, say, left
            )
            _draw_pipe(canvas, band, design, water, piece, ground, met, say)
            _draw_table(band, water, piece.listed, say)
        pipes = {point.pipe for piece, _, _ in page.bands for point in piece.posts[:-1]}
        posts = (point for piece, _, _ in page.bands for point in piece.posts)
        wells = {point.well.name: point.well for point in posts if point.well}
        tables = [_pipe_table(water, route, pipes, say), wells_table(wells.values(), {}, say)]
        is_abridged = any(len(piece.listed) < len(piece.posts) for piece, _, _ in page.bands)
        own_notes = [*notes, say("sewer.note_manholes")] if is_abridged else notes
        sheets += page.surround(
            sheet, own_notes, tables, RouteKey(water.graph, [route], WATER), say
        )
    return sheets


def _pipe_table(water: WaterDesign, route: Route, shown: set[int], say: Wording) -> Table:
    """The peak hour's figures of the pipes that a sheet shows."""
    whole = pipe_table(water, PEAK, say)
    rows = [whole.rows[index] for index in route.pipes if index in shown]
    return replace(whole, rows=rows, row_mm=_ROW_MM)


def _points(
    water: WaterDesign, detailing: Detailing, lays: tuple[Lay, ...], route: Route, say: Wording
) -> tuple[list[_Point], Floats]:
    """And the ground, as rows of distance and level."""
    points: list[_Point] = []
    grounds, start_m = [], 0.0
    for node, index in zip(route.nodes, route.pipes, strict=False):
        pipe, lay, ground = water.graph.pipes[index], lays[index], water.grounds[index]
        marks: dict[float, tuple[str, Well | None, bool]] = {
            float(along_m): ("", None, True) for along_m in lay.distances_m
        }
        for well in (item for item in detailing.along_pipes[index] if isinstance(item, Well)):
            marks[well.along_m] = well_mark(well, say), well, well.along_m in marks
        for along_m, end in ((0.0, pipe.start), (max(marks), pipe.end)):
            marks[along_m] = water.graph.nodes[end].name, detailing.node_wells[end], True
        is_forward = pipe.start == node
        del points[-1:]
        for along_m, (name, well_here, is_main) in sorted(marks.items(), reverse=not is_forward):
            distance_m = round(start_m + (along_m if is_forward else pipe.length_m - along_m), 2)
            levels_m = lay.level_at(along_m), ground.level_at(along_m)
            if not points or distance_m > points[-1].distance_m:
                points.append(_Point(distance_m, *levels_m, is_main, index, name, well_here))
        levels = ground.levels_m if is_forward else ground.levels_m[::-1]
        grounds.append(np.column_stack([start_m + ground.distances_m, levels]))
        start_m += pipe.length_m
    breaks = (say("main.point", number=number) for number in range(1, len(points) + 1))
    return [replace(p, name=p.name or next(breaks)) for p in points], np.concatenate(grounds)


def _draw_pipe(
    canvas: Canvas,
    band: Band,
    design: Design,
    water: WaterDesign,
    piece: Piece[_Point],
    ground: Floats,
    met: list[Met],
    say: Wording,
) -> None:
    points = piece.posts
    is_shown = (ground[:, 0] > points[0].distance_m) & (ground[:, 0] < points[-1].distance_m)
    ends = [(point.distance_m, point.high_m) for point in (points[0], points[-1])]
    surface = np.array([band.point(*sample) for sample in (ends[0], *ground[is_shown], ends[1])])
    band.ground(surface, design.town.settings.town.groundwater_m)
    for index, steps in groupby(pairwise(points), key=lambda step: step[0].pipe):
        run = list(dict.fromkeys(point for step in steps for point in step))
        for rise_m in band.pipe_edges_m(water.sizes[index].diameter_mm):
            edge = shapely.LineString([band.point(p.distance_m, p.low_m + rise_m) for p in run])
            canvas.outline(edge.simplify(0.02), water_pipe_layer(water.graph.pipes[index]))
    for point in (point for point in points if point.well):
        band.shaft(point.distance_m, point.low_m - _UNDER_PIPE_M, point.high_m, "WATER-WELLS")
    listed = piece.listed
    depths = [say.number(round(p.high_m, 2) - round(p.low_m, 2)) for p in listed]
    feet = [(point.distance_m, point.low_m) for point in listed]
    band.depths(feet, depths, surface, [point.well is not None for point in listed])
    fittings = [
        (point.distance_m, say(f"choice.{arm.role}").capitalize())
        for point in points
        for arm in (point.well.assembly.arms if point.well else ())
        if arm.role in (AIR_VALVE, WASHOUT)
    ]
    draw_crossings(canvas, band, points, met, fittings)


def _draw_table(band: Band, water: WaterDesign, points: list[_Point], say: Wording) -> None:
    band.values(say("row.underside"), [say.number(point.low_m) for point in points])
    for row in ("design_ground", "ground"):
        band.values(say(f"row.{row}"), [say.number(point.high_m) for point in points])
    pipes = [point.pipe for point in points[:-1]]
    marks, sizes = zip(*(water_pipe_mark(water, index, say) for index in pipes), strict=True)
    band.spans(say("row.pipe"), marks, marks, 15, sizes)
    band.spans(say("row.bedding"), [say("sewer.bedding")] * len(pipes), [None] * len(pipes))
    mains = [i for i, point in enumerate(points) if point.is_main or i in (0, len(pipes))]
    runs = [(points[a], points[b]) for a, b in pairwise(mains) for _ in range(a, b)]
    lengths_m = [end.distance_m - start.distance_m for start, end in runs]
    slopes = [
        (a.low_m - b.low_m) / length_m for (a, b), length_m in zip(runs, lengths_m, strict=True)
    ]
    band.slopes(say("row.slope"), slopes, lengths_m, runs)
    gaps = [say.number(after.distance_m - before.distance_m) for before, after in pairwise(points)]
    band.spans(say("row.distance"), gaps, range(len(gaps)))
    band.names(
        say("row.manhole"),
        [p.name for p in points],
        [p.is_main and p.well is not None for p in points],
    )
    band.close()


def _main_notes(design: Design, water: WaterDesign, route: Route, say: Wording) -> Iterator[str]:
    if (groundwater_m := design.town.settings.town.groundwater_m) is not None:
        yield say("sewer.note_groundwater", depth=groundwater_m)
    twins = water.outages.twins if water.outages else {}
    for index in dict.fromkeys(route.pipes):
        name = water.graph.pipes[index].name
        if index in twins:
            count = twins[index].cross_connections
            yield say(
                "main.note_twin" if count else "main.note_twin_unlinked", name=name, count=count
            )
        if design.review and (surge := design.review.surges.get(index)):
            yield say("main.note_surge", name=name, rise=surge.rise_m, phase=surge.phase_s)
