"""The fewest stations that let everything drain, and a first tree to each.

A search upstream from a station or an outfall carries the lowest invert that can still reach it.
A street belongs to its basin as long as that invert has its cover.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush

from hydraulics.routing.sewers.inflows import Inflow
from hydraulics.routing.sewers.ways import Ways

_METRES_WORTH_A_METRE_DEEPER = 150.0
_SHARP_TURN_M = 150.0
_SITE_SPACING_M = 200.0  # of the places tried for a station on level ground


@dataclass(frozen=True)
class Limits:
    slope: float
    least_depth_m: float
    greatest_depth_m: float


class Basins:
    def __init__(self, ways: Ways, inflows: Sequence[Inflow], limits: Limits) -> None:
        self._ways, self._inflows, self._limits = ways, inflows, limits
        self._deepest_m = [ground_m - limits.greatest_depth_m for ground_m in ways.ground_m]
        self._highest_m = [ground_m - limits.least_depth_m for ground_m in ways.ground_m]
        self._joining: dict[int, list[tuple[int, float]]] = {}
        for number, inflow in enumerate(inflows):
            for node, invert_m in inflow.inverts_m.items():
                self._joining.setdefault(node, []).append((number, invert_m))
        self._pumped_to: dict[int, list[int]] = {}
        for node, outlet in ways.traced_outlets.items():
            if outlet not in ways.lengths_m[node]:
                self._pumped_to.setdefault(outlet, []).append(node)

    def floors(self, roots: Iterable[int]) -> tuple[dict[int, float], dict[int, int]]:
        """The lowest invert at each node that drains to a root, and the node below it."""
        floors_m, below = dict[int, float](), dict[int, int]()
        queue = sorted((self._deepest_m[root], 0.0, root, root) for root in roots)
        while queue:
            floor_m, run_m, node, outlet = heappop(queue)
            if node not in floors_m:
                floors_m[node], below[node] = floor_m, outlet
                for above, length_m, above_m in self._steps_up(node, floor_m):
                    if above not in floors_m:
                        heappush(queue, (above_m, run_m + length_m, above, node))
        return floors_m, below

    def served_from(self, floors_m: dict[int, float]) -> frozenset[int]:
        return frozenset(
            number
            for node, floor_m in floors_m.items()
            for number, invert_m in self._joining.get(node, ())
            if floor_m <= invert_m
        )

    def stations(self) -> list[int]:
        """Each goes where it serves most of what is left; one that the rest make idle goes."""
        from_outfalls = self.floors(self._ways.outfalls)[0]
        unserved = set(range(len(self._inflows))) - self.served_from(from_outfalls)
        serving = {site: served & unserved for site, served in self._sites(from_outfalls)}
        chosen, left = list[int](), set(unserved)
        while left:
            site = max(serving, key=lambda one: len(serving[one] & left), default=None)
            if site is None or not serving[site] & left:
                site = next(iter(self._inflows[min(left)].inverts_m))
                serving[site] = self.served_from(self.floors([site])[0]) | {min(left)}
            chosen.append(site)
            left -= serving[site]
        for site in chosen[::-1]:
            if unserved <= set().union(*(serving[other] for other in chosen if other != site)):
                chosen.remove(site)
        return [site for site in chosen if site not in self._ways.traced_outlets]

    def tree(self, roots: Sequence[int]) -> tuple[dict[int, int], list[int]]:
        """Each node's outlet, and each inflow's node: by short ways that follow the fall.

        A way is taken only if it leaves the invert low enough for all that depends on the node.
        """
        floors_m, below = self.floors(roots)
        needed_m = self._needed_inverts_m(floors_m, below)
        reached_m, outlets, costs = dict[int, float](), dict[int, int](), dict[int, float]()
        queue = [(0.0, root, root, self._deepest_m[root]) for root in sorted(roots)]
        while queue:
            cost, node, outlet, floor_m = heappop(queue)
            if node in reached_m:
                continue
            reached_m[node], outlets[node], costs[node] = floor_m, outlet, cost
            for above, length_m, above_m in self._steps_up(node, floor_m):
                if above not in reached_m and above_m <= needed_m.get(above, math.inf) + 1e-6:
                    step = self._step_cost(above, node, outlet, length_m)
                    heappush(queue, (cost + step, above, node, above_m))

        def joined_at(inflow: Inflow) -> int:
            """The lowest side from which it can drain."""
            choices = [node for node in inflow.inverts_m if node in reached_m]
            deep_enough = (one for one in choices if reached_m[one] <= inflow.inverts_m[one])
            return next(deep_enough, choices[0] if choices else -1)

        return outlets, [joined_at(inflow) for inflow in self._inflows]

    def _steps_up(self, node: int, floor_m: float) -> Iterator[tuple[int, float, float]]:
        """Each node that may drain to this one, with the length and the lowest invert there."""
        traced_outlets = self._ways.traced_outlets
        for above, length_m in self._ways.lengths_m[node].items():
            above_m = max(self._deepest_m[above], floor_m + self._limits.slope * length_m)
            has_cover = above_m <= self._highest_m[above]
            if above not in traced_outlets:
                if has_cover:
                    yield above, length_m, above_m
            elif traced_outlets[above] == node:  # what is traced is lifted where it must be
                yield above, 0.0, above_m if has_cover else self._deepest_m[above]
        for above in self._pumped_to.get(node, ()):
            yield above, 0.0, self._deepest_m[above]

    def _step_cost(self, above: int, node: int, outlet: int, length_m: float) -> float:
        ways = self._ways
        if above in ways.traced_outlets:
            return 0.0
        deeper_m = ways.ground_m[node] - ways.ground_m[above] + self._limits.slope * length_m
        cost = length_m + _METRES_WORTH_A_METRE_DEEPER * max(deeper_m, 0.0)
        if outlet in ways.lengths_m[node] and ways.is_sharp(above, node, outlet):
            cost += _SHARP_TURN_M
        return cost + ways.tolls_m.get((above, node), 0.0)

    def _sites(self, from_outfalls: dict[int, float]) -> Iterator[tuple[int, frozenset[int]]]:
        """Hollows, and the lowest node of each square, but for those that a lower site outdoes."""
        ways, squares, lowest_m = self._ways, set[tuple[int, int]](), dict(from_outfalls)
        for node in sorted(ways.nodes, key=ways.ground_m.__getitem__):
            x, y = ways.xy[node]
            square = int(x // _SITE_SPACING_M), int(y // _SITE_SPACING_M)
            is_hollow = all(ways.ground_m[n] >= ways.ground_m[node] for n in ways.lengths_m[node])
            is_outdone = lowest_m.get(node, math.inf) <= self._deepest_m[node]
            if node in ways.traced_outlets or is_outdone or (square in squares and not is_hollow):
                continue
            squares.add(square)
            floors_m = self.floors([node])[0]
            for other, floor_m in floors_m.items():
                lowest_m[other] = min(floor_m, lowest_m.get(other, math.inf))
            yield node, self.served_from(floors_m)

    def _needed_inverts_m(
        self, floors_m: dict[int, float], below: dict[int, int]
    ) -> dict[int, float]:
        """The highest that each node's invert may be, for every inflow to keep one way down."""
        needed_m: dict[int, float] = {}
        for inflow in self._inflows:
            reached = [node for node in inflow.inverts_m if node in floors_m]
            if not reached:
                continue
            node = max(reached, key=lambda one: inflow.inverts_m[one] - floors_m[one])
            level_m = inflow.inverts_m[node]
            while (level_m := max(level_m, floors_m[node])) < needed_m.get(node, math.inf):
                needed_m[node], outlet = level_m, below[node]
                level_m -= self._limits.slope * self._ways.lengths_m[node].get(outlet, 0.0)
                node, level_m = outlet, min(level_m, self._highest_m[outlet])
        return needed_m
