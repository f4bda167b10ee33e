"""The piezometric profile: ground, required heads and the head line of every regime."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import NORMAL, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.legend import Entry, legend_of
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import PANEL_MM, ZONE_GAP_MM, Paper, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.symbols import DICTATING_POINT
from dxf_export.marks import breach_notes, water_pipe_mark
from dxf_export.profiles.band import HORIZONTAL_SCALES, SIDES_MM, Band, Scales
from dxf_export.profiles.heads import ground_along, head_line, required_line
from dxf_export.profiles.route_key import RouteKey
from dxf_export.tables.water import regime_table
from hydraulics.arrays import Floats
from hydraulics.design import Design
from hydraulics.inputs.features import XY
from hydraulics.networks import WATER
from hydraulics.site.topology.graph import Route
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import kind_of
from hydraulics.water.operation import Tower
from hydraulics.water.regimes import FIRE, PEAK, TRANSIT, Regime
from hydraulics.water.routes import distances_along_m
from styles.wording import Wording

_HORIZONTAL_SCALES = (*HORIZONTAL_SCALES, 10_000, 20_000, 25_000, 50_000, 100_000, 200_000)
_VERTICAL_SCALES = (100, 200, 250, 400, 500, 800, 1000, 2000, 5000, 10_000)
_NODE_MM = 16
_GRAPH_SHARES = 1.0, 0.85, 0.68, 0.5  # of the room that the band's table leaves
_HEADROOM_MM = 20
_NARROWEST_TABLE = 0.85  # of its usual width
_UNDER_GROUND_MM = 12
_LEAST_GRAPH_MM = 70
_REGIME_ROWS_MM = 22
_OTHER_ROWS_MM = 54
_LAST_HORIZONTAL_SCALE = 1_000_000  # where none of the usual ones fits
_LAST_VERTICAL_SCALE = 100_000
_GROUND_HATCH_MM = 2.5
_FOOT_BOTTOM_MM = 8
_NOTE_COLUMN_MM = 160


def piezometric_sheets(design: Design, route: Route, press: Press) -> list[Sheet]:
    water, press = design.water, press.at_least("A2")
    if water is None:
        return []
    pipes_a_sheet = int((press.paper.body.width - SIDES_MM) // _NODE_MM)
    count = math.ceil(len(route.pipes) / pipes_a_sheet)
    cuts = [round(len(route.pipes) * part / count) for part in range(count + 1)]
    parts = [Route(route.nodes[a : b + 1], route.pipes[a:b]) for a, b in pairwise(cuts)]
    return [sheet for part in parts for sheet in _draw_fitting(design, water, part, press)]


def _draw_fitting(design: Design, water: WaterDesign, route: Route, press: Press) -> list[Sheet]:
    """With the table of regimes beside the band if that costs it no length, or else beneath it.
    There a lower graph is better than a further sheet."""
    if sheets := _draw_beside(design, water, route, press):
        return sheets
    tries = (_draw(design, water, route, share, press) for share in _GRAPH_SHARES)
    first = next(tries)
    return next((sheets for sheets in chain([first], tries) if len(sheets) == 1), first)


def _draw_beside(design: Design, water: WaterDesign, route: Route, press: Press) -> list[Sheet]:
    say, paper = press.say, press.paper
    distances_m = distances_along_m(water.graph, route)
    band_mm = Scales(_horizontal_scale(distances_m, paper.body), 1).width_mm(distances_m) + SIDES_MM
    table = regime_table(design, water, say)
    beside_mm = paper.body.width - band_mm - 2 * ZONE_GAP_MM
    if beside_mm < _NARROWEST_TABLE * sum(table.widths):
        return []
    table = table.narrowed_to(beside_mm)
    left = paper.body.right - max(PANEL_MM, sum(table.widths))
    panel = replace(paper.body, left=left, bottom=paper.side_panel.bottom)
    zone = replace(paper.body, right=left - ZONE_GAP_MM, bottom=_FOOT_BOTTOM_MM)
    if zone.width < band_mm:
        return []
    sheet = press.new_sheet(profile_title(water, route, say), paper.body)
    _, legend = draw_heads(sheet.view(), zone, design, water, route, say)
    panels = Panels(sheet, [panel], say)
    panels.table(table)
    panels.put(legend_of(legend, say))
    panels.notes(_notes(water, say) + breach_notes(design.problems, WATER.layers, say))
    RouteKey(water.graph, [route], WATER).draw(sheet.paper, panels.room, say)
    return [] if panels.left_over else [sheet]


def _draw(
    design: Design, water: WaterDesign, route: Route, share: float, press: Press
) -> list[Sheet]:
    say, paper = press.say, press.paper
    sheet = press.new_sheet(profile_title(water, route, say), paper.body)
    bottom, legend = draw_heads(sheet.view(), paper.body, design, water, route, say, share)
    table = regime_table(design, water, say)
    table_mm = sum(table.widths)
    zones = _foot_zones(paper, top=bottom - 6, table_mm=table_mm)
    panels = Panels(sheet, zones, say)
    panels.table(table)
    panels.next_zone()
    panels.put(legend_of(legend, say))
    panels.next_zone()
    panels.notes(_notes(water, say) + breach_notes(design.problems, WATER.layers, say))
    return panels.finish()


def _foot_zones(paper: Paper, top: float, table_mm: float) -> list[Zone]:
    """Under the band: the table's, columns beside it if there is room, and the side panel."""
    whole = Zone(paper.foot.left, _FOOT_BOTTOM_MM, paper.foot.right, top)
    beside = Zone(whole.left + table_mm + 10, _FOOT_BOTTOM_MM, whole.right, top)
    side_panel = Zone(*paper.side_panel.bounds[:3], top)
    if beside.width <= _NOTE_COLUMN_MM:
        return [whole, side_panel]
    for_table = Zone(whole.left, _FOOT_BOTTOM_MM, beside.left - 8, top)
    return [for_table, *beside.columns(int(beside.width // _NOTE_COLUMN_MM)), side_panel]


def _notes(water: WaterDesign, say: Wording) -> list[str]:
    is_typed = any(pipe.feature.has_typed_law for pipe in water.graph.pipes)
    notes = [
        say("heads.note_typed_law" if is_typed else "heads.note_law"),
        say(f"scheme.note_{water.mode}"),
    ]
    if any((regime.load.supplies_ls < 0).any() for regime in water.regimes.values()):
        notes.append(say("heads.note_sign"))
    return notes


def profile_title(water: WaterDesign, route: Route, say: Wording) -> str:
    start, end = (water.graph.nodes[route.nodes[side]].name for side in (0, -1))
    return say("heads.title", start=start, end=end)


def draw_heads(
    canvas: Canvas,
    zone: Zone,
    design: Design,
    water: WaterDesign,
    route: Route,
    say: Wording,
    share: float = 1.0,
) -> tuple[float, list[Entry]]:
    """Returns where the band ends, and its legend. A low zone holds only the first regimes."""
    room_mm = zone.height - _HEADROOM_MM - _OTHER_ROWS_MM
    count = max(1, int((room_mm - _LEAST_GRAPH_MM) // _REGIME_ROWS_MM))
    regimes = dict(list(water.regimes.items())[:count])
    graph_mm = max(share * (room_mm - _REGIME_ROWS_MM * len(regimes)), _LEAST_GRAPH_MM)

    profile = _Profile(water, route, regimes)
    distances_m, extent_m = profile.distances_m, profile.extent_m()
    scales = _largest_scales(distances_m, extent_m, zone, graph_mm)
    left = zone.centre[0] - (scales.width_mm(distances_m) + SIDES_MM) / 2
    band = Band(canvas, distances_m, extent_m, scales, zone.top - _HEADROOM_MM, say, left)
    drawn = profile.draw(canvas, band)

    landmarks = _Landmarks(canvas, band, design, water, say)
    for node, distance_m in dict(zip(route.nodes, distances_m, strict=True)).items():
        landmarks.draw_structure(node, distance_m)
        landmarks.draw_dictating_points(node, distance_m, regimes)
    for_labels = Zone(band.columns[0] - 10, band.floor, zone.right + 2, zone.top)
    profile.draw_ordinates(canvas, band, landmarks.label(for_labels, drawn))

    _draw_table(band, water, regimes, route, say)
    entries: list[Entry] = [(_layer(name), say("heads.line", regime=name)) for name in regimes]
    entries += [("HEAD-REQUIRED", say("heads.required")), (DICTATING_POINT, say("heads.dictating"))]
    return band.bottom, entries


def _layer(regime: str) -> str:
    return f"HEAD-{regime.upper()}"


def _horizontal_scale(distances_m: Sequence[float], zone: Zone) -> int:
    room_mm = zone.width - SIDES_MM
    across = (s for s in _HORIZONTAL_SCALES if Scales(s, 1).width_mm(distances_m) <= room_mm)
    return next(across, _LAST_HORIZONTAL_SCALE)


def _largest_scales(
    distances_m: Sequence[float], extent_m: tuple[float, float], zone: Zone, height_mm: float
) -> Scales:
    across = _horizontal_scale(distances_m, zone)
    tried = [Scales(across, s, _UNDER_GROUND_MM) for s in (*_VERTICAL_SCALES, _LAST_VERTICAL_SCALE)]
    return next((one for one in tried if one.graph_mm(*extent_m) <= height_mm), tried[-1])


class _Profile:
    """The lines of the graph, as distances along the route and levels."""

    def __init__(self, water: WaterDesign, route: Route, regimes: Mapping[str, Regime]) -> None:
        self._water, self._regimes, self._nodes = water, regimes, list(route.nodes)
        self.distances_m = distances_along_m(water.graph, route)
        self._ground = ground_along(water, route, self.distances_m)
        self._grounds_m = np.array([water.graph.nodes[node].ground_m for node in route.nodes])
        self._required_m = water.regimes[PEAK].required_heads_m[self._nodes]
        self._required_line = required_line(water, route, self.distances_m)
        self._head_lines = {
            name: head_line(water, regime, route, self.distances_m)
            for name, regime in regimes.items()
        }

    def extent_m(self) -> tuple[float, float]:
        """The lowest and the highest level that is drawn."""
        levels_m = [*self._ground[:, 1], *(self._grounds_m + self._required_m)]
        levels_m += [head_m for line in self._head_lines.values() for _, head_m in line]
        tower = self._water.tower
        if tower and tower.node in self._nodes:
            ground_m = self._water.graph.nodes[tower.node].ground_m
            levels_m.append(ground_m + tower.height_m + tower.tank.diameter_m)
        return min(levels_m), max(levels_m)

    def draw(self, canvas: Canvas, band: Band) -> list[BaseGeometry]:
        """Returns the lines, for labels to keep clear of."""
        ground = shapely.LineString([band.point(*sample) for sample in self._ground]).simplify(0.05)
        canvas.outline(ground, "PROFILE-GROUND")
        under = [(x, y - _GROUND_HATCH_MM) for x, y in ground.coords[::-1]]
        canvas.fill(shapely.Polygon([*ground.coords, *under]), "BUILDING-HATCH", "ground")

        lines = {_layer(name): line for name, line in self._head_lines.items()}
        if self._required_line:
            lines["HEAD-REQUIRED"] = self._required_line
        drawn = [ground]
        for layer, points in lines.items():
            line = shapely.LineString([band.point(*point) for point in points])
            canvas.outline(line, layer)
            drawn.append(line)
        return drawn

    def draw_ordinates(self, canvas: Canvas, band: Band, lettered: BaseGeometry) -> None:
        """They are broken for the labels."""
        heads_m = [regime.heads_m[self._nodes] for regime in self._regimes.values()]
        tops_m = np.max([self._grounds_m, *heads_m], axis=0)
        for distance_m, top_m in zip(self.distances_m, tops_m, strict=True):
            ends = (band.x(distance_m), band.floor), band.point(distance_m, top_m)
            canvas.outline(shapely.LineString(ends).difference(lettered), "PROFILE-ORDINATES")


class _Landmarks:
    """Stations, the tower and the dictating points, each with its figures on a leader."""

    def __init__(
        self, canvas: Canvas, band: Band, design: Design, water: WaterDesign, say: Wording
    ) -> None:
        self._canvas, self._band, self._say = canvas, band, say
        self._water, self._stations = water, design.stations_in("water_nodes")
        self._shapes: list[BaseGeometry] = []
        self._leaders: list[tuple[list[str], XY]] = []

    def draw_structure(self, node: int, distance_m: float) -> None:
        tower = self._water.tower
        foot = self._band.point(distance_m, self._water.graph.nodes[node].ground_m)
        if tower and node == tower.node:
            self._draw_tower(tower, foot)
        elif kind_of(self._water.graph, node) != "junction":
            self._draw_house(node, foot)

    def draw_dictating_points(
        self, node: int, distance_m: float, regimes: Mapping[str, Regime]
    ) -> None:
        say, node_name = self._say, self._water.graph.nodes[node].name
        for name, regime in regimes.items():
            if regime.dictating == node and name in (PEAK, FIRE, TRANSIT):
                at = self._band.point(distance_m, regime.heads_m[node])
                self._shapes.append(DICTATING_POINT.put(self._canvas, at))
                head = say("heads.free_head", name=node_name, head=float(regime.free_heads_m[node]))
                self._leaders.append(([say(f"regime.{name}").capitalize(), head], at))

    def label(self, zone: Zone, lines: list[BaseGeometry]) -> BaseGeometry:
        """Returns the room that the labels took."""
        labeller = Labeller(self._canvas, zone, lines + self._shapes)
        boxes = [labeller.on_leader(Label(texts, NORMAL), at) for texts, at in self._leaders]
        return shapely.union_all(boxes)

    def _draw_tower(self, tower: Tower, foot: XY) -> None:
        x, y = foot
        node = self._water.graph.nodes[tower.node]
        floor = self._band.y(node.ground_m + tower.height_m)
        rim = self._band.y(node.ground_m + tower.height_m + tower.tank.diameter_m)
        self._outline([(x - 6, y), (x + 6, y), (x + 4, floor), (x - 4, floor)])
        self._outline(
            [(x - 13, floor), (x + 13, floor), (x + 13, rim), (x, rim + 4), (x - 13, rim)]
        )
        mark = self._say("mark.water_tower", name=node.name)
        sizes = self._say("heads.tower", height=tower.height_m, volume=tower.tank.volume_m3)
        self._leaders.append(([mark, sizes], (x + 5, (y + floor) / 2)))

    def _draw_house(self, node: int, foot: XY) -> None:
        x, y = foot
        graph = self._water.graph
        self._outline([(x - 7, y), (x + 7, y), (x + 7, y + 8), (x, y + 12), (x - 7, y + 8)])
        mark = self._say(f"mark.water_{kind_of(graph, node)}", name=graph.nodes[node].name)
        heads = [
            self._say("heads.pump", head=station.duties[PEAK].head_m)
            for station in self._stations
            if station.brief.node == node
        ]
        self._leaders.append(([mark, *heads], (x + 7, y + 8)))

    def _outline(self, corners: list[XY]) -> None:
        shape = shapely.Polygon(corners)
        self._canvas.outline(shape, "PROFILE-STRUCTURES")
        self._shapes.append(shape)


def _draw_table(
    band: Band, water: WaterDesign, regimes: Mapping[str, Regime], route: Route, say: Wording
) -> None:
    nodes, steps = list(route.nodes), range(len(route.pipes))

    def numbers(values: Floats) -> list[str]:
        return [say.number(value) for value in values[nodes]]

    for name, regime in regimes.items():
        band.values(say("row.head", regime=name), numbers(regime.heads_m), height=12)
        band.values(say("row.free_head", regime=name), numbers(regime.free_heads_m), height=10)
    peak = water.regimes[PEAK]
    required = [say.number(head) if head else "–" for head in peak.required_heads_m[nodes]]
    band.values(say("row.required_head"), required, height=11)
    band.values(say("row.ground"), numbers(peak.heads_m - peak.free_heads_m), height=13)
    marks, sizes = zip(*(water_pipe_mark(water, i, say) for i in route.pipes), strict=True)
    band.spans(say("row.pipe"), marks, marks, short_texts=sizes)
    band.spans(
        say("row.distance"), [say.number(water.graph.pipes[i].length_m) for i in route.pipes], steps
    )
    band.names(
        say("row.node"), [water.graph.nodes[node].name for node in nodes], [True] * len(nodes)
    )
    band.close()
