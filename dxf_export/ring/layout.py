"""Lays a route out on paper: not to scale, but squared up and giving each well room."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import shapely

from dxf_export.kit.paper import Zone
from dxf_export.ring.squaring import Points, Walk, squared
from dxf_export.ring.wells import reach_mm
from hydraulics.arrays import Floats
from hydraulics.detailing.assembly import MAIN
from hydraulics.detailing.design import Detailing, Turn
from hydraulics.detailing.wells import Well
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import Route
from hydraulics.water.network import WaterGraph

_RUN_BETWEEN_NODES_MM = 14
_RUN_AT_A_TURN_MM = 4
_AROUND_LINE_WELL_MM = 5
_BRANCH_ROOM_MM = 26
_ZOOMS = 1.0, 0.85, 0.72
_LEAST_SHARE_APART = 0.8  # of two wells' reaches, which they have only along their arms


@dataclass(frozen=True)
class Anchor:
    """A node's well or a turn, and the straight run that leaves it."""

    item: Well | Turn
    pipe: int | None = None
    wells: Sequence[Well] = field(default_factory=tuple)
    is_forward: bool = True  # the run follows the pipe as traced
    is_repeat: bool = False  # its parts are drawn on another sheet

    @property
    def radius_mm(self) -> float:
        if isinstance(self.item, Turn):
            return 3.0 * len(self.item.parts)
        return reach_mm(self.item)

    @property
    def run_mm(self) -> float:
        least = _RUN_AT_A_TURN_MM if isinstance(self.item, Turn) else _RUN_BETWEEN_NODES_MM
        return least + sum(2 * reach_mm(well) + _AROUND_LINE_WELL_MM for well in self.wells)


def anchors_of(graph: WaterGraph, detailing: Detailing, route: Route) -> list[Anchor]:
    """A ring's list ends with its first anchor again."""
    anchors = []
    for node, pipe in zip(route.nodes, route.pipes, strict=False):
        is_forward = graph.pipes[pipe].start == node
        wells: list[Well] = []
        anchors.append(Anchor(detailing.node_wells[node], pipe, wells, is_forward))
        for item in detailing.along_pipes[pipe][:: 1 if is_forward else -1]:
            if isinstance(item, Turn):
                wells = []
                anchors.append(Anchor(item, pipe, wells, is_forward))
            else:
                wells.append(item)
    return [*anchors, Anchor(detailing.node_wells[route.nodes[-1]], is_repeat=route.is_ring)]


@dataclass(frozen=True)
class Chain:
    anchors: list[Anchor]
    points: list[XY]
    zoom: float


def lay_out_whole(
    anchors: list[Anchor], zone: Zone, zooms: Sequence[float] = _ZOOMS
) -> Chain | None:
    """Squared up, with the largest symbols that fit the zone."""
    stops = _with_every_stop(anchors)
    walk = _walk(stops)
    margin_mm = max(anchor.radius_mm for anchor in anchors) + _BRANCH_ROOM_MM
    for zoom in zooms:
        width_mm, height_mm = (side / zoom - 2 * margin_mm for side in (zone.width, zone.height))
        if min(width_mm, height_mm) <= 0 or walk.needed_mm.sum() > 3 * (width_mm + height_mm):
            continue
        for points in squared(walk, width_mm, height_mm):
            if _is_untangled(stops, points):
                return _chain(anchors, stops, points * zoom + complex(*zone.centre), zoom)
    return None


def lay_out(anchors: list[Anchor], zone: Zone) -> list[Chain]:
    """Sheet by sheet: the whole route if one sheet holds it, else as few open chains as will
    do, each starting at the last one's end."""
    if whole := lay_out_whole(anchors, zone):
        return [whole]
    anchors = _with_short_runs(anchors, 0.45 * zone.width)
    needed = np.cumsum([0, *_needed_mm(anchors)])
    for sheets in range(2, len(anchors)):
        cuts = np.unique(np.searchsorted(needed, np.linspace(0, needed[-1], sheets + 1)))
        placed = []
        for first, last in pairwise(cuts):
            if (chain := lay_out_whole(_part(anchors, first, last), zone, _ZOOMS[1:])) is None:
                break
            placed.append(chain)
        else:
            return placed
    x, y = zone.centre
    ends = [(x - zone.width / 3, y), (x + zone.width / 3, y)]
    return [Chain(_part(anchors, n, n + 1), ends, _ZOOMS[-1]) for n in range(len(anchors) - 1)]


def _part(anchors: Sequence[Anchor], first: int, last: int) -> list[Anchor]:
    return [replace(anchors[first], is_repeat=first > 0), *anchors[first + 1 : last + 1]]


def is_closed(anchors: Sequence[Anchor]) -> bool:
    return len(anchors) > 2 and anchors[-1].item is anchors[0].item


