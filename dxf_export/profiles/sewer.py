"""Collectors' longitudinal profiles, with the table of GOST 21.704 form 2."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from dxf_export.kit import symbols
from dxf_export.kit.canvas import LARGE, MEDIUM, Canvas
from dxf_export.kit.paper import Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.marks import breach_notes, rain_note, sewer_pipe_layer, sewer_pipe_mark
from dxf_export.profiles.band import DEPTHS_MM, Band
from dxf_export.profiles.crossings import draw_crossings, draw_cut_pipe, met_by_sewer
from dxf_export.profiles.cutting import Page, Piece, Post, Room, cut_to_fit, pack
from dxf_export.profiles.pages import profile_pages
from dxf_export.profiles.route_key import RouteKey
from dxf_export.tables.sewer import hydraulic_table
from dxf_export.tables.table import Table
from dxf_export.works import (
    gravity_outfalls,
    main_mark,
    main_stations,
    terminal_lifts,
    works_mark,
    works_nodes,
)
from hydraulics.design import Design
from hydraulics.gravity.depths import least_depth_m
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.gravity.lifts import Lift
from hydraulics.gravity.manholes import Manhole
from hydraulics.gravity.optimiser import DROP_M
from hydraulics.site.topology.graph import Route
from styles.wording import Wording, within

_TABLE_MM = 110
_HYDRAULICS_MM = 234  # the width of that table beside a profile
_NAME_MM = 8
_WORKS_MM = 80  # right of a band, for a terminal station's main and the works
_OUTFALL_MM = 42  # likewise, for the works beyond a gravity outfall
_NOTED_KINDS = "station", "siphon_chamber", "stilling"


@dataclass(frozen=True)
class _Stop(Post):
    """A manhole, or a bend in a pipe that runs full."""

    pipe: int  # the section that leaves it, or that ends at the last stop
    along_m: float
    ground_m: float
    invert_in_m: float
    invert_out_m: float
    manhole: Manhole | None = None
    node: int | None = None  # for a design point
    terminal: Lift | None = None
    is_outfall: bool = False  # by gravity, to works whose place is not known

    @property
    def tail_mm(self) -> float:
        if self.terminal:
            return _WORKS_MM
        return _OUTFALL_MM if self.is_outfall else 0.0


def sewer_profile_sheets(
    design: Design,
    sewer: SewerDesign,
    routes: Sequence[Route],
    press: Press,
    manholes: str = "where_room",
) -> list[Sheet]:
    if not routes:
        return []
    profiles, sheets = Profiles(design, sewer, routes, press.say, press.paper.body), []
    say = within(press.say, sewer.network.key)
    stops, only_main = profiles.stops(manholes), manholes == "design_points"
    for page in profile_pages(stops, press.paper, profiles.room, only_main):
        bands = page.bands
        sheet = replace(press, paper=page.paper).new_sheet(profiles.title(bands), page.paper.body)
        profiles.draw(sheet.view(), bands)
        key = RouteKey(sewer.graph, profiles.routes_on(bands), sewer.network)
        sheets += page.surround(sheet, profiles.notes(bands), [profiles.table(bands)], key, say)
    return sheets


class Profiles:
    """Some collectors' bands in a zone. Where they share a sheet with a plan, each is headed."""

    def __init__(
        self,
        design: Design,
        sewer: SewerDesign,
        routes: Sequence[Route],
        say: Wording,
        zone: Zone,
        is_shared: bool = False,
    ) -> None:
        self._design, self._sewer, self._routes = design, sewer, routes
        self._say, self._is_shared = within(say, sewer.network.key), is_shared
        self._name_mm = _NAME_MM if is_shared or len(routes) > 1 else 0
        extra_mm = _TABLE_MM + DEPTHS_MM + self._name_mm
        self.room = Room(zone, extra_mm, is_headed=self._name_mm > 0, is_tight=is_shared)

    def stops(self, manholes: str) -> list[list[_Stop]]:
        return [_stops(self._sewer, route, manholes == "all") for route in self._routes]

    def pages(self, manholes: str) -> list[Page[_Stop]]:
        """In its own zone."""
        return pack(*cut_to_fit(self.stops(manholes), [self.room], manholes == "design_points"))

    def title(self, page: Page[_Stop]) -> str:
        if len(self.routes_on(page)) > 1:
            return self._say("sewer.title_several")
        return _title(self._sewer, [piece for piece, _, _ in page], self._say)

    def draw(self, canvas: Canvas, page: Page[_Stop]) -> None:
        sewer, say = self._sewer, self._say
        for piece, left, top in page:
            distances_m = [stop.distance_m for stop in piece.listed]
            graph_top = top - DEPTHS_MM - self._name_mm
            band = Band(canvas, distances_m, piece.levels_m, piece.scales, graph_top, say, left)
            if self._is_shared or len(self.routes_on(page)) > 1:
                at, width = ((band.left + band.right) / 2, top - 3), band.right - band.left
                canvas.text(_title(sewer, [piece], say), at, LARGE, max_width=width)
            _draw_graph(canvas, band, self._design, sewer, piece, self._routes[piece.route], say)
            _draw_table(band, sewer, piece.listed, say)

    def notes(self, page: Page[_Stop]) -> list[str]:
        design, sewer, say = self._design, self._sewer, self._say
        pieces, pipes, settings = (
            [piece for piece, _, _ in page],
            _pipes_on(page),
            design.town.settings,
        )
        notes = [say("sewer.note_ground"), say("sewer.note_law", law=sewer.basis.rules.formula)]
        if storm := design.storm_of(sewer):
            notes.append(rain_note(design.town, storm, say))
        if any(len(piece.listed) < len(piece.posts) for piece in pieces):
            notes.append(say("sewer.note_manholes"))
        if any(one.pipe in pipes for one in sewer.crossings):
            notes.append(say("sewer.note_crossings"))
        if any(sewer.grades[pipe].kind != GRAVITY for pipe in pipes):
            notes.append(say("sewer.note_full"))
        if settings.town.groundwater_m is not None:
            notes.append(say("sewer.note_groundwater", depth=settings.town.groundwater_m))
        names = {sewer.graph.pipes[index].name for index in pipes}
        notes += breach_notes(design.problems, [sewer.network.pipe.LAYER], say, names)
        manholes = {post.manhole.name for piece in pieces for post in piece.posts if post.manhole}
        clashes = [problem for problem in design.problems if problem.code == "manhole_on_line"]
        notes += breach_notes(clashes, [sewer.network.node.LAYER], say, manholes)
        return notes

    def table(self, page: Page[_Stop]) -> Table:
        return hydraulic_table(self._sewer, _pipes_on(page), self._say).narrowed_to(_HYDRAULICS_MM)

    def routes_on(self, page: Page[_Stop]) -> list[Route]:
        return [self._routes[n] for n in dict.fromkeys(piece.route for piece, _, _ in page)]


