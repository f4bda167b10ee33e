"""Solves a network of conductances, over and over, for new values on the same links.

Dead ends, chains and small junctions are taken out in rounds, as in the star-mesh transform;
SuperLU gets only the core that is left, in an order that is found once.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dsysv
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu

from hydraulics.arrays import Floats

Ints = NDArray[np.int_]
Solver = Callable[[Floats], Floats]  # from the inflows at the nodes to their potentials

_MOST_ARMS = 4
_LEAST_SHARE = 0.08  # of the nodes, that a round must take out to be worth its cost
_LEAST_NODES = 40  # worth a sparse method


def _sums(places: Ints, values: Floats, size: int) -> Floats:
    return np.asarray(np.bincount(places, values, size), dtype=float)


def _merged(size: int, starts: Ints, ends: Ints) -> tuple[Ints, Ints, Ints]:
    """Parallel links as one: the ends of each, and the one that each given link went into."""
    keys = np.minimum(starts, ends).astype(np.int64) * size + np.maximum(starts, ends)
    distinct, slots = np.unique(keys, return_inverse=True)
    lows, highs = np.divmod(distinct, max(size, 1))
    return lows, highs, slots


@dataclass(frozen=True, eq=False)
class _Round:
    """Takes out nodes of which no two are neighbours. An arm is a link of such a node."""

    taken: Ints
    left: Ints
    arms: Ints
    hubs: Ints  # by arm: its place in `taken`
    tips: Ints  # by arm: its place in `left`
    pairs: tuple[Ints, Ints]  # of arms with one hub, which become a link
    others: Ints  # the links that stay
    slots: Ints  # in the next round's links: of `others`, then of `pairs`


def _plan_round(size: int, starts: Ints, ends: Ints) -> tuple[_Round, Ints, Ints] | None:
    degrees = np.bincount(starts, minlength=size) + np.bincount(ends, minlength=size)
    ranks = degrees + np.random.default_rng(0).random(size)
    is_taken = degrees <= _MOST_ARMS
    is_taken[np.where(ranks[starts] > ranks[ends], starts, ends)] = False
    taken, left = np.flatnonzero(is_taken), np.flatnonzero(~is_taken)
    if len(taken) < _LEAST_SHARE * size or size <= _LEAST_NODES:
        return None
    places = np.empty(size, dtype=int)
    places[taken], places[left] = np.arange(len(taken)), np.arange(len(left))
    is_arm = is_taken[starts] | is_taken[ends]
    arms, others = np.flatnonzero(is_arm), np.flatnonzero(~is_arm)
    centres = np.where(is_taken[starts[arms]], starts[arms], ends[arms])
    order = np.argsort(centres, kind="stable")
    arms, centres = arms[order], centres[order]
    hubs, tips = places[centres], places[starts[arms] + ends[arms] - centres]
    found = {gap: np.flatnonzero(hubs[:-gap] == hubs[gap:]) for gap in range(1, _MOST_ARMS)}
    firsts = np.concatenate(list(found.values()))
    seconds = np.concatenate([first + gap for gap, first in found.items()])
    lows, highs, slots = _merged(
        len(left),
        np.concatenate([places[starts[others]], tips[firsts]]),
        np.concatenate([places[ends[others]], tips[seconds]]),
    )
    return _Round(taken, left, arms, hubs, tips, (firsts, seconds), others, slots), lows, highs


def _solve_dense(matrix: Floats, inflows: Floats) -> Floats:
    # numpy's solver would wake threads, which cost far more than so small a matrix.
    *_, potentials, failure = dsysv(matrix, inflows)
    if failure:
        raise np.linalg.LinAlgError
    return np.asarray(potentials, dtype=float)


class _Core:
    def __init__(self, size: int, starts: Ints, ends: Ints) -> None:
        self._size, self._starts, self._ends = size, starts, ends
        if size > _LEAST_NODES:
            self._arrange(np.arange(size))
            self._arrange(
                self._factors(np.ones(len(starts)), np.ones(size), "MMD_AT_PLUS_A").perm_c
            )

    def factored(self, links: Floats, leaks: Floats) -> Solver:
        if self._size <= _LEAST_NODES:
            matrix = np.diag(self._totals(links, leaks))
            matrix[self._starts, self._ends] = matrix[self._ends, self._starts] = -links
            return partial(_solve_dense, matrix)
        factors = self._factors(links, leaks, "NATURAL")

        def solve(inflows: Floats) -> Floats:
            ordered = np.empty(self._size)
            ordered[self._places] = inflows
            return np.asarray(factors.solve(ordered)[self._places])

        return solve

    def _arrange(self, places: Ints) -> None:
        self._places, (starts, ends) = places, (places[self._starts], places[self._ends])
        rows, columns = (
            np.concatenate([*pair, places]) for pair in ((starts, ends), (ends, starts))
        )
        self._order = np.argsort(columns.astype(np.int64) * self._size + rows)
        self._rows = rows[self._order].astype(np.int32)
        counts = np.bincount(columns + 1, minlength=self._size + 1)
        self._column_starts = np.cumsum(counts).astype(np.int32)

    def _totals(self, links: Floats, leaks: Floats) -> Floats:
        return leaks + _sums(self._starts, links, self._size) + _sums(self._ends, links, self._size)

    def _factors(self, links: Floats, leaks: Floats, ordering: str) -> Any:
        values = np.concatenate([-links, -links, self._totals(links, leaks)])[self._order]
        matrix = csc_matrix((values, self._rows, self._column_starts), (self._size,) * 2)
        return splu(matrix, ordering, 0.0, relax=1, panel_size=1, options={"SymmetricMode": True})


class Elimination:
    def __init__(self, size: int, starts: Ints, ends: Ints) -> None:
        starts, ends, self._slots = _merged(size, starts, ends)
        self._rounds: list[_Round] = []
        while planned := _plan_round(size, starts, ends):
            step, starts, ends = planned
            self._rounds.append(step)
            size = len(step.left)
        self._core = _Core(size, starts, ends)
        self.core_size = size

    def factored(self, conductances: Floats, leaks: Floats) -> Solver:
        """A node's leak is its conductance to a potential of zero."""
        links, stars = _sums(self._slots, conductances, 0), []
        for step in self._rounds:
            arms, own_leaks = links[step.arms], leaks[step.taken]
            totals = own_leaks + _sums(step.hubs, arms, len(step.taken))
            shares = arms / totals[step.hubs]
            leaks = leaks[step.left] + _sums(
                step.tips, shares * own_leaks[step.hubs], len(step.left)
            )
            meshed = shares[step.pairs[0]] * arms[step.pairs[1]]
            links = _sums(step.slots, np.concatenate([links[step.others], meshed]), 0)
            stars.append((step, shares, totals))
        return partial(_solve_in_rounds, stars, self._core.factored(links, leaks))


def _solve_in_rounds(
    stars: Sequence[tuple[_Round, Floats, Floats]], solve_core: Solver, inflows: Floats
) -> Floats:
    """With each round come its arms' shares of their hubs' conductances, and those totals."""
    kept = []
    for step, shares, totals in stars:
        own = inflows[step.taken]
        inflows = inflows[step.left] + _sums(step.tips, shares * own[step.hubs], len(step.left))
        kept.append((step, shares, own / totals))
    known = solve_core(inflows)
    for step, shares, alone in reversed(kept):
        found = np.empty(len(alone) + len(known))
        found[step.left] = known
        found[step.taken] = alone + _sums(step.hubs, shares * known[step.tips], len(alone))
        known = found
    return known


def elimination_of(size: int, starts: Ints, ends: Ints) -> Elimination:
    return planned_elimination(size, np.array([starts, ends], dtype=int).tobytes())


@lru_cache(maxsize=8)
def planned_elimination(size: int, ends: bytes) -> Elimination:
    """Sizing solves the same links hundreds of times."""
    return Elimination(size, *np.frombuffer(ends, dtype=int).reshape(2, -1))
