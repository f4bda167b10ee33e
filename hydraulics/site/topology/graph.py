"""Nodes and pipes, and the walks over them that both networks need."""

from __future__ import annotations

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Generic, TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY, NodeFeature, PipeFeature, along, position_of

N = TypeVar("N", bound=NodeFeature)
P = TypeVar("P", bound=PipeFeature)

_POINTS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Node(Generic[N]):
    position: XY
    feature: N | None = None
    name: str = ""
    ground_m: float = math.nan

    @property
    def label(self) -> str:
        return self.name

    @property
    def fid(self) -> int | None:
        return self.feature.fid if self.feature else None


@dataclass(frozen=True)
class Pipe(Generic[P]):
    start: int
    end: int
    line: shapely.LineString
    feature: P
    span: tuple[float, float]  # where its ends lie along the traced line, from 0 to 1
    name: str = ""

    @property
    def label(self) -> str:
        return self.name

    @property
    def fid(self) -> int:
        return self.feature.fid

    @property
    def position(self) -> XY:
        return position_of(self.line)

    @cached_property
    def length_m(self) -> float:
        """To the centimetre, as it is printed."""
        typed_m = self.feature.length_m
        exact_m = typed_m * abs(self.span[1] - self.span[0]) if typed_m else self.line.length
        return max(round(float(exact_m), 2), 0.01)

    @cached_property
    def points(self) -> tuple[XY, ...]:
        return tuple((x, y) for x, y in shapely.get_coordinates(self.line).tolist())

    def point_at(self, share: float) -> XY:
        """From 0 at the start to 1 at the end."""
        if len(self.points) == 2 and 0 <= share <= 1:  # most are straight, and shapely is slow
            (x0, y0), (x1, y1) = self.points
            return x0 + (x1 - x0) * share, y0 + (y1 - y0) * share
        point = shapely.line_interpolate_point(self.line, share, normalized=True)
        x, y = shapely.get_coordinates(point)[0].tolist()
        return x, y

    def other_end(self, node: int) -> int:
        return self.end if node == self.start else self.start

    def line_from(self, node: int) -> shapely.LineString:
        return self.line if node == self.start else self.line.reverse()

    def bearing_from(self, node: int) -> float:
        """Degrees anticlockwise from east, over the first few metres."""
        return self._bearings_deg[0 if node == self.start else 1]

    @cached_property
    def _bearings_deg(self) -> tuple[float, float]:
        points = list(self.points)
        if len(points) > 2:
            reach_m = min(5.0, self.line.length / 2)
            points[1:-1] = shapely.get_coordinates(self.line.interpolate([reach_m, -reach_m]))
        return bearing_deg(points[0], points[1]), bearing_deg(points[-1], points[-2])

    def reversed(self) -> Pipe[P]:
        span = self.span[1], self.span[0]
        return Pipe(self.end, self.start, self.line.reverse(), self.feature, span, self.name)


@dataclass(frozen=True)
class Route:
    """A walk: `pipes[i]` joins `nodes[i]` to `nodes[i + 1]`. A ring ends where it starts."""

    nodes: tuple[int, ...]
    pipes: tuple[int, ...]

    @property
    def is_ring(self) -> bool:
        return len(self.nodes) > 1 and self.nodes[0] == self.nodes[-1]


@dataclass(frozen=True)
class Graph(Generic[N, P]):
    nodes: tuple[Node[N], ...]
    pipes: tuple[Pipe[P], ...]

    @cached_property
    def pipes_at(self) -> tuple[tuple[int, ...], ...]:
        found: list[list[int]] = [[] for _ in self.nodes]
        for index, pipe in enumerate(self.pipes):
            found[pipe.start].append(index)
            found[pipe.end].append(index)
        return tuple(map(tuple, found))

    @cached_property
    def new_pipes(self) -> tuple[int, ...]:
        return tuple(index for index, pipe in enumerate(self.pipes) if not pipe.feature.is_existing)

    @cached_property
    def new_nodes(self) -> tuple[int, ...]:
        """Where a new pipe ends, so that a well or a manhole must be built or rebuilt."""
        ends = {end for i in self.new_pipes for end in (self.pipes[i].start, self.pipes[i].end)}
        return tuple(sorted(ends))

    @cached_property
    def components(self) -> list[int]:
        return group_linked(len(self.nodes), [(pipe.start, pipe.end) for pipe in self.pipes])

    def walk(self, roots: Sequence[int]) -> list[tuple[int, int | None]]:
        """Every node, breadth first, with the pipe that reached it.

        Branches are taken by bearing and unreached parts from their south-west corner, so
        the order does not depend on the order or direction of tracing.
        """
        by_position = sorted(range(len(self.nodes)), key=lambda node: self.nodes[node].position)
        visits: list[tuple[int, int | None]] = []
        seen: set[int] = set()
        for root in (*roots, *by_position):
            if root in seen:
                continue
            seen.add(root)
            part: list[tuple[int, int | None]] = [(root, None)]
            for node, arrival in part:
                for index in self._branches(node, arrival):
                    neighbour = self.pipes[index].other_end(node)
                    if neighbour not in seen:
                        seen.add(neighbour)
                        part.append((neighbour, index))
            visits += part
        return visits

    def _branches(self, node: int, arrival: int | None) -> list[int]:
        """Clockwise from the pipe of arrival, so that a small move changes no order."""
        if len(self.pipes_at[node]) <= (1 if arrival is None else 2):
            return list(self.pipes_at[node])
        back = 180.5 if arrival is None else self.pipes[arrival].bearing_from(node)
        return sorted(
            self.pipes_at[node], key=lambda i: (back - self.pipes[i].bearing_from(node)) % 360
        )


