"""The streets as a graph, with the pipes that are already traced as part of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree
from shapely.geometry.base import BaseGeometry

from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import group_linked
from hydraulics.site.town import Town

_NEAR_MISS_M = 6.0
_STEP_M = 40.0
_GRID_M = 0.01


class Streets:
    """Only the largest connected part, and only where the ground is known, can be used."""

    def __init__(self, town: Town, traced: Sequence[BaseGeometry], anchors: Sequence[XY]) -> None:
        lines = shapely.get_parts([*(street.geometry for street in town.layers.streets), *traced])
        noded = shapely.union_all([*lines, *near_miss_links(lines)], grid_size=_GRID_M)
        parts = shapely.get_parts(shapely.segmentize(noded, _STEP_M))
        pieces = np.array([pair for line in parts for pair in pairwise(line.coords)])
        old = shapely.STRtree(list(traced))
        is_traced = (
            _within(old, pieces[:, 0])
            & _within(old, pieces[:, 1])
            & _within(old, pieces.mean(axis=1))
        )

        # Points that the joining would merge are merged now, or a tree could come out with a loop.
        reach_m = 2 * town.settings.town.join_tolerance_m
        corners = pieces.reshape(-1, 2)
        groups = np.array(group_linked(len(corners), list(cKDTree(corners).query_pairs(reach_m))))
        self.points: Floats = np.zeros((groups.max() + 1, 2))
        self.points[groups] = corners
        self.points[groups[np.repeat(is_traced, 2)]] = corners[np.repeat(is_traced, 2)]
        self.heights_m = town.terrain.heights_m(self.points)
        links: dict[tuple[int, int], bool] = {}
        for (first, second), is_old in zip(
            np.sort(groups.reshape(-1, 2)).tolist(), is_traced, strict=True
        ):
            if first != second and (is_old or not np.isnan(self.heights_m[[first, second]]).any()):
                links[first, second] = bool(is_old) or links.get((first, second), False)
        parts_of = np.array(group_linked(len(self.points), list(links)))
        self.usable = np.flatnonzero(parts_of == np.bincount(parts_of).argmax())
        self._index = cKDTree(self.points[self.usable])

        self.anchors = []
        for anchor in anchors:
            node = self.nearest(anchor)
            if np.hypot(*(self.points[node] - anchor)) > reach_m:
                links[node, len(self.points)] = False
                self.points = np.vstack([self.points, anchor])
                self.heights_m = np.append(self.heights_m, self.heights_m[node])
                node = len(self.points) - 1
            self.anchors.append(node)
        self.ends: NDArray[np.int_] = np.array(list(links), dtype=int).reshape(-1, 2)
        self.is_traced = np.array(list(links.values()), dtype=bool)
        self.lengths_m: Floats = np.hypot(
            *(self.points[self.ends[:, 0]] - self.points[self.ends[:, 1]]).T
        )
        self._link_of = {pair: number for number, pair in enumerate(links)}

    def nearest(self, point: Sequence[float]) -> int:
        return int(self.usable[self._index.query(point)[1]])

    def ways(self, root: int, goals: Iterable[int], forward: Floats, backward: Floats) -> set[int]:
        """The links on the cheapest ways from `root`, at these costs for each link's directions."""
        pairs = np.concatenate([self.ends, self.ends[:, ::-1]]).T
        costs = csr_matrix(
            (np.concatenate([forward, backward]), tuple(pairs)), (len(self.points),) * 2
        )
        _, previous = dijkstra(costs, indices=root, return_predecessors=True)
        links: set[int] = set()
        for node in goals:
            while (before := int(previous[node])) >= 0:
                link = self._link_of[min(node, before), max(node, before)]
                if link in links:
                    break
                links.add(link)
                node = before
        return links

    def new_lines(self, links: Iterable[int]) -> list[shapely.LineString]:
        """The links that are not traced yet, joined up into lines."""
        pieces = [
            self.points[self.ends[link]] for link in sorted(links) if not self.is_traced[link]
        ]
        merged = shapely.line_merge(shapely.MultiLineString(pieces))
        # A line must end on a traced pipe to join it; running across would not.
        junctions = set(map(tuple, self.points[self.ends[self.is_traced].ravel()]))
        lines = []
        for line in shapely.get_parts(merged):
            points = list(line.coords)
            cuts = {0, len(points) - 1} | {
                i for i, point in enumerate(points) if point in junctions
            }
            lines += [shapely.LineString(points[a : b + 1]) for a, b in pairwise(sorted(cuts))]
        return [line.simplify(2 * _GRID_M) for line in lines]


def _within(lines: shapely.STRtree, points: Floats) -> NDArray[np.bool_]:
    found = lines.query(shapely.points(points), predicate="dwithin", distance=3 * _GRID_M)[0]
    return np.isin(np.arange(len(points)), found)


def near_miss_links(lines: NDArray[np.object_]) -> list[shapely.LineString]:
    """From each free end to a line that it nearly reaches, and a hair beyond to be sure."""
    index, links = shapely.STRtree(lines), []
    for number, line in enumerate(lines):
        for end in shapely.points([line.coords[0], line.coords[-1]]):
            near = [
                i
                for i in index.query(end, predicate="dwithin", distance=_NEAR_MISS_M)
                if i != number
            ]
            gaps = shapely.shortest_line(end, lines[near])
            if near and (gap := min(gaps, key=lambda link: link.length)).length > 0:
                start, foot = np.array(gap.coords)
                links.append(shapely.LineString([start, foot + (foot - start) * 0.05 / gap.length]))
    return links
