"""Sparse Newton solver for any connected network: rings, branches or both."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu

from hydraulics.terrain import Floats

Law = Callable[[Floats], tuple[Floats, Floats]]

_MAX_ITERATIONS = 100
_HEAD_TOLERANCE_M = 1e-7
_FLOW_TOLERANCE_LS = 1e-6


class NoConvergenceError(ArithmeticError):
    pass


class Solver:
    """Todini and Pilati's global gradient method. Node 0 holds head 0 and takes any imbalance."""

    def __init__(self, node_count: int, ends: Sequence[tuple[int, int]]) -> None:
        self._node_count = node_count
        self._starts, self._ends = np.array(ends, dtype=int).T
        rows = np.concatenate([self._starts, self._ends, self._starts, self._ends]) - 1
        columns = np.concatenate([self._starts, self._ends, self._ends, self._starts]) - 1
        self._is_unknown = (rows >= 0) & (columns >= 0)
        # The matrix keeps its pattern, so each entry's slot in it is found once.
        size = node_count - 1
        cells, self._slots = np.unique(
            (columns * size + rows)[self._is_unknown], return_inverse=True
        )
        self._rows = cells % size
        self._column_starts = np.searchsorted(cells // size, np.arange(size + 1))

    def solve(
        self, law: Law, demands_ls: Floats, guess_ls: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """Flows signed from start to end, and heads."""
        flows = np.zeros(len(self._starts)) if guess_ls is None else guess_ls.copy()
        heads = np.zeros(self._node_count)
        for iteration in range(_MAX_ITERATIONS):
            losses, slopes = law(flows)
            if iteration == 0 and guess_ls is None:
                typical_ls = max(float(np.abs(demands_ls).max()) / 4, 1.0)
                slopes = law(np.full(len(flows), typical_ls))[1]
            head_errors = losses - (heads[self._starts] - heads[self._ends])
            flow_errors = (self._outflows(flows) + demands_ls)[1:]
            if (
                np.abs(head_errors).max() <= _HEAD_TOLERANCE_M * max(1.0, np.abs(heads).max())
                and np.abs(flow_errors).max() <= _FLOW_TOLERANCE_LS
            ):
                return flows, heads
            steps = np.zeros(self._node_count)
            right_side = self._outflows(head_errors / slopes)[1:] - flow_errors
            steps[1:] = splu(self._matrix(1 / slopes), "MMD_AT_PLUS_A").solve(right_side)
            heads += steps
            flows += (steps[self._starts] - steps[self._ends] - head_errors) / slopes
        raise NoConvergenceError

    def _outflows(self, flows: Floats) -> Floats:
        leaving = np.bincount(self._starts, flows, self._node_count)
        return np.asarray(leaving - np.bincount(self._ends, flows, self._node_count), dtype=float)

    def _matrix(self, conductances: Floats) -> csc_matrix:
        entries = np.concatenate([conductances, conductances, -conductances, -conductances])
        values = np.bincount(self._slots, entries[self._is_unknown])
        size = self._node_count - 1
        return csc_matrix((values, self._rows, self._column_starts), shape=(size, size))
