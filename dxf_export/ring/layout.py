"""Lays a route out on paper: not to scale, but keeping its shape and giving each well room."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dxf_export.kit.sheet import Zone
from dxf_export.ring.wells import reach_mm
from hydraulics.detailing.design import Detailing, Turn, Well
from hydraulics.features import XY
from hydraulics.terrain import Floats
from hydraulics.water.network import WaterGraph

_MOST_STRETCH = 1.7
_LEAST_RUN_MM = 26
_AROUND_LINE_WELL_MM = 9
_BRANCH_ROOM_MM = 34
_RING_MM = 1500
_CHAIN_MM = 620
_ROUNDS = 400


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
            return 3.0 * len(self.item.parts) + 2
        return reach_mm(self.item)

    @property
    def run_mm(self) -> float:
        return _LEAST_RUN_MM + sum(2 * reach_mm(well) + _AROUND_LINE_WELL_MM for well in self.wells)


def anchors_of(graph: WaterGraph, detailing: Detailing) -> list[Anchor]:
    """A ring's list ends with its first anchor again."""
    route, anchors = detailing.route, []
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


def split_for_sheets(anchors: list[Anchor]) -> list[list[Anchor]]:
    """The whole route if a sheet holds it, else open chains that share their end wells."""
    is_ring = anchors[-1].is_repeat
    if _needed_mm(anchors).sum() <= (_RING_MM if is_ring else _CHAIN_MM):
        return [anchors]
    anchors = _with_short_runs(anchors)
    chains = [[anchors[0]]]
    for anchor in anchors[1:]:
        if len(chains[-1]) > 1 and _needed_mm([*chains[-1], anchor]).sum() > _CHAIN_MM:
            chains.append([replace(chains[-1][-1], is_repeat=True)])
        chains[-1].append(anchor)
    return chains


def _with_short_runs(anchors: list[Anchor]) -> list[Anchor]:
    """A run too long for one sheet gets break points: turns with no parts."""
    result = []
    for anchor in anchors:
        item, wells = anchor.item, list(anchor.wells)
        while Anchor(item, None, wells).run_mm > _CHAIN_MM / 2 and len(wells) > 4:
            result.append(Anchor(item, anchor.pipe, wells[:4], anchor.is_forward))
            x, y = np.mean([wells[3].position, wells[4].position], axis=0)
            item, wells = Turn((x, y), 0.0, ()), wells[4:]
        result.append(Anchor(item, anchor.pipe, wells, anchor.is_forward, anchor.is_repeat))
    return result


def _needed_mm(anchors: Sequence[Anchor]) -> Floats:
    pairs = zip(anchors, anchors[1:], strict=False)
    return np.array([a.radius_mm + a.run_mm + b.radius_mm for a, b in pairs])


def lay_out(anchors: Sequence[Anchor], zone: Zone) -> list[XY]:
    is_closed = len(anchors) > 2 and anchors[-1].item is anchors[0].item
    count = len(anchors) - is_closed
    radii = np.array([anchor.radius_mm for anchor in anchors[:count]])
    margin = radii.max() + _BRANCH_ROOM_MM
    low, high = np.array(zone.bounds[:2]) + margin, np.array(zone.bounds[2:]) - margin
    true = np.array([anchor.item.position for anchor in anchors[:count]])
    true -= (true.min(axis=0) + true.max(axis=0)) / 2
    stretch = (high - low) / np.maximum(np.ptp(true, axis=0), 1e-6)
    home = zone.centre + true * np.minimum(stretch, stretch.min() * _MOST_STRETCH)

    least = radii[:, None] + radii + 14
    for first, needed in enumerate(_needed_mm(anchors)):
        second = (first + 1) % count
        least[first, second] = least[second, first] = max(needed, least[first, second])
    np.fill_diagonal(least, 0)
    # A small fixed nudge parts anchors that lie on one spot or in one line.
    points = home + np.column_stack([np.cos(np.arange(count)), np.sin(np.arange(count))]) * 0.01
    for round_number in range(_ROUNDS):
        apart = points[:, None] - points
        distances = np.maximum(np.hypot(apart[..., 0], apart[..., 1]), 1e-9)
        pushes = (apart * (np.maximum(least - distances, 0) / distances)[..., None]).sum(axis=1)
        pull = 0.05 * max(0.0, 1 - 2 * round_number / _ROUNDS)
        points = np.clip(points + 0.3 * pushes + pull * (home - points), low, high)
    return [(float(x), float(y)) for x, y in points[np.arange(len(anchors)) % count]]