def bridges_of(node_count: int, ends: Mapping[int, tuple[int, int]]) -> dict[int, int]:
    """The links that lie in no ring, each with its end that is farther from node 0.

    They are listed from the far ends inward.
    """
    links_at: list[list[int]] = [[] for _ in range(node_count)]
    for link, pair in ends.items():
        for node in pair:
            links_at[node].append(link)
    order, arrivals = [0], {0: -1}
    for node in order:
        for link in links_at[node]:
            if (other := sum(ends[link]) - node) not in arrivals:
                arrivals[other] = link
                order.append(other)
    # Each link off the tree gets a random tag; the tags cancel on all but the ring it closes.
    tags, dice = [0] * node_count, random.Random(0)
    for link in set(ends) - set(arrivals.values()):
        tag = dice.getrandbits(64)
        for node in ends[link]:
            tags[node] ^= tag
    bridges = {}
    for node in order[:0:-1]:
        tags[sum(ends[arrivals[node]]) - node] ^= tags[node]
        if not tags[node]:
            bridges[arrivals[node]] = node
    return bridges


def group_linked(count: int, links: Sequence[Sequence[int]] | NDArray[np.int_]) -> list[int]:
    """A group number for each of `count` items; linked items share one."""
    pairs = np.array(links, dtype=int).reshape(-1, 2)
    matrix = coo_matrix((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    groups: list[int] = connected_components(matrix, directed=False)[1].tolist()
    return groups


def bearing_deg(start: XY, end: XY) -> float:
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0])) % 360


def turn_deg(before: float, after: float) -> float:
    """The signed change between two bearings, anticlockwise positive."""
    return (after - before + 180) % 360 - 180


def piece_of(line: shapely.LineString, first_m: float, last_m: float) -> shapely.LineString:
    """Unlike shapely's `substring`, it does not double a vertex at which it cuts."""
    xy = shapely.get_coordinates(line)
    runs_m = np.cumsum(np.hypot(*np.diff(xy, axis=0).T))
    is_inner = (runs_m > first_m + 1e-6) & (runs_m < last_m - 1e-6)
    first, last = shapely.get_coordinates(shapely.line_interpolate_point(line, [first_m, last_m]))
    return shapely.linestrings([first, *xy[1:][is_inner], last])


@lru_cache(maxsize=256)
def even_shares(count: int) -> Floats:
    """From 0 to 1. The array is shared, so it is not to be changed."""
    return np.linspace(0, 1, count)


def points_along(lines: NDArray[np.object_], shares: Floats) -> Floats:
    """The x and y at a share of each line's length; a batch at a time, as points are bulky."""
    batches = [slice(i, i + _POINTS_AT_ONCE) for i in range(0, len(lines), _POINTS_AT_ONCE)]
    points = (shapely.line_interpolate_point(lines[b], shares[b], normalized=True) for b in batches)
    return np.concatenate([shapely.get_coordinates(batch) for batch in points])


def turns_of(line: shapely.LineString, wobble_m: float) -> list[tuple[float, float]]:
    """Distance along the line and turn angle of each vertex that is more than a shaky hand."""
    if shapely.get_num_points(line) < 3:
        return []
    corners = list(line.simplify(wobble_m).coords)
    return [
        (
            along(line, shapely.Point(corner)),
            turn_deg(bearing_deg(before, corner), bearing_deg(corner, after)),
        )
        for before, corner, after in zip(corners, corners[1:], corners[2:], strict=False)
    ]