def _pipes_on(page: Page[_Stop]) -> list[int]:
    return list(dict.fromkeys(stop.pipe for piece, _, _ in page for stop in piece.posts[:-1]))


def _title(sewer: SewerDesign, pieces: Sequence[Piece[_Stop]], say: Wording) -> str:
    stops = [stop for piece in pieces for stop in piece.posts]
    names = [stop.manhole.name for stop in stops if stop.manhole] or [""]
    is_main = {stop.pipe for stop in stops} <= set(sewer.tree.collectors[0].pipes)
    return say("sewer.title_main" if is_main else "sewer.title", start=names[0], end=names[-1])


def _stops(sewer: SewerDesign, route: Route, all_are_main: bool) -> list[_Stop]:
    stops: list[_Stop] = []
    start_m, arriving_m = 0.0, sewer.grades[route.pipes[0]].invert_start_m

    def add(
        pipe: int,
        along_m: float,
        inverts_m: tuple[float, float],
        manhole: Manhole | None,
        node: int | None,
    ) -> None:
        ground_m = manhole.ground_m if manhole else round(sewer.grounds[pipe].level_at(along_m), 2)
        levels_m = ground_m, *inverts_m, manhole.invert_m if manhole else ground_m
        is_main = all_are_main or node is not None or manhole is None
        place = round(start_m + along_m, 2), min(levels_m), max(levels_m), is_main
        stops.append(_Stop(*place, pipe, along_m, ground_m, *inverts_m, manhole, node))

    for node, pipe in zip(route.nodes, route.pipes, strict=False):
        grade = sewer.grades[pipe]
        start_m += sewer.graph.pipes[stops[-1].pipe].length_m if stops else 0.0
        add(pipe, 0.0, (arriving_m, grade.invert_start_m), sewer.node_manholes[node], node)
        for manhole in sewer.line_manholes[pipe]:
            add(pipe, manhole.along_m, (manhole.invert_m,) * 2, manhole, None)
        for along_m in grade.lay.distances_m[1:-1].tolist() if grade.lay else ():
            add(pipe, along_m, (grade.invert_at(along_m),) * 2, None, None)
        arriving_m = grade.invert_end_m
    last, end = route.pipes[-1], route.nodes[-1]
    add(last, sewer.graph.pipes[last].length_m, (arriving_m,) * 2, sewer.node_manholes[end], end)
    terminal, is_outfall = terminal_lifts(sewer).get(end), end in gravity_outfalls(sewer)
    return [*stops[:-1], replace(stops[-1], terminal=terminal, is_outfall=is_outfall)]


