"""Contours of the piezometric head and of the free head."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import Delaunay, QhullError

from hydraulics.arrays import Floats
from hydraulics.pressure.solver import Flags
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import Regime

_INTERVALS_M = 0.1, 0.2, 0.25, 0.5, 1.0, 2.0, 2.5, 5.0, 10.0, 20.0, 50.0, 100.0
_MOST_LEVELS = 14
_SLIVER_COSINE = -0.5  # of the angle that faces the edge of the map
_LEAST_SHARE = 1 / 60  # of the town's width: a shorter line is not worth drawing
_ON_A_MAIN_M = 0.01


@dataclass(frozen=True)
class HeadContour:
    kind: str  # "head" or "free_head"
    level_m: float
    line: shapely.LineString


def head_contours(water: WaterDesign, regime: Regime) -> tuple[HeadContour, ...]:
    """Interpolated between the nodes, and along the pipes' bends, in each zone apart."""
    contours: list[HeadContour] = []
    mains = shapely.STRtree([pipe.line for pipe in water.graph.pipes])
    for kind, heads_m in (("head", regime.heads_m), ("free_head", regime.free_heads_m)):
        zones = [_samples(water, set(zone.nodes), heads_m) for zone in water.network.zones]
        span_m = max(np.ptp(samples[:, 2]) if len(samples) else 0 for samples in zones)
        step_m = next((s for s in _INTERVALS_M if span_m / s <= _MOST_LEVELS), span_m / 10)
        for samples in (samples for samples in zones if len(samples) > 2):
            contours += [HeadContour(kind, *found) for found in _traced(samples, step_m, mains)]
    return tuple(contours)


def _samples(water: WaterDesign, nodes: set[int], heads_m: Floats) -> Floats:
    """Rows of x, y and head. A source's feed lies outside the town."""
    pipes = [
        pipe
        for index, pipe in enumerate(water.graph.pipes)
        if pipe.start in nodes and pipe.end in nodes and index not in water.network.feeds
    ]
    lines = np.array([pipe.line for pipe in pipes], dtype=object)
    ends_m = heads_m[np.array([(pipe.start, pipe.end) for pipe in pipes], dtype=int).reshape(-1, 2)]
    is_bent = shapely.get_num_points(lines) > 2
    rows = [np.column_stack([shapely.get_coordinates(lines[~is_bent]), ends_m[~is_bent].ravel()])]
    for line, own_m in zip(lines[is_bent], ends_m[is_bent], strict=True):
        xy = shapely.get_coordinates(line)
        run_m = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(xy, axis=0).T))])
        rows.append(np.column_stack([xy, np.interp(run_m, run_m[[0, -1]], own_m)]))
    return np.asarray(np.unique(np.concatenate(rows), axis=0))


def _traced(
    samples: Floats, step_m: float, mains: shapely.STRtree
) -> list[tuple[float, shapely.LineString]]:
    """A level crosses each triangle in a straight piece, between two of its sides."""
    xy, heads_m = samples[:, :2], samples[:, 2]
    try:
        mesh = Delaunay(xy - xy.min(axis=0))
    except QhullError:  # all in one line
        return []
    corners = np.sort(mesh.simplices[_without_slivers(mesh, xy, mains)])
    # Both triangles at a side take its ends in one order, so their pieces meet exactly.
    firsts, seconds = corners[:, [0, 0, 1]].ravel(), corners[:, [1, 2, 2]].ravel()
    least_m, found = np.ptp(xy, axis=0).max() * _LEAST_SHARE, []
    for step in range(math.floor(heads_m.min() / step_m) + 1, math.ceil(heads_m.max() / step_m)):
        over_m = heads_m - step * step_m
        is_cut = (over_m[firsts] > 0) != (over_m[seconds] > 0)
        first, second = firsts[is_cut], seconds[is_cut]
        shares = over_m[first] / (over_m[first] - over_m[second])
        points = xy[first] * (1 - shares[:, None]) + xy[second] * shares[:, None]
        pieces = shapely.multilinestrings(shapely.linestrings(points.reshape(-1, 2, 2)))
        lines = shapely.get_parts(shapely.line_merge(pieces))
        lines = shapely.simplify(lines[shapely.length(lines) > least_m], least_m / 10)
        found += [(round(step * step_m, 6), line) for line in lines]
    return found


def _without_slivers(mesh: Delaunay, xy: Floats, mains: shapely.STRtree) -> Flags:
    """Flat triangles outside the outer mains would give each contour a hook."""
    corners = xy[mesh.simplices]
    after, before = np.roll(corners, -1, axis=1), np.roll(corners, 1, axis=1)
    triangles, sides = np.nonzero(_is_blunt(after - corners, before - corners))
    middles = shapely.points((after + before)[triangles, sides] / 2)
    is_main = np.isin(np.arange(len(middles)), mains.query(middles, "dwithin", _ON_A_MAIN_M)[0])
    triangles, outside = triangles[~is_main], mesh.neighbors[triangles, sides][~is_main]
    # They are peeled from the outside in, until a main or a sound triangle is met.
    is_kept = np.append(np.ones(len(corners), dtype=bool), False)  # no neighbour is numbered -1
    while (is_bare := is_kept[triangles] & ~is_kept[outside]).any():
        is_kept[triangles[is_bare]] = False
    return is_kept[:-1]


def _is_blunt(first_arms: Floats, second_arms: Floats) -> Flags:
    """Of the angles between pairs of vectors, whose x and y are the last axis."""
    dots = (first_arms * second_arms).sum(axis=-1)
    first_m, second_m = (np.hypot(arms[..., 0], arms[..., 1]) for arms in (first_arms, second_arms))
    return np.asarray(dots < _SLIVER_COSINE * (first_m * second_m))
