"""The streets that carry a main, while they are being chosen."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from hydraulics.arrays import Floats
from hydraulics.routing.streets import Streets
from hydraulics.routing.turning import HAIRPIN_DEG, Turning
from hydraulics.site.topology.graph import bearing_deg, turn_deg
from hydraulics.site.town import Town

_SHARED_COST = 0.6  # sharing a street beats a second main beside the first
_TRACED_COST = 0.3
_BESIDE_M, _BESIDE_COST = 65.0, 4.0  # the other carriageway of a street that has a main
_PARALLEL_COSINE, _SAME_STREET_M = 0.9, 8.0
_CLIMB_COST = 4.0  # metres of main that a metre up or down is worth
_TOLLS_M = {"river": 500.0, "rail": 250.0, "road": 60.0}
_LEAST_RING_WIDTH_M = 220.0  # as 4·area / perimeter: a square of this side, or a strip half as wide
_HAIRPIN_REACH_M = 50.0  # a main that turns back within this, before and after, has a hairpin
_MOST_MENDINGS = 60
_LONGEST_RETURN = 2.5  # of a branch's length: the most that is spent to make a ring of it
_USUAL_RETURN_M = 900.0  # and what is spent however short the branch


class Rings:
    def __init__(self, town: Town, streets: Streets) -> None:
        self.streets, self._turning = streets, Turning(streets)
        self.laid: set[int] = set(np.flatnonzero(streets.is_traced).tolist())
        self.kept_tips = set(streets.anchors)
        self._lines = shapely.linestrings(streets.points[streets.ends])
        self._middles = shapely.STRtree(shapely.centroid(self._lines))
        climbs_m = np.nan_to_num(np.abs(np.diff(streets.heights_m[streets.ends]).ravel()))
        self._costs_m = streets.lengths_m + _CLIMB_COST * climbs_m
        for utility in town.layers.utilities:
            is_crossed = shapely.intersects(self._lines, utility.geometry)
            self._costs_m[is_crossed] += _TOLLS_M.get(utility.kind, 0.0)

    @property
    def nodes(self) -> set[int]:
        return set(self.streets.ends[sorted(self.laid)].ravel().tolist())

    @property
    def shape(self) -> shapely.MultiLineString:
        return shapely.MultiLineString(list(self._lines[sorted(self.laid)]))

    def lay(self, start: int, goals: Collection[int]) -> None:
        self.laid.update(self._turning.way([start], goals, self._costs()))

    def branch_to(self, goals: Sequence[int], *, may_return: bool) -> None:
        """From a main to the nearest goal, and back by other streets where that is not far."""
        before, ends, lengths_m = self.nodes, self.streets.ends, self.streets.lengths_m
        way = self._turning.way(before, goals, self._costs())
        if not way:
            return
        self.laid.update(way)
        tip = next(node for node in ends[way[-1]].tolist() if node in goals)
        costs = self._costs()
        costs[way] = np.inf
        back = self._turning.way([tip], before - set(ends[way].ravel()), costs)
        longest_m = max(_LONGEST_RETURN * lengths_m[way].sum(), _USUAL_RETURN_M)
        if may_return and back and lengths_m[back].sum() <= longest_m:
            self.laid.update(back)
        else:
            self.kept_tips.add(tip)

    def join_up(self) -> None:
        """Every source and every loose piece, to the first source."""
        while True:
            links_at, fed = self._links_at(), [self.streets.anchors[0]]
            seen = set(fed)
            for node in fed:
                onward = {self._beyond(node, link) for link in links_at.get(node, ())} - seen
                seen |= onward
                fed += onward
            loose = {*self.streets.anchors, *links_at} - seen
            costs = self._costs()
            costs[sorted(self.laid)] *= 1e-6
            if not (way := self._turning.way(fed[:1], loose, costs)):
                return
            self.laid.update(way)

    def tidy(self) -> None:
        """Leaves no idle dead end, no ring too thin to be one, and no hairpin that can be cut."""
        tried: set[int] = set()
        self._open_thin_rings()
        for _ in range(_MOST_MENDINGS):
            hairpin = next((one for one in self._hairpins() if one[0] not in tried), None)
            if hairpin is None:
                return
            tried.add(hairpin[0])
            self._cut_off(*hairpin[1:])
            self._open_thin_rings()

    def _costs(self) -> Floats:
        laid, factors = sorted(self.laid), np.ones(len(self._costs_m))
        factors[self._beside(laid)] = _BESIDE_COST
        factors[laid] = _SHARED_COST
        factors[self.streets.is_traced] = _TRACED_COST
        return np.asarray(factors * self._costs_m)

    def _beside(self, links: list[int]) -> NDArray[np.int_]:
        """Those that run parallel to these, close by; not those that carry on or turn off."""
        near, other = self._middles.query(self._lines[links], "dwithin", _BESIDE_M)
        own = np.array(links, dtype=int)[near]
        starts, ends = self.streets.points[self.streets.ends.T]
        ahead = (ends - starts) / self.streets.lengths_m[:, None]
        cosines = (ahead[own] * ahead[other]).sum(axis=1)
        left = ahead[own, ::-1] * (-1, 1)
        aside_m = (((starts + ends)[other] / 2 - starts[own]) * left).sum(axis=1)
        is_beside = (np.abs(cosines) > _PARALLEL_COSINE) & (np.abs(aside_m) > _SAME_STREET_M)
        return np.asarray(other[is_beside])

    def _links_at(self) -> dict[int, list[int]]:
        links_at: dict[int, list[int]] = {}
        laid = sorted(self.laid)
        for link, ends in zip(laid, self.streets.ends[laid].tolist(), strict=True):
            for node in ends:
                links_at.setdefault(node, []).append(link)
        return links_at

    def _beyond(self, node: int, link: int) -> int:
        first, second = self.streets.ends[link].tolist()
        return int(second if node == first else first)

    def _runs(self) -> Iterator[tuple[list[int], list[int]]]:
        """The nodes and links of each new main, from one junction or end to the next."""
        links_at, is_traced = self._links_at(), self.streets.is_traced
        stops = {
            node
            for node, links in links_at.items()
            if len(links) != 2 or node in self.streets.anchors or is_traced[links].any()
        }
        seen = set(np.flatnonzero(is_traced).tolist())
        for stop in sorted(stops):
            for first in (link for link in links_at[stop] if link not in seen):
                nodes, links = [stop, self._beyond(stop, first)], [first]
                while nodes[-1] not in stops:
                    links.append(next(one for one in links_at[nodes[-1]] if one != links[-1]))
                    nodes.append(self._beyond(nodes[-1], links[-1]))
                seen.update(links)
                yield nodes, links

    def _drop_spurs(self) -> None:
        """Dead ends that lead to no source or consumer, unless there is no ring at all."""
        while len(self.laid) >= len(links_at := self._links_at()):
            tips = {node for node, links in links_at.items() if len(links) == 1} - self.kept_tips
            spurs = {links_at[tip][0] for tip in tips}
            spurs = {link for link in spurs if not self.streets.is_traced[link]}
            if not spurs:
                return
            self.laid -= spurs

    def _open_thin_rings(self) -> None:
        """Each loses its longest side; a town's only ring stays."""
        while True:
            self._drop_spurs()
            rings = shapely.get_parts(shapely.polygonize(self._lines[sorted(self.laid)]))
            widths_m = 4 * shapely.area(rings) / shapely.length(rings)
            if len(rings) < 2:
                return
            runs = [links for _, links in self._runs()]
            middles = self._middles.geometries[[links[0] for links in runs]]
            thin = rings[widths_m < _LEAST_RING_WIDTH_M]
            sides = [
                runs[number]
                for ring in thin
                for number in np.flatnonzero(shapely.dwithin(ring.boundary, middles, 0.01))
            ]
            if not sides:
                return
            self.laid -= set(max(sides, key=lambda links: self.streets.lengths_m[links].sum()))

    def _hairpins(self) -> Iterator[tuple[int, list[int], list[int]]]:
        """Each one's node, with the nodes and links of its run."""
        for nodes, links in self._runs():
            for place in self._turns_back(nodes, links):
                yield nodes[place], nodes, links

    def _turns_back(self, nodes: Sequence[int], links: Sequence[int]) -> list[int]:
        """The places along a way where it does."""
        points = self.streets.points[list(nodes)]
        along_m = np.concatenate([[0], np.cumsum(self.streets.lengths_m[list(links)])])
        behind, ahead = (
            np.column_stack([np.interp(along_m + step_m, along_m, axis) for axis in points.T])
            for step_m in (-_HAIRPIN_REACH_M, _HAIRPIN_REACH_M)
        )
        return [
            n
            for n in range(1, len(nodes) - 1)
            if abs(turn_deg(bearing_deg(behind[n], points[n]), bearing_deg(points[n], ahead[n])))
            > HAIRPIN_DEG
        ]

    def _cut_off(self, nodes: list[int], links: list[int]) -> None:
        """Lays the run again by the best way between its ends, which may be other mains."""
        self.laid -= set(links)
        self.lay(nodes[0], [nodes[-1]])
        if len(self.laid) < len(self.nodes):  # it was the only ring
            self.laid.update(links)
