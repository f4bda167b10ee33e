"""Contours of the piezometric head and of the free head."""

from __future__ import annotations

import math
from dataclasses import dataclass

import contourpy
import numpy as np
import shapely
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import QhullError

from hydraulics.terrain import Floats
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import Regime

_INTERVALS_M = 0.1, 0.2, 0.25, 0.5, 1.0, 2.0, 2.5, 5.0, 10.0, 20.0, 50.0, 100.0
_MOST_LEVELS = 14
_GRID_STEPS = 120


@dataclass(frozen=True)
class HeadContour:
    kind: str  # "head" or "free_head"
    level_m: float
    line: shapely.LineString


def head_contours(water: WaterDesign, regime: Regime) -> tuple[HeadContour, ...]:
    """Interpolated between the nodes, and along the pipes' bends, in each zone apart."""
    contours: list[HeadContour] = []
    for kind, heads_m in (("head", regime.heads_m), ("free_head", regime.free_heads_m)):
        zones = [_samples(water, set(zone.nodes), heads_m) for zone in water.network.zones]
        span_m = max(np.ptp(samples[:, 2]) if len(samples) else 0 for samples in zones)
        step_m = next((s for s in _INTERVALS_M if span_m / s <= _MOST_LEVELS), span_m / 10)
        for samples in (samples for samples in zones if len(samples) > 2):
            contours += [HeadContour(kind, *found) for found in _traced(samples, step_m)]
    return tuple(contours)


def _samples(water: WaterDesign, nodes: set[int], heads_m: Floats) -> Floats:
    """Rows of x, y and head. A source's feed lies outside the town."""
    rows = [np.zeros((0, 3))]
    for index, pipe in enumerate(water.graph.pipes):
        if {pipe.start, pipe.end} <= nodes and index not in water.network.feeds:
            xy = shapely.get_coordinates(pipe.line)
            run_m = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(xy, axis=0).T))])
            along_m = np.interp(run_m, run_m[[0, -1]], heads_m[[pipe.start, pipe.end]])
            rows.append(np.column_stack([xy, along_m]))
    return np.unique(np.concatenate(rows), axis=0)


def _traced(samples: Floats, step_m: float) -> list[tuple[float, shapely.LineString]]:
    origin, heads_m = samples[:, :2].min(axis=0), samples[:, 2]
    xy = samples[:, :2] - origin
    try:
        surface = LinearNDInterpolator(xy, heads_m)
    except QhullError:  # all in one line
        return []
    x, y = np.meshgrid(*np.linspace(0, xy.max(axis=0), _GRID_STEPS).T)
    grid_m = np.ma.masked_invalid(surface(x, y))
    tracer = contourpy.contour_generator(x, y, grid_m, line_type="Separate")
    steps = range(math.floor(heads_m.min() / step_m) + 1, math.ceil(heads_m.max() / step_m))
    return [
        (round(step * step_m, 6), shapely.LineString(points + origin).simplify(xy.max() / 600))
        for step in steps
        for points in tracer.lines(step * step_m)
        if len(points) > 2
    ]