def _draw_graph(
    canvas: Canvas,
    band: Band,
    design: Design,
    sewer: SewerDesign,
    piece: Piece[_Stop],
    route: Route,
    say: Wording,
) -> None:
    stops, ground, notes = piece.posts, [], []
    for stop, following in pairwise(stops):
        grade, line = sewer.grades[stop.pipe], sewer.grounds[stop.pipe]
        along_m = line.distances_m + stop.distance_m - stop.along_m
        between = (along_m > stop.distance_m + 1) & (along_m < following.distance_m - 1)
        ground.append(band.point(stop.distance_m, stop.ground_m))
        ground += map(band.point, along_m[between], line.levels_m[between])
        for rise_m in band.pipe_edges_m(grade.channel.diameter_mm):
            start = band.point(stop.distance_m, stop.invert_out_m + rise_m)
            end = band.point(following.distance_m, following.invert_in_m + rise_m)
            canvas.line([start, end], sewer_pipe_layer(sewer, stop.pipe))
    surface = np.array([*ground, band.point(stops[-1].distance_m, stops[-1].ground_m)])
    band.ground(surface, design.town.settings.town.groundwater_m)
    stations, works = main_stations(sewer), works_nodes(sewer)
    if lift := stops[-1].terminal:
        _draw_works(canvas, band, sewer, stops[-1], lift, say)
    elif stops[-1].is_outfall:
        _draw_outfall(canvas, band, stops[-1], say)
    for stop in stops:
        if manhole := stop.manhole:
            band.shaft(
                stop.distance_m,
                manhole.invert_m,
                manhole.ground_m,
                sewer.network.cad_layer("MANHOLES"),
            )
            drop_m = stop.invert_in_m - stop.invert_out_m
            if stop.node in stations:
                notes.append((stop.distance_m, say("profile.main_station")))
            elif stop.node in works:
                notes.append((stop.distance_m, say("mark.works")))
            elif manhole.kind == "outfall" and not sewer.network.is_foul:
                notes.append((stop.distance_m, say("profile.outfall")))
            elif manhole.kind in _NOTED_KINDS or (manhole.kind == "drop" and drop_m > DROP_M):
                notes.append((stop.distance_m, say(f"profile.{manhole.kind}", drop=drop_m)))
        for inlet in () if stop.node is None else sewer.tree.inlets[stop.node]:
            if inlet not in route.pipes:
                side = sewer.grades[inlet]
                invert, crown = (
                    band.y(side.invert_end_m + up) for up in (0, side.channel.diameter_m)
                )
                layer = sewer.network.cad_layer("MANHOLES")
                draw_cut_pipe(canvas, band.x(stop.distance_m), invert, crown, layer)
                text = say(
                    "profile.inlet", diameter=side.channel.diameter_mm, level=side.invert_end_m
                )
                notes.append((stop.distance_m, text))
    feet = [
        (s.distance_m, s.manhole.invert_m if s.manhole else s.invert_in_m) for s in piece.listed
    ]
    depths = [say.number(s.ground_m - foot[1]) for s, foot in zip(piece.listed, feet, strict=True)]
    band.depths(feet, depths, surface, [stop.node is not None for stop in piece.listed])
    draw_crossings(canvas, band, stops, met_by_sewer(sewer, route, say), notes)


