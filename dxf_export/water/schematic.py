"""The network as a diagram draws it: no jogs in its pipes, and no node on top of another."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import Graph

_LEAST_APART_MM = 15  # two nodes' circles, and a pipe that can be seen between them
_JOG_MM = 3.5
_NO_BEND_MM = 10  # from a node
_MOST_ROUNDS = 20
_NEAR_ENOUGH = 0.98


@dataclass(frozen=True)
class Schematic:
    """In the map's coordinates."""

    positions: Sequence[XY]
    lines: Sequence[shapely.LineString]

    @classmethod
    def of(cls, graph: Graph[Any, Any], mm_per_m: float) -> Schematic:
        true = np.array([node.position for node in graph.nodes])
        moved = moved_apart(true, _LEAST_APART_MM / mm_per_m)
        lines, bare_m = [], _NO_BEND_MM / mm_per_m
        for pipe in graph.pipes:
            start, end = moved[pipe.start], moved[pipe.end]
            bends = pipe.line.simplify(_JOG_MM / mm_per_m).coords[1:-1]
            clear = [at for at in bends if min(math.dist(at, start), math.dist(at, end)) > bare_m]
            lines.append(shapely.LineString([start, *clear, end]))
        return cls([(x, y) for x, y in moved.tolist()], lines)


def moved_apart(points: Floats, least: float) -> Floats:
    """Each two that are closer than `least` share the way that they have to go."""
    points = points.astype(float)
    for _ in range(_MOST_ROUNDS):
        first, second = KDTree(points).query_pairs(_NEAR_ENOUGH * least, output_type="ndarray").T
        if not len(first):
            break
        apart = points[second] - points[first]
        apart[~apart.any(axis=1)] = least / 100, 0
        distances = np.hypot(*apart.T)[:, None]
        push = apart / distances * (least - distances) / 2
        np.subtract.at(points, first, push)
        np.add.at(points, second, push)
    return points
