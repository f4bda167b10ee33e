"""Cheapest ways along the streets for a main, which pays for its turns as well as its length."""

from __future__ import annotations

from collections.abc import Collection
from itertools import permutations

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from hydraulics.arrays import Floats
from hydraulics.routing.streets import Streets

HAIRPIN_DEG = 110.0

_RIGHT_ANGLE_M = 60.0  # of straight main that a turn is worth
_HAIRPIN_M = 2000.0


class Turning:
    """The search runs over steps: link n is step 2n as it is listed, and step 2n + 1 backward."""

    def __init__(self, streets: Streets) -> None:
        self._tails, self._heads = streets.ends.ravel(), streets.ends[:, ::-1].ravel()
        east, north = (streets.points[self._heads] - streets.points[self._tails]).T
        bearings_deg = np.degrees(np.arctan2(north, east))
        leaving: dict[int, list[int]] = {}
        for step, node in enumerate(self._tails.tolist()):
            leaving.setdefault(node, []).append(step)
        turns = [
            (_reversed(back), onward)
            for steps in leaving.values()
            for back, onward in permutations(steps, 2)
        ]
        self._before, self._after = np.array(turns, dtype=int).reshape(-1, 2).T
        change_deg = bearings_deg[self._after] - bearings_deg[self._before]
        turns_deg = np.abs((change_deg + 180) % 360 - 180)
        self._turn_costs = np.where(
            turns_deg > HAIRPIN_DEG, _HAIRPIN_M, _RIGHT_ANGLE_M * (turns_deg / 90) ** 2
        )

    def way(self, starts: Collection[int], goals: Collection[int], costs: Floats) -> list[int]:
        """The links to the cheapest goal, in order; none if it is a start, or out of reach."""
        if not set(starts).isdisjoint(goals):
            return []
        origin, firsts = len(self._tails), np.flatnonzero(np.isin(self._tails, list(starts)))
        rows = np.concatenate([self._before, np.full(len(firsts), origin)])
        steps = np.concatenate([self._after, firsts])
        weights = costs[steps // 2] + np.concatenate([self._turn_costs, np.zeros(len(firsts))])
        graph = csr_matrix((weights, (rows, steps)), (origin + 1,) * 2)
        totals, before = dijkstra(graph, indices=origin, return_predecessors=True)
        lasts = np.flatnonzero(np.isin(self._heads, list(goals)) & np.isfinite(totals[:-1]))
        if not len(lasts):
            return []
        step, links = int(lasts[totals[lasts].argmin()]), []
        while step != origin:
            links.append(step // 2)
            step = int(before[step])
        return links[::-1]


def _reversed(step: int) -> int:
    return step - 1 if step % 2 else step + 1
