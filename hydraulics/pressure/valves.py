"""Finds which check valves are shut and which regulators act, by solving until none changes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from hydraulics.arrays import Floats
from hydraulics.pressure.solver import (
    NONE_HOLDING,
    Circuit,
    Flags,
    Holding,
    Ints,
    Law,
    NoConvergenceError,
    solve_flows,
)

RAISES, LOWERS, SUSTAINS = 1, -1, 2

_MOST_ROUNDS = 120
_ALL_AT_ONCE_UP_TO = 10
_HEAD_SLACK_M = 1e-4
_FLOW_SLACK_LS = 1e-4


@dataclass(frozen=True, eq=False)
class Valves:
    """By link. A regulator is one-way too.

    It RAISES or LOWERS the head at its end to a level, or SUSTAINS a level at its start.
    """

    is_closed: Flags
    is_one_way: Flags
    regulates: Ints
    levels_m: Floats
    jumps_ls: Floats | None = None  # the flow at which its loss jumps, or NaN


@dataclass(frozen=True, eq=False)
class Solution:
    flows_ls: Floats
    heads_m: Floats
    is_cut_off: Flags  # nodes whose demand cannot be met; their heads mean nothing


@dataclass(eq=False)
class _States:
    """By link."""

    is_shut: Flags
    is_barred: Flags  # shut by too much head beyond it, so no demand there may open it
    is_needed: Flags  # opened for a demand that nothing else can meet
    acts: Flags  # a regulator that holds its level
    changed_in: Ints  # the round of its last change

    def take(self, other: _States, links: Ints, attempt: int) -> None:
        self.is_shut[links] = other.is_shut[links]
        self.is_barred[links] = other.is_barred[links]
        self.is_needed[links] = other.is_needed[links]
        self.acts[links] = other.acts[links]
        self.changed_in[links] = attempt


def settle(
    circuit: Circuit,
    law: Law,
    valves: Valves,
    demands_ls: Floats,
    known_heads_m: Floats,
    guess_ls: Floats | None = None,
) -> Solution:
    """A part of the network is adrift when no open link joins it to a known head."""
    is_fixed = ~np.isnan(known_heads_m)
    regulators = _Regulators(circuit, valves, is_fixed)
    states = _States(
        is_shut=np.zeros_like(valves.is_closed),
        is_barred=np.zeros_like(valves.is_closed),
        is_needed=np.zeros_like(valves.is_closed),
        acts=regulators.can_act & ~regulators.sustains,
        changed_in=np.full(len(valves.is_closed), -1),
    )
    for attempt in range(_MOST_ROUNDS):
        is_open = ~(valves.is_closed | states.is_shut)
        parts = _parts(circuit, is_open)
        is_adrift = np.bincount(parts, is_fixed)[parts] == 0
        needs_ls = np.where(is_adrift, np.bincount(parts, demands_ls)[parts], 0.0)
        if (reopened := _needed_open(circuit, states, parts, needs_ls)).any():
            states.is_shut &= ~reopened
            states.is_needed |= reopened
            continue

        holding, is_idle = regulators.holding(is_open, states)
        heads_m = known_heads_m.copy()
        heads_m[holding.held_nodes] = valves.levels_m[holding.links]
        if is_adrift.any():  # each such part needs one head to count from
            firsts = np.unique(parts[is_adrift], return_index=True)[1]
            heads_m[np.flatnonzero(is_adrift)[firsts]] = 0
        is_cut_off = np.abs(needs_ls) > _FLOW_SLACK_LS
        met_ls = np.where(is_cut_off, 0.0, demands_ls)
        flows_ls, heads_m = solve_flows(
            circuit,
            law,
            met_ls,
            heads_m,
            guess_ls,
            is_open=is_open & ~is_idle,
            holding=holding,
            jumps_ls=valves.jumps_ls,
        )
        _level_with_neighbours(circuit, heads_m, parts, is_adrift)
        solution = Solution(flows_ls, heads_m, is_cut_off)
        if not valves.is_one_way.any():
            return solution

        changing, wanted = _review(circuit, law, valves, regulators, states, solution, is_adrift)
        if not len(changing):
            return solution
        if attempt >= _ALL_AT_ONCE_UP_TO:  # valves that keep undoing each other get turns
            dice = np.random.default_rng(attempt)
            changing = dice.permutation(changing)[: max(1, len(changing) // 2)]
        states.take(wanted, changing, attempt)
        guess_ls = flows_ls
    raise NoConvergenceError


def _needed_open(circuit: Circuit, states: _States, parts: Ints, needs_ls: Floats) -> Flags:
    """Shut valves that would feed a part adrift, or let its surplus out."""
    starts, ends = circuit.starts, circuit.ends
    would_help = (needs_ls[ends] > _FLOW_SLACK_LS) | (needs_ls[starts] < -_FLOW_SLACK_LS)
    return np.asarray(
        states.is_shut & would_help & ~states.is_barred & (parts[starts] != parts[ends])
    )


def _review(
    circuit: Circuit,
    law: Law,
    valves: Valves,
    regulators: _Regulators,
    states: _States,
    solution: Solution,
    is_adrift: Flags,
) -> tuple[Ints, _States]:
    """The links whose state the solution contradicts, and the states that they should take."""
    starts, ends, levels_m = circuit.starts, circuit.ends, valves.levels_m
    flows_ls, heads_m, is_cut_off = solution.flows_ls, solution.heads_m, solution.is_cut_off
    is_open, sustains = ~(valves.is_closed | states.is_shut), regulators.sustains
    before_m, beyond_m, losses_m = heads_m[starts], heads_m[ends], law(flows_ls)[0]
    # The head that each regulator's held node would have if it stood wide open.
    unheld_m = np.where(sustains, beyond_m + losses_m, before_m - losses_m)
    has_to_spare = sustains & (before_m > levels_m + _HEAD_SLACK_M)
    would_miss = np.sign(valves.regulates) * (levels_m - unheld_m) > 0
    should_act = regulators.can_act & would_miss & ~has_to_spare

    # A regulator that cannot hold its level can only shut; a sustainer, if others feed the rest.
    is_over = (valves.regulates == LOWERS) & (beyond_m > levels_m + _HEAD_SLACK_M)
    is_under = sustains & (before_m < levels_m - _HEAD_SLACK_M)
    has_tried = is_open & (states.acts | ~regulators.can_act) & (flows_ls > _FLOW_SLACK_LS)
    bars = has_tried & is_over
    runs_backward = valves.is_one_way & is_open & (flows_ls < -_FLOW_SLACK_LS)
    shuts = bars | runs_backward | (has_tried & is_under & ~states.is_needed)

    offered_m = np.where(should_act & ~sustains, levels_m, before_m - losses_m)
    is_pushed = (offered_m > beyond_m + _HEAD_SLACK_M) & (has_to_spare | ~sustains)
    opens = states.is_shut & is_pushed & ~is_over & ~is_cut_off[starts] & ~is_cut_off[ends]

    is_clear = np.abs(levels_m - unheld_m) > _HEAD_SLACK_M
    switches = is_open & is_clear & (should_act != states.acts) & ~is_adrift[starts]
    wanted = _States(
        is_shut=shuts,
        is_barred=bars,
        is_needed=states.is_needed & ~shuts,
        acts=np.where(opens, regulators.can_act & would_miss, should_act),
        changed_in=states.changed_in,
    )
    return np.flatnonzero(opens | shuts | switches), wanted


def _parts(circuit: Circuit, is_link: Flags) -> Ints:
    pairs = np.array([circuit.starts[is_link], circuit.ends[is_link]], dtype=int)
    return _parts_of(circuit.node_count, pairs.tobytes())


@lru_cache(maxsize=8)
def _parts_of(node_count: int, ends: bytes) -> Ints:
    pairs = np.frombuffer(ends, dtype=int).reshape(2, -1)
    matrix = coo_matrix((np.ones(len(pairs[0])), pairs), (node_count,) * 2)
    return np.asarray(connected_components(matrix, directed=False)[1])


class _Regulators:
    """Each holds the head at one of its nodes, and leaves that at the other free."""

    def __init__(self, circuit: Circuit, valves: Valves, is_fixed: Flags) -> None:
        self._circuit, self._is_fixed = circuit, is_fixed
        self.sustains = valves.regulates == SUSTAINS
        self._held = np.where(self.sustains, circuit.starts, circuit.ends)
        self._free = np.where(self.sustains, circuit.ends, circuit.starts)
        self.can_act = (valves.regulates != 0) & ~is_fixed[self._held]
        # Of those that hold one node, the first to open leads.
        self._ranks = np.where(self.sustains, valves.levels_m, -valves.levels_m)

    def holding(self, is_open: Flags, states: _States) -> tuple[Holding, Flags]:
        """Those that can act, and those idle beside one that leads.

        Of a sustainer and a reducer in a row only one can act; the earlier to start gives way.
        """
        acts = states.acts & is_open
        if not acts.any():
            return NONE_HOLDING, acts
        acts &= ~(self.sustains & np.isin(self._held, self._held[acts & ~self.sustains]))
        links, is_idle, stuck = self._in_order(is_open, acts)
        if self.sustains[stuck].any():
            for link in sorted(stuck, key=lambda link: states.changed_in[link]):
                if link in links:
                    continue
                acts[link] = False
                more_links, more_idle, _ = self._in_order(is_open, acts)
                if len(more_links) > len(links):
                    links, is_idle = more_links, more_idle
                    states.acts[link] = self.sustains[link]  # a reducer may start anew
                else:
                    acts[link] = True
        return Holding(links, self._held[links], self._free[links]), is_idle

    def _in_order(self, is_open: Flags, acts: Flags) -> tuple[Ints, Flags, Ints]:
        """The holding links from the sources outward, the idle ones, and those that are stuck.

        A stuck one's free node reaches no known head, except through its held node.
        """
        circuit, held, free = self._circuit, self._held, self._free
        starts, ends = circuit.starts, circuit.ends
        holding: list[int] = []
        is_idle = np.zeros(len(starts), dtype=bool)
        is_held = np.isin(np.arange(circuit.node_count), held[acts])
        is_plain = is_open & ~acts
        parts = _parts(circuit, is_plain & ~is_held[starts] & ~is_held[ends])
        is_fed = np.isin(np.arange(circuit.node_count), parts[self._is_fixed])
        is_taken = np.zeros(circuit.node_count, dtype=bool)
        waiting = sorted(np.flatnonzero(acts), key=lambda link: self._ranks[link])
        while ready := [link for link in waiting if is_fed[parts[free[link]]]]:
            for link in ready:
                is_idle[link] = is_taken[held[link]]
                is_taken[held[link]] = True
            holding += [link for link in ready if not is_idle[link]]
            is_beside = is_plain & (is_taken[starts] | is_taken[ends])
            reached = np.concatenate([starts[is_beside], ends[is_beside]])
            is_fed[parts[reached[~is_held[reached]]]] = is_fed[parts[is_taken]] = True
            waiting = sorted(set(waiting) - set(ready), key=lambda link: self._ranks[link])
        return np.array(holding, dtype=int), is_idle, np.array(waiting, dtype=int)


def _level_with_neighbours(
    circuit: Circuit, heads_m: Floats, parts: Ints, is_adrift: Flags
) -> None:
    """Still water behind shut valves is given the head that stands across one of them."""
    is_adrift = is_adrift.copy()
    while is_adrift.any():
        shifts_m = np.full(circuit.node_count, np.nan)
        for inside, outside in ((circuit.starts, circuit.ends), (circuit.ends, circuit.starts)):
            border = is_adrift[inside] & ~is_adrift[outside]
            shifts_m[parts[inside[border]]] = heads_m[outside[border]] - heads_m[inside[border]]
        is_reached = ~np.isnan(shifts_m[parts])
        if not is_reached.any():
            return
        heads_m[is_reached] += shifts_m[parts[is_reached]]
        is_adrift &= ~is_reached
