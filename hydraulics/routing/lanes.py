"""A network's own lane along every street, for pipes that are traced by their ends.

The mains keep to the north and east of the centre line, and the sewers to the south and west.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from shapely.ops import substring

from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from hydraulics.routing.streets import near_miss_links

# Both fit a lane of 16 m, and a main also clears a proposed sewer, which takes the centre line.
MAIN_ASIDE_M, SEWER_ASIDE_M = 5.0, -2.5
STORM_ASIDE_M = -6.5  # beyond the foul sewer, with room for the manholes of both

_BESIDE_A_STREET_M = 40.0  # a point farther off is joined to the lane by a straight line
_OFF_LANE_M = 0.7
_BACK_IN_LANE_M = 8.0  # from a junction whose streets do not agree on its corner
_TURN_COST_M = 80.0  # of a right angle; the shortest way through a grid is a staircase
_SAME_M = 0.05
_GRID_M = 0.01


class Lanes:
    def __init__(self, streets: Sequence[shapely.Geometry], aside_m: float) -> None:
        lines = shapely.get_parts(streets)
        noded = shapely.union_all([*lines, *near_miss_links(lines)], grid_size=_GRID_M)
        pieces = np.array([p for line in shapely.get_parts(noded) for p in pairwise(line.coords)])
        centres, ends = np.unique(pieces.reshape(-1, 2), axis=0, return_inverse=True)
        self._ends = ends.reshape(-1, 2)
        normals = _normals(pieces)
        shifts = np.array(
            [_shift(normals[(self._ends == node).any(axis=1)]) for node in range(len(centres))]
        )
        self._nodes = (centres + aside_m * shifts).round(2)
        self._links = [
            _link(piece, normal * aside_m, self._nodes[pair])
            for piece, normal, pair in zip(pieces, normals, self._ends, strict=True)
        ]
        self._index = shapely.STRtree(self._links)
        self._turns = _turns(self._ends, pieces, shapely.length(self._links))

    def place_for(self, point: XY, reach_m: float) -> XY:
        """A junction within reach, or else the lane beside it; far from any street, itself."""
        gaps_m = np.hypot(*(self._nodes - point).T)
        if gaps_m.min() <= reach_m:
            x, y = self._nodes[gaps_m.argmin()].tolist()
            return x, y
        link = self._links[self._index.nearest(shapely.Point(point))]
        foot = link.interpolate(link.project(shapely.Point(point))).coords[0]
        return foot if math.dist(foot, point) <= _BESIDE_A_STREET_M else point

    def between(self, start: XY, end: XY) -> list[XY] | None:
        """A short way with few turns, or None if no streets join the two."""
        first, last = (int(self._index.nearest(shapely.Point(point))) for point in (start, end))
        if first == last:
            return _without_repeats([start, *self._part(first, start, end), end])
        costs_m, previous = dijkstra(
            self._turns, indices=[2 * first, 2 * first + 1], return_predecessors=True
        )
        # The first and the last link are passed only in part.
        totals_m = costs_m[:, [2 * last, 2 * last + 1]] - self._to_ends_m(last, end)
        totals_m += self._to_ends_m(first, start)[:, None]
        if np.isinf(totals_m.min()):
            return None
        leave, arrive = np.unravel_index(totals_m.argmin(), totals_m.shape)
        passes = [2 * last + int(arrive)]
        while previous[leave, passes[0]] >= 0:
            passes.insert(0, int(previous[leave, passes[0]]))
        links, nodes = [one // 2 for one in passes], self._ends.ravel()[passes[:-1]]
        stops = [start, *map(tuple, self._nodes[nodes].tolist()), end]
        parts = (self._part(link, *pair) for link, pair in zip(links, pairwise(stops), strict=True))
        return _without_repeats([start, *(point for part in parts for point in part), end])

    def _to_ends_m(self, link: int, point: XY) -> Floats:
        along_m = self._links[link].project(shapely.Point(point))
        return np.array([along_m, self._links[link].length - along_m])

    def _part(self, link: int, start: XY, end: XY) -> list[XY]:
        line = self._links[link]
        return list(substring(line, *line.project(shapely.points([start, end]))).coords)


def untraced_parts(line: shapely.LineString, pipes: Sequence[shapely.Geometry]) -> list[list[XY]]:
    """A way that shares a street with a traced pipe, or with itself, does not double it."""
    near = [pipe for pipe in pipes if pipe.distance(line) <= _SAME_M]
    corners = shapely.points(shapely.get_coordinates(near))
    on_line = shapely.multipoints(corners[shapely.distance(corners, line) <= _SAME_M])
    taken = shapely.GeometryCollection(near).buffer(2 * _SAME_M)
    parts: list[list[XY]] = [[]]
    for start, end in pairwise(shapely.snap(line, on_line, _SAME_M).coords):
        piece = shapely.LineString([start, end])
        if taken.covers(piece):
            parts.append([])
        else:
            taken |= piece.buffer(2 * _SAME_M)
            parts[-1] += [end] if parts[-1] else [start, end]
    return [part for part in parts if part]


def _turns(ends: NDArray[np.int_], pieces: Floats, lengths_m: Floats) -> csr_matrix:
    """The cost of going on from one pass to another.

    Pass 2n runs along link n to its first node, and pass 2n + 1 to its second.
    """
    headings = np.outer((pieces[:, 1] - pieces[:, 0]) @ (1, 1j), (-1, 1)).ravel()
    leaving: dict[int, list[int]] = {}
    for number, node in enumerate(ends[:, ::-1].ravel().tolist()):
        leaving.setdefault(node, []).append(number)
    pairs = [(n, on) for n, node in enumerate(ends.ravel().tolist()) for on in leaving[node]]
    before, after = np.array(pairs).T
    right_angles = np.angle(headings[after] / headings[before]) / (math.pi / 2)
    costs_m = lengths_m[after // 2] + _TURN_COST_M * right_angles**2
    return csr_matrix((costs_m, (before, after)), (len(headings),) * 2)


def _normals(pieces: Floats) -> Floats:
    """Towards the corner of the town's own grid, so that a lane keeps its side along a street."""
    steps = (pieces[:, 1] - pieces[:, 0]) @ (1, 1j)
    grid_angle = np.angle((np.abs(steps) * np.exp(4j * np.angle(steps))).sum()) / 4
    normals = 1j * steps / np.abs(steps)
    normals[(normals / np.exp(1j * (grid_angle + math.pi / 4))).real < 0] *= -1
    return np.column_stack([normals.real, normals.imag])


def _shift(normals: Floats) -> Floats:
    """The step from a junction that comes nearest to one metre aside of each of its streets."""
    return np.asarray(np.linalg.lstsq(normals, np.ones(len(normals)), rcond=0.3)[0])


def _link(piece: Floats, aside: Floats, nodes: Floats) -> shapely.LineString:
    lane = shapely.LineString(piece + aside)
    length_m, ahead = lane.length, (piece[1] - piece[0]) / lane.length
    off_lane_m = np.abs((nodes - piece - aside) @ aside) / np.hypot(*aside)
    bends = []
    if length_m > 4 * _BACK_IN_LANE_M:
        gates = piece + aside + np.outer((1, -1), ahead) * (_BACK_IN_LANE_M + np.hypot(*aside))
        bends = list(gates[off_lane_m > _OFF_LANE_M].round(2))
    return shapely.LineString([nodes[0], *bends, nodes[1]])


def _without_repeats(points: Sequence[XY]) -> list[XY]:
    kept = [points[0]]
    for point in points[1:-1]:
        if min(math.dist(point, kept[-1]), math.dist(point, points[-1])) > _SAME_M:
            kept.append(point)
    return [*kept, points[-1]]