def _draw_works(
    canvas: Canvas, band: Band, sewer: SewerDesign, stop: _Stop, lift: Lift, say: Wording
) -> None:
    """The main leaves at its least depth; beyond the break nothing is to scale."""
    layer, text_layer = (sewer.network.cad_layer(part) for part in ("PRESSURE", "TEXT"))
    x, ground = band.point(stop.distance_m, stop.ground_m)
    depth_m = least_depth_m(lift.main.channel.diameter_mm, sewer.basis)
    y = max(band.y(stop.ground_m - depth_m), band.floor)
    gap, works = band.right + 0.5 * _WORKS_MM, band.right + 0.75 * _WORKS_MM
    canvas.line([(x, ground), (band.right, ground)], "PROFILE-GROUND")
    canvas.line([(x, y), (works, y), (works, ground)], layer)
    symbols.BREAK.of(sewer.network).put(canvas, (gap, y))
    symbols.WORKS.of(sewer.network).put(canvas, (works, ground))
    middle = (band.right + works) / 2
    for row, text in enumerate((main_mark(lift, say), say("profile.not_to_scale")), 1):
        canvas.text(text, (middle, y - 5 * row), MEDIUM, layer=text_layer)
    for rise, text in zip((12, 7), works_mark(lift, say), strict=True):
        canvas.text(text, (works, ground + rise), MEDIUM, layer=text_layer, max_width=_WORKS_MM / 2)


def _draw_outfall(canvas: Canvas, band: Band, stop: _Stop, say: Wording) -> None:
    x, y = band.point(stop.distance_m, stop.invert_out_m)
    gap, works = band.right + 0.15 * _OUTFALL_MM, band.right + 0.55 * _OUTFALL_MM
    canvas.line([(x, y), (works, y)], symbols.WORKS.layer)
    symbols.BREAK.put(canvas, (gap, y))
    symbols.WORKS.put(canvas, (works, y))
    for rise, key in ((8, "mark.works"), (-8, "profile.not_to_scale")):
        canvas.text(
            say(key), (works, y + rise), MEDIUM, layer="SEWER-TEXT", max_width=0.9 * _OUTFALL_MM
        )


def _draw_table(band: Band, sewer: SewerDesign, stops: Sequence[_Stop], say: Wording) -> None:
    arriving = [say.number(stop.invert_in_m) for stop in stops]
    leaving = [say.number(stop.invert_out_m) for stop in stops]
    second = [out if out != into else "" for into, out in zip(arriving, leaving, strict=True)]
    band.values(say("row.invert"), arriving, second)
    grounds = [say.number(stop.ground_m) for stop in stops]
    band.values(say("row.design_ground"), grounds)
    band.values(say("row.ground"), grounds)

    pipes = [stop.pipe for stop in stops[:-1]]
    grades = [sewer.grades[pipe] for pipe in pipes]
    marks, sizes = zip(*(sewer_pipe_mark(sewer, pipe, say) for pipe in pipes), strict=True)
    band.spans(say("row.pipe"), marks, marks, 15, sizes)
    band.spans(say("row.bedding"), [say("sewer.bedding")] * len(pipes), [None] * len(pipes))
    steps = list(pairwise(stops))
    gaps_m = [after.distance_m - before.distance_m for before, after in steps]
    runs = [(pipe, n if sewer.grades[pipe].lay else 0) for n, pipe in enumerate(pipes)]
    lengths_m = [
        sum(g for g, other in zip(gaps_m, runs, strict=True) if other == run) for run in runs
    ]
    slopes = [
        (before.invert_out_m - after.invert_in_m) / max(gap_m, 0.01) if grade.lay else grade.slope
        for grade, (before, after), gap_m in zip(grades, steps, gaps_m, strict=True)
    ]
    band.slopes(say("row.slope"), slopes, lengths_m, runs)
    band.spans(say("row.distance"), [say.number(gap) for gap in gaps_m], range(len(pipes)))
    names = [stop.manhole.name if stop.manhole else "" for stop in stops]
    band.names(say("row.manhole"), names, [stop.node is not None for stop in stops])
    flows = [say.number(sewer.flows[pipe].design_ls) for pipe in pipes]
    states = [
        say("sewer.state", flow=flow, velocity=grade.velocity_ms, filling=grade.filling)
        for flow, grade in zip(flows, grades, strict=True)
    ]
    band.spans(say("row.state"), states, pipes, short_texts=flows)
    band.close()
