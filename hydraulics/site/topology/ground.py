"""Ground levels at a network's nodes and along its pipes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from hydraulics.arrays import Floats
from hydraulics.problems import Report
from hydraulics.site.odd_heights import ODD_STEP_M
from hydraulics.site.terrain import Terrain
from hydraulics.site.topology.graph import Graph, N, P, Pipe

_SAMPLE_STEP_M = 10.0
_CLIFF_SLOPE = 0.5


@dataclass(frozen=True, eq=False)
class GroundLine:
    """The ground over one pipe, by distance from its start."""

    distances_m: Floats
    levels_m: Floats

    def level_at(self, distance_m: float) -> float:
        return float(np.interp(distance_m, self.distances_m, self.levels_m))


def with_ground(graph: Graph[N, P], terrain: Terrain, layer: str, report: Report) -> Graph[N, P]:
    heights = terrain.heights_m([node.position for node in graph.nodes])
    nodes = []
    for node, height_m in zip(graph.nodes, heights, strict=True):
        typed_m = node.feature.ground_m if node.feature else None
        ground_m = round(float(height_m), 2) if typed_m is None else typed_m
        if math.isnan(ground_m):
            report.error("no_ground", layer, node)
        elif abs(ground_m - height_m) > ODD_STEP_M:
            report.warn("odd_ground", layer, node, level_m=ground_m, usual_m=float(height_m))
        nodes.append(replace(node, ground_m=ground_m))
    for pipe in graph.pipes:
        rise_m = abs(nodes[pipe.start].ground_m - nodes[pipe.end].ground_m)
        if rise_m > ODD_STEP_M + _CLIFF_SLOPE * pipe.length_m and not pipe.feature.length_m:
            report.warn(
                "ground_too_steep", pipe.feature.LAYER, pipe, rise_m=rise_m, length_m=pipe.length_m
            )
    return Graph(tuple(nodes), graph.pipes)


def ground_lines(graph: Graph[N, P], terrain: Terrain) -> tuple[GroundLine, ...]:
    shares = [_sample_shares(pipe) for pipe in graph.pipes]
    lines = np.repeat([pipe.line for pipe in graph.pipes], [len(share) for share in shares])
    points = shapely.line_interpolate_point(lines, np.concatenate(shares), normalized=True)
    heights = terrain.heights_m(shapely.get_coordinates(points))
    by_pipe = np.split(heights, np.cumsum([len(share) for share in shares])[:-1])
    return tuple(
        GroundLine(
            share * pipe.length_m,
            _through_ends(
                share, sampled, [graph.nodes[n].ground_m for n in (pipe.start, pipe.end)]
            ),
        )
        for pipe, share, sampled in zip(graph.pipes, shares, by_pipe, strict=True)
    )


def _sample_shares(pipe: Pipe[P]) -> Floats:
    return np.linspace(0, 1, math.ceil(pipe.line.length / _SAMPLE_STEP_M) + 1)


def _through_ends(shares: Floats, sampled_m: Floats, ends_m: Sequence[float]) -> Floats:
    """The terrain, tilted to meet typed node levels, with any gap in it bridged straight."""
    misses_m = np.nan_to_num(np.array(ends_m) - sampled_m[[0, -1]])
    levels_m = sampled_m + np.interp(shares, [0, 1], misses_m)
    levels_m[[0, -1]] = ends_m
    is_known = ~np.isnan(levels_m)
    return np.asarray(np.interp(shares, shares[is_known], levels_m[is_known]))
