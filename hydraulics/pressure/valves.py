"""Finds which check valves are shut and which regulators act, by solving until none changes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from hydraulics.arrays import Floats
from hydraulics.pressure.solver import Circuit, Flags, Ints, Law, NoConvergenceError, solve_flows

RAISES, LOWERS = 1, -1

_MOST_ROUNDS = 120
_ALL_AT_ONCE_UP_TO = 10
_HEAD_SLACK_M = 1e-4
_FLOW_SLACK_LS = 1e-4


@dataclass(frozen=True, eq=False)
class Valves:
    """By link. A regulator is one-way too; it RAISES or LOWERS the head at its end to a level."""

    is_closed: Flags
    is_one_way: Flags
    regulates: Ints
    levels_m: Floats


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
    acts: Flags  # a regulator that holds its level

    def take(self, other: _States, links: Ints) -> None:
        self.is_shut[links] = other.is_shut[links]
        self.is_barred[links] = other.is_barred[links]
        self.acts[links] = other.acts[links]


def settle(
    circuit: Circuit,
    law: Law,
    valves: Valves,
    demands_ls: Floats,
    known_heads_m: Floats,
    guess_ls: Floats | None = None,
) -> Solution:
    """A part of the network is adrift when no open link joins it to a known head."""
    starts, ends, levels_m = circuit.starts, circuit.ends, valves.levels_m
    is_fixed = ~np.isnan(known_heads_m)
    regulates = np.where(is_fixed[ends], 0, valves.regulates)
    states = _States(
        is_shut=np.zeros(len(starts), dtype=bool),
        is_barred=np.zeros(len(starts), dtype=bool),
        acts=regulates != 0,
    )
    for attempt in range(_MOST_ROUNDS):
        is_open = ~(valves.is_closed | states.is_shut)
        parts = _parts(circuit, is_open)
        is_adrift = np.bincount(parts, is_fixed)[parts] == 0
        needs_ls = np.where(is_adrift, np.bincount(parts, demands_ls)[parts], 0.0)
        if (reopened := _needed_open(circuit, states, parts, needs_ls)).any():
            states.is_shut &= ~reopened
            continue

        holding, is_idle = _holding(circuit, is_open, states.acts & is_open, levels_m, is_fixed)
        heads_m = known_heads_m.copy()
        heads_m[ends[holding]] = levels_m[holding]
        if is_adrift.any():  # each such part needs one head to count from
            firsts = np.unique(parts[is_adrift], return_index=True)[1]
            heads_m[np.flatnonzero(is_adrift)[firsts]] = 0
        is_cut_off = np.abs(needs_ls) > _FLOW_SLACK_LS
        met_ls = np.where(is_cut_off, 0.0, demands_ls)
        flows_ls, heads_m = solve_flows(
            circuit, law, met_ls, heads_m, guess_ls, is_open=is_open & ~is_idle, holding=holding
        )
        _level_with_neighbours(circuit, heads_m, parts, is_adrift)
        solution = Solution(flows_ls, heads_m, is_cut_off)
        if not valves.is_one_way.any():
            return solution

        changing, wanted = _review(circuit, law, valves, regulates, states, solution, is_adrift)
        if not len(changing):
            return solution
        if attempt >= _ALL_AT_ONCE_UP_TO:  # valves that keep undoing each other get turns
            dice = np.random.default_rng(attempt)
            changing = dice.permutation(changing)[: max(1, len(changing) // 2)]
        states.take(wanted, changing)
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
    regulates: Ints,
    states: _States,
    solution: Solution,
    is_adrift: Flags,
) -> tuple[Ints, _States]:
    """The links whose state the solution contradicts, and the states that they should take."""
    starts, ends, levels_m = circuit.starts, circuit.ends, valves.levels_m
    flows_ls, beyond_m, is_cut_off = solution.flows_ls, solution.heads_m[ends], solution.is_cut_off
    is_open = ~(valves.is_closed | states.is_shut)
    offered_m = solution.heads_m[starts] - law(flows_ls)[0]
    should_act = regulates * (levels_m - offered_m) > 0

    # A reducer that cannot hold its level, with too much head beyond it, can only shut.
    is_over = (valves.regulates == LOWERS) & (beyond_m > levels_m + _HEAD_SLACK_M)
    bars = is_open & is_over & (states.acts | (regulates == 0)) & (flows_ls > _FLOW_SLACK_LS)
    runs_backward = valves.is_one_way & is_open & (flows_ls < -_FLOW_SLACK_LS)
    shuts = bars | runs_backward

    is_pushed = np.where(should_act, levels_m, offered_m) > beyond_m + _HEAD_SLACK_M
    opens = states.is_shut & is_pushed & ~is_over & ~is_cut_off[starts] & ~is_cut_off[ends]

    is_clear = np.abs(levels_m - offered_m) > _HEAD_SLACK_M
    switches = is_open & is_clear & (should_act != states.acts) & ~is_adrift[starts]
    wanted = _States(is_shut=shuts, is_barred=bars, acts=should_act)
    return np.flatnonzero(opens | shuts | switches), wanted


def _parts(circuit: Circuit, is_link: Flags) -> Ints:
    pairs = np.array([circuit.starts[is_link], circuit.ends[is_link]], dtype=int)
    return _parts_of(circuit.node_count, pairs.tobytes())


@lru_cache(maxsize=8)
def _parts_of(node_count: int, ends: bytes) -> Ints:
    pairs = np.frombuffer(ends, dtype=int).reshape(2, -1)
    matrix = coo_matrix((np.ones(len(pairs[0])), pairs), (node_count,) * 2)
    return np.asarray(connected_components(matrix, directed=False)[1])


def _holding(
    circuit: Circuit, is_open: Flags, acts: Flags, levels_m: Floats, is_fixed: Flags
) -> tuple[Ints, Flags]:
    """The regulators that can act, from upstream down, and those idle beside a higher one.

    One that no source feeds, except through its own end, has nothing to regulate with.
    """
    starts, ends = circuit.starts, circuit.ends
    holding: list[int] = []
    is_idle = np.zeros(len(starts), dtype=bool)
    if acts.any():
        is_held = np.isin(np.arange(circuit.node_count), ends[acts])
        is_plain = is_open & ~acts
        parts = _parts(circuit, is_plain & ~is_held[starts] & ~is_held[ends])
        is_fed = np.isin(np.arange(circuit.node_count), parts[is_fixed])
        is_taken = np.zeros(circuit.node_count, dtype=bool)
        waiting = sorted(np.flatnonzero(acts), key=lambda link: -levels_m[link])
        while ready := [link for link in waiting if is_fed[parts[starts[link]]]]:
            for link in ready:
                is_idle[link] = is_taken[ends[link]]
                is_taken[ends[link]] = True
            holding += [link for link in ready if not is_idle[link]]
            is_beside = is_plain & (is_taken[starts] | is_taken[ends])
            reached = np.concatenate([starts[is_beside], ends[is_beside]])
            is_fed[parts[reached[~is_held[reached]]]] = is_fed[parts[is_taken]] = True
            waiting = sorted(set(waiting) - set(ready), key=lambda link: -levels_m[link])
    return np.array(holding, dtype=int), is_idle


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
