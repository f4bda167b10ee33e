"""The remedy for a sewer that runs too close beside a main or another line."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import shapely
from scipy import ndimage

from hydraulics.arrays import Floats
from hydraulics.crossings.keeping_off import utility_strips
from hydraulics.inputs.features import XY
from hydraulics.site.town import Town

_FROM_A_MAIN_M = 5.0  # between axes: 3 m beside a large main, and room for both pipes to grow
_HALF_A_SEWER_M = 1.0
_SAMPLE_M = 2.0
_LEAST_RUN_M = 6.0
_ALONGSIDE_COSINE = 0.9  # a steeper line crosses
_ON_THE_LINE_M = 0.05


def moves_apart(town: Town, sewer: shapely.Geometry) -> list[tuple[XY, XY]]:
    """Each vertex that must move, and where to. The sewer keeps the side that it is mostly on."""
    others = [(pipe.geometry, _FROM_A_MAIN_M) for pipe in town.layers.water_pipes]
    for utility, strip in zip(town.layers.utilities, utility_strips(town), strict=True):
        rule = town.norms["crossings"].where(kind=utility.kind)[0]
        if beside_m := utility.clearance_m or rule["beside_m"]:
            others.append((strip.line, strip.half_width_m + beside_m + _HALF_A_SEWER_M))
    pieces, gaps_m = [], []
    for shape, gap_m in others:
        for line in shapely.get_parts(shape):
            pieces += list(pairwise(line.coords))
            gaps_m += [gap_m] * (len(line.coords) - 1)
    return [
        move
        for line in shapely.get_parts(sewer)
        for move in _moves(shapely.remove_repeated_points(line), np.array(pieces), np.array(gaps_m))
    ]


def _moves(line: shapely.LineString, pieces: Floats, gaps_m: Floats) -> list[tuple[XY, XY]]:
    points, index = np.array(line.coords), shapely.STRtree(shapely.linestrings(pieces))
    steps = np.diff(points, axis=0)
    lefts = steps[:, ::-1] * (-1, 1) / np.hypot(*steps.T)[:, None]
    beside = [_beside(np.array(ends), pieces, gaps_m, index) for ends in pairwise(points)]
    # One side for a whole run of close segments, or the sewer would weave across the main.
    shifts_m = np.zeros(len(steps))
    for (run,) in ndimage.find_objects(ndimage.label([len(one) > 0 for one in beside])[0]):
        to_left_m = np.concatenate(beside[run])[:, 0].mean()
        side = -1 if to_left_m > -_ON_THE_LINE_M else 1
        shifts_m[run] = [side * (one[:, 1] + side * one[:, 0]).max() for one in beside[run]]
    moves = []
    for number, point in enumerate(points):
        legs = [leg for leg in (number - 1, number) if 0 <= leg < len(steps) and shifts_m[leg]]
        if legs:
            wanted_m = np.sign(shifts_m[legs]) * np.abs(shifts_m[legs]).max()
            to = (point + np.linalg.lstsq(lefts[legs], wanted_m, rcond=0.2)[0]).round(2)
            moves.append(((float(point[0]), float(point[1])), (float(to[0]), float(to[1]))))
    return moves


def _beside(ends: Floats, pieces: Floats, gaps_m: Floats, index: shapely.STRtree) -> Floats:
    """A row for each place where a line runs too close: how far to the left, and the gap wanted."""
    segment = shapely.LineString(ends)
    ahead = (ends[1] - ends[0]) / segment.length
    samples = shapely.get_coordinates(segment.segmentize(_SAMPLE_M))
    at, near = index.query(shapely.points(samples), "dwithin", gaps_m.max())
    links = shapely.shortest_line(shapely.points(samples[at]), index.geometries[near])
    towards = shapely.get_coordinates(links)[1::2] - samples[at]
    ways = pieces[near, 1] - pieces[near, 0]
    is_alongside = np.abs(ways @ ahead) > _ALONGSIDE_COSINE * np.hypot(*ways.T)
    is_close = is_alongside & (np.hypot(*towards.T) < gaps_m[near] - _ON_THE_LINE_M)
    if len(set(at[is_close])) * _SAMPLE_M < min(_LEAST_RUN_M, segment.length):
        return np.empty((0, 2))
    return np.column_stack([towards[is_close] @ (-ahead[1], ahead[0]), gaps_m[near[is_close]]])
