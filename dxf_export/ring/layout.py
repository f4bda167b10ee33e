"""Lays a route out on paper: not to scale, but keeping its shape and giving each well room."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count, pairwise

import numpy as np
import shapely

from dxf_export.kit.paper import Zone
from dxf_export.ring.wells import reach_mm
from hydraulics.arrays import Floats
from hydraulics.detailing.design import Detailing, Turn
from hydraulics.detailing.wells import Well
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import Route
from hydraulics.water.network import WaterGraph

_MOST_STRETCH = 1.7
_MOST_BUCKLING_DEG = 20
_RUN_BETWEEN_NODES_MM = 14
_RUN_AT_A_TURN_MM = 4
_AROUND_LINE_WELL_MM = 5
_BRANCH_ROOM_MM = 26
_LONGEST_RUN_MM = 380
_ZOOMS = 1.0, 0.85, 0.72
_ROUNDS = 300
_TOLERATED_SQUEEZE_MM = 3
_ROUNDNESS_STEPS = (0.0, 0.25, 0.5, 0.75, 1.0)
_MOST_ANCHORS = 70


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
    """With the largest symbols that leave the route its shape, or else that fit the zone."""
    crowded = None
    for zoom in zooms:
        roomier = Zone(0, 0, zone.width / zoom, zone.height / zoom)
        short = _with_short_runs(anchors, min(_LONGEST_RUN_MM, 0.6 * roomier.width))
        if (points := _place(short, roomier)) is not None:
            on_paper = [(zone.left + x * zoom, zone.bottom + y * zoom) for x, y in points]
            if _buckling_deg(short, points) <= _MOST_BUCKLING_DEG:
                return Chain(short, on_paper, zoom)
            crowded = crowded or Chain(short, on_paper, zoom)
    return crowded


def _buckling_deg(anchors: Sequence[Anchor], points: Sequence[XY]) -> float:
    """By how much the turns on paper differ, on average, from those on the map."""
    runs = np.diff(np.array([[anchor.item.position for anchor in anchors], points]) @ [1, 1j])
    on_map, on_paper = runs[:, 1:] * runs[:, :-1].conj()
    return float(np.abs(np.angle(on_paper * on_map.conj(), deg=True)).sum() / len(points))


def lay_out(anchors: list[Anchor], zone: Zone) -> list[Chain]:
    """Sheet by sheet: the whole route if one sheet holds it, else as few open chains as will
    do, each starting at the last one's end."""
    if whole := lay_out_whole(anchors, zone):
        return [whole]
    anchors = _with_short_runs(anchors, 0.45 * zone.width)
    needed = np.cumsum([0, *_needed_mm(anchors)])
    for sheets in count(2):
        cuts = np.unique(np.searchsorted(needed, np.linspace(0, needed[-1], sheets + 1)))
        placed = []
        for first, last in pairwise(cuts):
            part = [replace(anchors[first], is_repeat=first > 0), *anchors[first + 1 : last + 1]]
            if (chain := lay_out_whole(part, zone, _ZOOMS[1:2])) is None:
                break
            placed.append(chain)
        else:
            return placed
    raise AssertionError  # a chain of two anchors is always placed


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


def _place(anchors: Sequence[Anchor], zone: Zone) -> list[XY] | None:
    """The true shape if the wells can be eased apart in it, else one rounded toward an oval."""
    needed, closed = _needed_mm(anchors), is_closed(anchors)
    if len(anchors) > _MOST_ANCHORS or needed.sum() > 2 * (zone.width + zone.height):
        return None
    total = len(anchors) - closed
    radii = np.array([anchor.radius_mm for anchor in anchors[:total]])
    half = np.array([zone.width, zone.height]) / 2 - radii.max() - _BRANCH_ROOM_MM
    true = np.array([anchor.item.position for anchor in anchors[:total]])
    true -= (true.min(axis=0) + true.max(axis=0)) / 2
    stretch = 2 * half / np.maximum(np.ptp(true, axis=0), 1e-6)
    true *= np.minimum(stretch, stretch.min() * _MOST_STRETCH)
    oval = _oval(true, needed, closed) * half

    least = radii[:, None] + radii + 6
    for first, length in enumerate(needed):
        second = (first + 1) % total
        least[first, second] = least[second, first] = max(length, least[first, second])
    np.fill_diagonal(least, 0)
    order = np.arange(len(anchors)) % total
    for roundness in _ROUNDNESS_STEPS:
        points, squeeze = _ease_apart(true + roundness * (oval - true), least, half)
        is_clear = squeeze <= _TOLERATED_SQUEEZE_MM and _is_untangled(points[order], radii[order])
        if is_clear or (len(anchors) == 2 and roundness == 1):
            return [(float(x), float(y)) for x, y in points[order] + zone.centre]
    return None


def _oval(true: Floats, needed: Floats, closed: bool) -> Floats:
    """Clockwise round a rounded unit square, spaced by need and turned to match the map."""
    turn = np.cumsum([0, *needed])[: len(true)] / needed.sum() * 2 * np.pi * (1 if closed else 0.85)
    circle = np.exp(-1j * turn)
    circle *= np.exp(1j * np.angle(((true @ [1, 1j]) * circle.conj()).sum()))
    points = np.column_stack([circle.real, circle.imag])
    return np.asarray(points / ((points**4).sum(axis=1) ** 0.25)[:, None])


def _ease_apart(home: Floats, least: Floats, half: Floats) -> tuple[Floats, float]:
    """The points, and by how much the worst two still lack room."""
    steps = np.arange(len(home))
    # A small fixed nudge parts anchors that lie on one spot.
    points = home + np.column_stack([np.cos(steps), np.sin(steps)]) * 0.001
    for round_number in range(_ROUNDS):
        apart = points[:, None] - points
        distances = np.maximum(np.hypot(apart[..., 0], apart[..., 1]), 1e-9)
        lack = np.maximum(least - distances, 0)
        pushes = (apart * (lack / distances)[..., None]).sum(axis=1)
        pull = 0.05 * max(0.0, 1 - 2 * round_number / _ROUNDS)
        points = np.clip(points + 0.4 * pushes + pull * (home - points), -half, half)
    return points, float(lack.max())


def _is_untangled(points: Floats, radii: Floats) -> bool:
    """No run crosses another, or passes through a well that is not its own."""
    runs = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    distances = shapely.distance(runs[:, None], shapely.points(points))
    is_clear = (distances < 1e-9) | (distances >= radii)
    return bool(is_clear.all() and shapely.LineString(points).is_simple)
