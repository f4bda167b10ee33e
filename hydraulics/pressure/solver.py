"""Sparse Newton solver, after Todini and Pilati, for rings, branches or both.

It meets the two conditions that ring balancing meets by hand: flows balance at every node, and
each link's loss equals the fall of head along it. Each step treats every link as a conductance,
1/(dh/dq), finds the corrections to the heads, and from those the corrections to the flows.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu

from hydraulics.arrays import Floats
from hydraulics.pressure.elimination import Ints as Ints
from hydraulics.pressure.elimination import elimination_of

Flags = NDArray[np.bool_]
Law = Callable[[Floats], tuple[Floats, Floats]]  # flows to losses and their derivatives

_MAX_ITERATIONS = 200
_DAMPED_AFTER = 30  # a kink in a pump's curve can make full steps go round in a circle
_DAMPING = 0.5
_HEAD_TOLERANCE_M = 1e-6
_HUGE_HEAD_M = 1000  # beyond it the tolerance grows with the heads
_FLOW_TOLERANCE_LS = 1e-6
_LEAST_SLOPE = 1e-8
_NEARLY_BALANCED_M = 0.005
_BRISK_SHARE = 0.1  # of the error, that a good step leaves
_NODES_SLOW_TO_FACTOR = 2000


class NoConvergenceError(ArithmeticError):
    pass


@dataclass(frozen=True, eq=False)
class Circuit:
    node_count: int
    starts: Ints
    ends: Ints

    def outflows(self, flows: Floats) -> Floats:
        leaving = np.bincount(self.starts, flows, self.node_count)
        return np.asarray(leaving - np.bincount(self.ends, flows, self.node_count), dtype=float)

    def repeated(self, times: int) -> Circuit:
        """Separate copies, so that many cases are solved as one system."""
        shifts = np.arange(times)[:, None] * self.node_count
        return Circuit(
            self.node_count * times, (self.starts + shifts).ravel(), (self.ends + shifts).ravel()
        )


@dataclass(frozen=True, eq=False)
class Holding:
    """Links that pass whatever keeps the known head at one of their ends.

    They are listed outward from the sources: the head at a link's free end hangs on none after it.
    """

    links: Ints
    held_nodes: Ints
    free_nodes: Ints


_NO_LINKS = np.zeros(0, dtype=int)
NONE_HOLDING = Holding(_NO_LINKS, _NO_LINKS, _NO_LINKS)


def solve_flows(
    circuit: Circuit,
    law: Law,
    demands_ls: Floats,
    known_heads_m: Floats,
    guess_ls: Floats | None = None,
    is_open: Flags | None = None,
    holding: Holding = NONE_HOLDING,
    jumps_ls: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Flows signed from start to end, and heads.

    A head is NaN where it is unknown; a node of known head takes any imbalance. Where a link's
    loss jumps at the flow in `jumps_ls`, its flow stops there for a step before it goes past.
    """
    starts, ends = circuit.starts, circuit.ends
    obeys_law = np.ones(len(starts), dtype=bool) if is_open is None else is_open.copy()
    obeys_law[holding.links] = False
    is_unknown = np.isnan(known_heads_m)
    system = (
        _HeldSystem(circuit, is_unknown, obeys_law, holding)
        if len(holding.links)
        else _System(circuit, is_unknown)
    )
    heads = np.where(is_unknown, np.nanmax(known_heads_m), known_heads_m)
    flows = np.zeros(len(starts)) if guess_ls is None else np.where(obeys_law, guess_ls, 0.0)
    error_m = 0.0
    for iteration in range(_MAX_ITERATIONS):
        losses, slopes = law(flows)
        if iteration == 0 and guess_ls is None:
            slopes = _starting_slopes(law, demands_ls, len(flows))
        head_errors = np.where(obeys_law, losses - heads[starts] + heads[ends], 0.0)
        flow_errors = circuit.outflows(flows) + demands_ls
        if _is_balanced(heads, head_errors, system.gathered(flow_errors)):
            _fill_held_flows(circuit, holding, flows, flow_errors)
            return flows, heads
        last_error_m, error_m = error_m, float(np.abs(head_errors).max())
        if not (system.is_slow_to_factor and _is_closing_in(last_error_m, error_m)):
            conductances = np.where(obeys_law, 1 / np.maximum(slopes, _LEAST_SLOPE), 0.0)
        try:
            with np.errstate(divide="raise", invalid="raise"):
                excess_ls = circuit.outflows(head_errors * conductances) - flow_errors
                steps = system.solve(conductances, excess_ls)
        except (RuntimeError, FloatingPointError, np.linalg.LinAlgError):  # a singular matrix
            raise NoConvergenceError from None
        damping = 1.0 if iteration < _DAMPED_AFTER else _DAMPING
        heads += damping * steps
        before = flows
        flows = flows + damping * (steps[starts] - steps[ends] - head_errors) * conductances
        if jumps_ls is not None:
            flows = np.where((before - jumps_ls) * (flows - jumps_ls) < 0, jumps_ls, flows)
    raise NoConvergenceError