def _with_short_runs(anchors: list[Anchor], longest_mm: float) -> list[Anchor]:
    """A run too long for one sheet gets break points: turns with no parts."""
    result = []
    for anchor in anchors:
        item, wells = anchor.item, list(anchor.wells)
        while (pieces := math.ceil(Anchor(item, None, wells).run_mm / longest_mm)) > 1 < len(wells):
            kept = max(1, len(wells) // pieces)
            result.append(
                Anchor(
                    item,
                    anchor.pipe,
                    wells[:kept],
                    anchor.is_forward,
                    anchor.is_repeat and item is anchor.item,
                )
            )
            x, y = np.mean([wells[kept - 1].position, wells[kept].position], axis=0)
            item, wells = Turn((x, y), 0.0, ()), wells[kept:]
        result.append(
            Anchor(
                item,
                anchor.pipe,
                wells,
                anchor.is_forward,
                anchor.is_repeat and item is anchor.item,
            )
        )
    return result


def _needed_mm(anchors: Sequence[Anchor]) -> Floats:
    return np.array([a.radius_mm + a.run_mm + b.radius_mm for a, b in pairwise(anchors)])


def _with_every_stop(anchors: Sequence[Anchor]) -> list[Anchor]:
    """Each well as an anchor too, and between any two a bare turn, where a corner may go."""
    stops = []
    for anchor, following in pairwise(anchors):
        items = [anchor.item, *anchor.wells, following.item]
        for item, after in pairwise(items):
            x, y = np.mean([item.position, after.position], axis=0)
            stops += [replace(anchor, item=one, wells=()) for one in (item, Turn((x, y), 0.0, ()))]
    return [*stops, anchors[-1]]


def _is_line_well(stop: Anchor) -> bool:
    return isinstance(stop.item, Well) and stop.item.node is None


def _walk(stops: Sequence[Anchor]) -> Walk:
    closed = is_closed(stops)
    rooms_mm = np.array([stop.radius_mm + _half_gap_mm(stop) for stop in stops])
    befores = [stops[-2] if closed else None, *stops[:-2]]
    return Walk(
        on_map=np.diff([complex(*stop.item.position) for stop in stops]),
        needed_mm=rooms_mm[:-1] + rooms_mm[1:],
        turns=np.array([_turn_in(*pair) for pair in zip(stops, befores, strict=False)]),
        may_turn=np.array([n > 0 and isinstance(s.item, Turn) for n, s in enumerate(stops[:-1])]),
        is_closed=closed,
    )


def _half_gap_mm(stop: Anchor) -> float:
    if isinstance(stop.item, Turn):
        return _RUN_AT_A_TURN_MM / 2 if stop.item.parts else 0.0
    return (_AROUND_LINE_WELL_MM if _is_line_well(stop) else _RUN_BETWEEN_NODES_MM) / 2


def _turn_in(stop: Anchor, before: Anchor | None) -> int:
    """The right angles to the left that the route makes inside a node's well."""
    if before is None or isinstance(stop.item, Turn) or _is_line_well(stop):
        return 0
    quarters = {arm.pipe: arm.quarter for arm in stop.item.assembly.arms if arm.role == MAIN}
    return {1: -1, 3: 1}.get((quarters[stop.pipe] - quarters[before.pipe]) % 4, 0)


def _is_untangled(stops: Sequence[Anchor], points: Points) -> bool:
    """No run crosses another, and no well lies on another or on a run that is not its own."""
    xy = np.column_stack([points.real, points.imag]).round(3)
    if not shapely.LineString(xy).is_simple:
        return False
    own = slice(-1 if is_closed(stops) else None)
    radii = np.array([stop.radius_mm for stop in stops])[own]
    least = _LEAST_SHARE_APART * (radii[:, None] + radii)
    np.fill_diagonal(least, 0)
    return bool((np.abs(points[own, None] - points[own]) >= least).all())


def _chain(
    anchors: Sequence[Anchor], stops: Sequence[Anchor], points: Points, zoom: float
) -> Chain:
    """The anchors again, with the bare turns that became corners."""
    given = {id(anchor.item) for anchor in anchors}
    steps = np.diff(points)
    is_corner = [False, *(np.abs(np.angle(steps[1:] / steps[:-1])) > 1), False]
    kept: list[Anchor] = []
    places: list[XY] = []
    for stop, point, turns in zip(stops, points, is_corner, strict=True):
        if id(stop.item) in given or turns:
            is_repeat = stop.is_repeat and id(stop.item) in given
            kept.append(replace(stop, is_repeat=is_repeat))
            places.append((float(point.real), float(point.imag)))
        elif isinstance(stop.item, Well):
            kept[-1] = replace(kept[-1], wells=(*kept[-1].wells, stop.item))
    return Chain(kept, places, zoom)
