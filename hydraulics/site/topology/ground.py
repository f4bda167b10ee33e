"""Ground levels at a network's nodes and along its pipes."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from hydraulics.arrays import Floats
from hydraulics.problems import Report
from hydraulics.site.odd_heights import ODD_STEP_M
from hydraulics.site.terrain import Terrain
from hydraulics.site.topology.graph import Graph, N, P, even_shares, points_along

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
    """The terrain over each pipe, tilted to meet typed node levels."""
    lines = np.array([pipe.line for pipe in graph.pipes], dtype=object)
    counts = np.ceil(shapely.length(lines) / _SAMPLE_STEP_M).astype(int) + 1
    # The samples of all the pipes lie end to end, each pipe's from its first to its last.
    owners, lasts = np.repeat(np.arange(len(lines)), counts), np.cumsum(counts) - 1
    tips = np.column_stack([lasts + 1 - counts, lasts])
    shares = np.concatenate([even_shares(count) for count in counts.tolist()])
    sampled_m = terrain.heights_m(points_along(lines[owners], shares))
    ends_m = np.array([[graph.nodes[n].ground_m for n in (p.start, p.end)] for p in graph.pipes])
    start_miss_m, end_miss_m = np.nan_to_num(ends_m - sampled_m[tips])[owners].T
    levels_m = sampled_m + ((end_miss_m - start_miss_m) * shares + start_miss_m)
    levels_m[tips] = ends_m
    has_gaps = np.isnan(levels_m).any()
    grounds = []
    for pipe, (first, last) in zip(graph.pipes, tips.tolist(), strict=True):
        own_shares, own_m = shares[first : last + 1], levels_m[first : last + 1]
        own_m = _bridged(own_shares, own_m) if has_gaps else own_m
        grounds.append(GroundLine(own_shares * pipe.length_m, own_m))
    return tuple(grounds)


def _bridged(shares: Floats, levels_m: Floats) -> Floats:
    """Straight across any gap in the terrain."""
    is_known = ~np.isnan(levels_m)
    return np.asarray(np.interp(shares, shares[is_known], levels_m[is_known]))