def _fill_held_flows(circuit: Circuit, holding: Holding, flows: Floats, lacking: Floats) -> None:
    """Each link brings what its held node lacks, which its free node then lacks in turn."""
    rows = zip(holding.links, holding.held_nodes, holding.free_nodes, strict=True)
    for link, held, free in reversed(list(rows)):
        flows[link] = lacking[held] if held == circuit.ends[link] else -lacking[held]
        lacking[free] += lacking[held]


def _starting_slopes(law: Law, demands_ls: Floats, link_count: int) -> Floats:
    """Still water has next to none, so the first step takes those at a typical flow."""
    typical_ls = max(float(np.abs(demands_ls).max()) / 4, 1.0)
    return law(np.full(link_count, typical_ls))[1]


def _is_closing_in(last_error_m: float, error_m: float) -> bool:
    """Then the last step's conductances will do again, and their matrix is factored already."""
    return error_m < min(_NEARLY_BALANCED_M, last_error_m * _BRISK_SHARE)


def _is_balanced(heads: Floats, head_errors: Floats, flow_errors: Floats) -> bool:
    tolerance_m = _HEAD_TOLERANCE_M * max(1.0, np.abs(heads).max() / _HUGE_HEAD_M)
    return bool(
        np.abs(head_errors).max() <= tolerance_m
        and np.abs(flow_errors).max(initial=0) <= _FLOW_TOLERANCE_LS
    )


class _System:
    """One equation of continuity for each unknown head."""

    def __init__(self, circuit: Circuit, is_unknown: Flags) -> None:
        starts, ends = circuit.starts, circuit.ends
        self._is_unknown = is_unknown
        self._is_inner = is_unknown[starts] & is_unknown[ends]
        self._border = np.flatnonzero(is_unknown[starts] != is_unknown[ends])
        self._beside = np.where(is_unknown[starts], starts, ends)[self._border]
        self._elimination = elimination_of(circuit.node_count, starts, ends)
        self.is_slow_to_factor = self._elimination.core_size > _NODES_SLOW_TO_FACTOR
        self._conductances: Floats | None = None  # those that were factored last

    def gathered(self, by_node: Floats) -> Floats:
        return np.where(self._is_unknown, by_node, 0.0)

    def solve(self, conductances: Floats, right_side: Floats) -> Floats:
        if conductances is not self._conductances:
            to_known = np.bincount(self._beside, conductances[self._border], len(right_side))
            leaks = np.where(self._is_unknown, to_known, 1.0)
            inner = np.where(self._is_inner, conductances, 0.0)
            self._solver = self._elimination.factored(inner, leaks)
            self._conductances = conductances
        return self._solver(self.gathered(right_side))


class _HeldSystem:
    """A held node's equation joins that of its link's free node, so the matrix is not symmetric."""

    def __init__(
        self, circuit: Circuit, is_unknown: Flags, obeys_law: Flags, holding: Holding
    ) -> None:
        self.is_slow_to_factor = False  # it keeps no factors
        self._is_unknown, self._size = is_unknown, int(is_unknown.sum())
        column_of = np.where(is_unknown, np.cumsum(is_unknown) - 1, -1)
        self._row_of = column_of.copy()
        for held, free in zip(holding.held_nodes, holding.free_nodes, strict=True):
            self._row_of[held] = self._row_of[free]
        starts, ends = circuit.starts, circuit.ends
        rows = self._row_of[np.concatenate([starts, ends, starts, ends])]
        columns = column_of[np.concatenate([starts, ends, ends, starts])]
        self._is_entry = (rows >= 0) & (columns >= 0) & np.tile(obeys_law, 4)
        # The matrix keeps its pattern, so each entry's slot in it is found once.
        size = max(self._size, 1)
        cells, self._slots = np.unique((columns * size + rows)[self._is_entry], return_inverse=True)
        self._rows = cells % size
        self._column_starts = np.searchsorted(cells // size, np.arange(size + 1))

    def gathered(self, by_node: Floats) -> Floats:
        return np.asarray(np.bincount(self._row_of + 1, by_node, self._size + 1)[1:], dtype=float)

    def solve(self, conductances: Floats, right_side: Floats) -> Floats:
        steps = np.zeros(len(right_side))
        if self._size:
            entries = np.concatenate([conductances, conductances, -conductances, -conductances])
            values = np.bincount(self._slots, entries[self._is_entry])
            matrix = csc_matrix((values, self._rows, self._column_starts), (self._size,) * 2)
            factors = splu(matrix, "MMD_AT_PLUS_A", panel_size=1, relax=1)
            steps[self._is_unknown] = factors.solve(self.gathered(right_side))
        return steps
