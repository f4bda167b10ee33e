"""The piezometric profile: ground, required heads and the head line of every regime."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import accumulate, chain, pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import NORMAL, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.legend import Entry, draw_legend
from dxf_export.kit.paper import PANEL_MM, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.symbols import DICTATING_POINT
from dxf_export.kit.tables import Panels
from dxf_export.marks import breach_notes, water_pipe_mark
from dxf_export.profiles.band import HORIZONTAL_SCALES, SIDES_MM, Band, Scales
from dxf_export.tables.water import regime_table
from hydraulics.arrays import Floats
from hydraulics.design import Design
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import Route
from hydraulics.water.design import WaterDesign
from hydraulics.water.devices import BOOSTER, REDUCER
from hydraulics.water.network import kind_of
from hydraulics.water.regimes import FIRE, PEAK, TRANSIT, Regime
from styles.wording import Wording

_HORIZONTAL_SCALES = (*HORIZONTAL_SCALES, 10_000, 20_000, 25_000, 50_000, 100_000, 200_000)
_VERTICAL_SCALES = (100, 200, 400, 500, 1000, 2000, 5000, 10_000)
_NODE_MM = 16
_GRAPH_SHARES = 1.0, 0.85, 0.68, 0.5  # of the room that the band's table leaves
_HEADROOM_MM = 20
_LEAST_GRAPH_MM = 70
_REGIME_ROWS_MM = 22
_OTHER_ROWS_MM = 54


def piezometric_sheets(design: Design, route: Route, press: Press) -> list[Sheet]:
    water, press = design.water, press.at_least("A2")
    if water is None:
        return []
    count = -(-len(route.pipes) // int((press.paper.body.width - SIDES_MM) // _NODE_MM))
    cuts = [round(len(route.pipes) * part / count) for part in range(count + 1)]
    parts = [Route(route.nodes[a : b + 1], route.pipes[a:b]) for a, b in pairwise(cuts)]
    return [sheet for part in parts for sheet in _draw_fitting(design, water, part, press)]


def _draw_fitting(design: Design, water: WaterDesign, route: Route, press: Press) -> list[Sheet]:
    """A lower graph is better than a further sheet for the table beneath it."""
    tries = (_draw(design, water, route, share, press) for share in _GRAPH_SHARES)
    first = next(tries)
    return next((sheets for sheets in chain([first], tries) if len(sheets) == 1), first)


def _draw(
    design: Design, water: WaterDesign, route: Route, share: float, press: Press
) -> list[Sheet]:
    say, paper = press.say, press.paper
    sheet = press.sheet("piezometric", profile_title(water, route, say), paper.body)
    bottom, legend = draw_heads(sheet.view(), paper.body, design, water, route, say, share)
    wide = Zone(paper.foot.left, 8, paper.foot.right, bottom - 6)
    table = regime_table(design, water, say)
    beside = Zone(wide.left + sum(table.widths) + 10, 8, wide.right, wide.top)
    zones = [wide]
    if beside.width > _NODE_MM * 10:
        zones = [
            Zone(wide.left, 8, beside.left - 8, wide.top),
            *beside.columns(int(beside.width // 160)),
        ]
    zones.append(Zone(*paper.side_panel.bounds[:3], wide.top))
    panels = Panels(sheet, zones, say, max(PANEL_MM, sum(table.widths)))
    panels.table(table)
    panels.next_zone()
    draw_legend(panels, legend, say)
    panels.next_zone()
    is_typed = any(p.feature.hazen_c or p.feature.roughness_mm for p in water.graph.pipes)
    notes = [
        say("heads.note_typed_law" if is_typed else "heads.note_law"),
        say(f"scheme.note_{water.mode}"),
    ]
    if any((regime.load.supplies_ls < 0).any() for regime in water.regimes.values()):
        notes.append(say("heads.note_sign"))
    panels.notes(notes + breach_notes(design.problems, "water", say))
    return panels.sheets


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
    graph, nodes = water.graph, list(route.nodes)
    distances_m = list(accumulate((graph.pipes[i].length_m for i in route.pipes), initial=0.0))
    ground = _ground(water, route, distances_m)
    grounds_m = np.array([graph.nodes[node].ground_m for node in nodes])
    required_m = water.regimes[PEAK].required_heads_m[nodes]
    lines_m = {f"HEAD-{name.upper()}": r.heads_m[nodes] for name, r in regimes.items()}
    steps = {
        f"HEAD-{n.upper()}": _head_line(water, r, route, distances_m) for n, r in regimes.items()
    }
    levels_m = [
        *ground[:, 1],
        *(grounds_m + required_m),
        *(m for line in steps.values() for _, m in line),
    ]
    if water.tower and water.tower.node in nodes:
        tower = water.tower
        levels_m.append(graph.nodes[tower.node].ground_m + tower.height_m + tower.tank.diameter_m)
    extent_m = min(levels_m), max(levels_m)
    scales = Scales(
        next(
            (
                s
                for s in _HORIZONTAL_SCALES
                if Scales(s, 1).width_mm(distances_m) <= zone.width - SIDES_MM
            ),
            10**6,
        ),
        next((s for s in _VERTICAL_SCALES if Scales(1, s).graph_mm(*extent_m) <= graph_mm), 10**5),
    )
    left = zone.centre[0] - (scales.width_mm(distances_m) + SIDES_MM) / 2
    band = Band(canvas, distances_m, extent_m, scales, zone.top - _HEADROOM_MM, say, left)
    drawn = [shapely.LineString([band.point(*sample) for sample in ground]).simplify(0.05)]
    canvas.outline(drawn[0], "PROFILE-GROUND")
    strip = shapely.Polygon([*drawn[0].coords, *((x, y - 2.5) for x, y in drawn[0].coords[::-1])])
    canvas.fill(strip, "BUILDING-HATCH", "ground")
    for layer in lines_m:
        drawn.append(shapely.LineString([band.point(*one) for one in steps[layer]]))
        canvas.outline(drawn[-1], layer)
    needs = zip(distances_m, grounds_m, required_m, strict=True)
    required = [band.point(distance, level + head) for distance, level, head in needs if head]
    if len(required) > 1:
        drawn.append(shapely.LineString(required))
        canvas.outline(drawn[-1], "HEAD-REQUIRED")
    for distance_m, top_m in zip(
        distances_m, np.max([grounds_m, *lines_m.values()], axis=0), strict=True
    ):
        band.ordinate(distance_m, top_m)
        drawn.append(
            shapely.LineString([(band.x(distance_m), band.floor), band.point(distance_m, top_m)])
        )
    graph_zone = Zone(band.columns[0] - 10, band.floor, zone.right + 2, zone.top)
    _draw_landmarks(
        canvas,
        band,
        design,
        water,
        dict(zip(nodes, distances_m, strict=True)),
        drawn,
        graph_zone,
        regimes,
        say,
    )
    _draw_table(band, water, regimes, route, say)
    entries: list[Entry] = [(f"HEAD-{n.upper()}", say("heads.line", regime=n)) for n in regimes]
    entries += [("HEAD-REQUIRED", say("heads.required")), (DICTATING_POINT, say("heads.dictating"))]
    return band.bottom, entries


def _head_line(
    water: WaterDesign, regime: Regime, route: Route, distances_m: Sequence[float]
) -> list[XY]:
    """Distances and heads, with a step where a booster or a reducer stands."""
    points = [(distances_m[0], float(regime.heads_m[route.nodes[0]]))]
    for step, (index, node) in enumerate(zip(route.pipes, route.nodes[1:], strict=True)):
        device = water.network.devices.get(index)
        if device and device.kind in (BOOSTER, REDUCER):
            before_m = float(regime.heads_m[device.inlet] - regime.headlosses_m[index])
            points.append((distances_m[step + (device.outlet == node)], before_m))
        points.append((distances_m[step + 1], float(regime.heads_m[node])))
    return points


def _ground(water: WaterDesign, route: Route, distances_m: Sequence[float]) -> Floats:
    pieces = []
    for node, index, start_m in zip(route.nodes, route.pipes, distances_m, strict=False):
        pipe, line = water.graph.pipes[index], water.grounds[index]
        levels_m = line.levels_m if pipe.start == node else line.levels_m[::-1]
        pieces.append(np.column_stack([start_m + line.distances_m, levels_m]))
    return np.concatenate(pieces)


def _draw_landmarks(
    canvas: Canvas,
    band: Band,
    design: Design,
    water: WaterDesign,
    distances_m: dict[int, float],
    drawn: list[BaseGeometry],
    zone: Zone,
    regimes: Mapping[str, Regime],
    say: Wording,
) -> None:
    """Stations, the tower and the dictating points, each with its figures on a leader."""
    wanted = []
    for node, distance_m in distances_m.items():
        name, ground_m = water.graph.nodes[node].name, water.graph.nodes[node].ground_m
        x, y = band.point(distance_m, ground_m)
        kind = kind_of(water.graph, node)
        if water.tower and node == water.tower.node:
            tower = water.tower
            floor = band.y(ground_m + tower.height_m)
            rim = band.y(ground_m + tower.height_m + tower.tank.diameter_m)
            stem = [(x - 6, y), (x + 6, y), (x + 4, floor), (x - 4, floor)]
            tank = [(x - 13, floor), (x + 13, floor), (x + 13, rim), (x, rim + 4), (x - 13, rim)]
            shapes = [shapely.Polygon(stem), shapely.Polygon(tank)]
            figures = say("heads.tower", height=tower.height_m, volume=tower.tank.volume_m3)
            wanted.append(([say("mark.water_tower", name=name), figures], (x + 5, (y + floor) / 2)))
        elif kind != "junction":
            shapes = [
                shapely.Polygon(
                    [(x - 7, y), (x + 7, y), (x + 7, y + 8), (x, y + 12), (x - 7, y + 8)]
                )
            ]
            heads = [
                s.duties[PEAK].head_m
                for s in design.stations_in("water_nodes")
                if s.brief.node == node
            ]
            figures_of = [say("heads.pump", head=head_m) for head_m in heads]
            wanted.append(([say(f"mark.water_{kind}", name=name), *figures_of], (x + 7, y + 8)))
        else:
            shapes = []
        for shape in shapes:
            canvas.outline(shape, "PROFILE-STRUCTURES")
        drawn += shapes
        for regime_name, regime in regimes.items():
            if regime.dictating == node and regime_name in (PEAK, FIRE, TRANSIT):
                at = x, band.y(regime.heads_m[node])
                drawn.append(DICTATING_POINT.put(canvas, at))
                figure = say("heads.free_head", name=name, head=float(regime.free_heads_m[node]))
                wanted.append(([say(f"regime.{regime_name}").capitalize(), figure], at))
    labeller = Labeller(canvas, zone, drawn)
    for lines, at in wanted:
        labeller.on_leader(Label(lines, NORMAL), at)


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
