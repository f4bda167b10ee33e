"""The streets as a sewer can use them, in plain lists: the searches visit them very often."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
import shapely
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from hydraulics.arrays import Floats
from hydraulics.gravity.tree import PRESSURE
from hydraulics.inputs.features import XY, SewerPipe
from hydraulics.routing.streets import Streets
from hydraulics.site.town import Town

# What a link costs beyond its own length, in metres of ordinary sewer.
_TOLLS_M = {"river": 1500.0, "rail": 400.0, "road": 100.0}
_CROWDED_TOLL_M = 2000.0
_SHARP_COSINE = math.cos(math.radians(95))


class Ways:
    def __init__(self, town: Town, traced: Sequence[SewerPipe], outfalls: Sequence[XY]) -> None:
        gravity = [pipe.geometry for pipe in traced if pipe.kind != PRESSURE]
        self.streets = streets = Streets(town, gravity, outfalls)
        self.points, self.outfalls = streets.points, list(dict.fromkeys(streets.anchors))
        self.xy: list[list[float]] = streets.points.tolist()
        self.ground_m: list[float] = _known_heights_m(town, streets).tolist()
        self.lengths_m: list[dict[int, float]] = [{} for _ in self.xy]  # by node, by neighbour
        for (one, other), length_m in zip(streets.ends.tolist(), streets.lengths_m, strict=True):
            self.lengths_m[one][other] = self.lengths_m[other][one] = float(length_m)
        self.tolls_m = _tolls_m(town, streets)
        self.traced_links = {
            pair for ends in streets.ends[streets.is_traced].tolist() for pair in _both_ways(ends)
        }
        self.traced_mains = {
            pair
            for pipe in traced
            if pipe.kind == PRESSURE
            for pair in _both_ways(
                [streets.nearest(xy) for xy in shapely.get_coordinates(pipe.geometry)[[0, -1]]]
            )
        }
        self.traced_outlets, self.loose_ends = self._traced_trees()
        self.shortest_from = cache(self._shortest_from)

    @property
    def nodes(self) -> list[int]:
        """Those that can be reached."""
        return sorted({*self.streets.usable.tolist(), *self.outfalls})

    def is_sharp(self, before: int, corner: int, after: int) -> bool:
        (x0, y0), (x1, y1), (x2, y2) = self.xy[before], self.xy[corner], self.xy[after]
        along = (x1 - x0) * (x2 - x1) + (y1 - y0) * (y2 - y1)
        return (
            along < _SHARP_COSINE * self.lengths_m[corner][before] * self.lengths_m[corner][after]
        )

    def way_between(self, start: int, end: int) -> list[int]:
        before, way = self.shortest_from(start)[1], [end]
        while way[-1] != start:
            way.append(before[way[-1]])
        return way[::-1]

    def _shortest_from(self, start: int) -> tuple[list[float], list[int]]:
        """Each node's distance along the streets, and the node before it."""
        streets = self.streets
        tolls_m = [self.tolls_m.get((one, other), 0.0) for one, other in streets.ends.tolist()]
        lengths = csr_matrix((streets.lengths_m + tolls_m, streets.ends.T), (len(self.xy),) * 2)
        distances_m, before = dijkstra(lengths, False, start, return_predecessors=True)
        return distances_m.tolist(), before.tolist()

    def _traced_trees(self) -> tuple[dict[int, int], list[int]]:
        """Where each node of the traced sewers drains, and the low end of each loose piece."""
        neighbours: dict[int, list[int]] = {}
        for one, other in sorted(self.traced_links | self.traced_mains):
            neighbours.setdefault(one, []).append(other)
        outlets, loose, seen = dict[int, int](), [], set(self.outfalls)
        lowest_first = sorted(set(neighbours) & set(self.nodes), key=self.ground_m.__getitem__)
        for root in (*self.outfalls, *lowest_first):
            if root not in self.outfalls:
                if root in seen:
                    continue
                loose.append(root)
                seen.add(root)
            reached = [root]
            for node in reached:
                for above in (one for one in neighbours.get(node, ()) if one not in seen):
                    seen.add(above)
                    outlets[above] = node
                    reached.append(above)
        return outlets, loose


def _both_ways(ends: Sequence[int]) -> tuple[tuple[int, int], tuple[int, int]]:
    return (ends[0], ends[1]), (ends[1], ends[0])


def _known_heights_m(town: Town, streets: Streets) -> Floats:
    heights_m = town.terrain.heights_m(streets.points)
    is_known = ~np.isnan(heights_m)
    nearest = cKDTree(streets.points[is_known]).query(streets.points[~is_known])[1]
    heights_m[~is_known] = heights_m[is_known][nearest]
    return heights_m


def _tolls_m(town: Town, streets: Streets) -> dict[tuple[int, int], float]:
    """For crossings; and for a link so close to another's node that the two would be joined."""
    links = shapely.STRtree(shapely.linestrings(streets.points[streets.ends]))
    tolls_m = np.zeros(len(streets.ends))
    for utility in town.layers.utilities:
        tolls_m[links.query(utility.geometry, "intersects")] += _TOLLS_M.get(utility.kind, 0.0)
    reach_m = 1.7 * town.settings.town.join_tolerance_m
    nodes, near = links.query(shapely.points(streets.points), "dwithin", reach_m)
    tolls_m[near[(streets.ends[near] != nodes[:, None]).all(axis=1)]] += _CROWDED_TOLL_M
    tolls_m[streets.is_traced] = 0.0
    return {
        pair: float(tolls_m[link])
        for link in np.flatnonzero(tolls_m)
        for pair in _both_ways(streets.ends[link].tolist())
    }
