"""Design mode: raises each zone's heads until its dictating node has what it needs.

The dictating node is that of the course, section 4.9. A regulator is a booster or a reducer.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.water.devices import REDUCER, SUSTAINER
from hydraulics.water.model import Model, State
from hydraulics.water.network import MAIN_SOURCE

_MOST_ROUNDS = 25
_SETTLED_M = 1e-5
_SUCTION_HEAD_M = 3.0  # that a booster keeps at its inlet


class Anchor(NamedTuple):
    """A node whose head is given, such as a tank at its floor."""

    node: int
    head_m: float


@dataclass(frozen=True, eq=False)
class Levelled:
    state: State
    levels_m: Floats  # by case and pipe: what each regulator holds
    shortfalls_m: Floats  # by case and node: head lacking, or if negative, to spare

    def case(self, number: int) -> Levelled:
        row, state = slice(number, number + 1), self.state
        alone = State(
            state.flows_ls[row], state.losses_m[row], state.heads_m[row], state.is_cut_off[row]
        )
        return Levelled(alone, self.levels_m[row], self.shortfalls_m[row])


def level_heads(
    model: Model,
    demands_ls: Floats,
    required_m: Floats,
    *,
    anchor: Anchor | None = None,
    over_anchor_m: Floats | float = 0.0,
    kept_levels_m: Mapping[int, float] | None = None,
    loss_factors: Floats | None = None,
    near_ls: Floats | None = None,
) -> Levelled:
    """`demands_ls` has a row for each case. An `anchor` decides its own zone's heads instead.

    Designed regulators in `kept_levels_m` hold those levels, as typed ones do. `near_ls` are the
    flows of a like case, to start from. `over_anchor_m` adds to the anchor's head, by case.
    """
    network, cases = model.network, len(demands_ls)
    needed_m = _needed_heads_m(model, required_m)
    factors = np.ones((cases, len(model.sizes))) if loss_factors is None else loss_factors
    known_m = np.full(demands_ls.shape, np.nan)
    first_heads_m = network.standing_levels_m or {MAIN_SOURCE: float(needed_m.max())}
    for node, head_m in first_heads_m.items():
        known_m[:, node] = head_m
    levels_m, adjustable = _first_levels_m(model, cases, kept_levels_m or {})

    # With no level held anywhere, raising the source raises every head alike and alters no flow.
    holds_levels = any(device.kind in (REDUCER, SUSTAINER) for device in network.devices.values())
    moves_as_one = not (adjustable or holds_levels)
    guess_ls = None if near_ls is None else np.broadcast_to(near_ls, factors.shape)
    state = model.solve(demands_ls, known_m, levels_m, factors, guess_ls)
    given_m = {anchor.node: anchor.head_m + over_anchor_m} if anchor else {}
    for _ in range(_MOST_ROUNDS):
        rises_m, new_levels_m = _rises(model, state, needed_m, given_m, levels_m, adjustable)
        if network.standing_levels_m:
            rises_m = np.zeros(cases)
        if moves_as_one:
            state = replace(state, heads_m=state.heads_m + rises_m[:, None])
            break
        if max(np.abs(rises_m).max(), np.abs(new_levels_m - levels_m).max()) < _SETTLED_M:
            break
        known_m[:, MAIN_SOURCE] += rises_m
        levels_m = new_levels_m
        state = model.solve(demands_ls, known_m, levels_m, factors, state.flows_ls)
    return Levelled(state, levels_m, np.where(state.is_cut_off, np.inf, needed_m - state.heads_m))


def _needed_heads_m(model: Model, required_m: Floats) -> Floats:
    """Where no node requires a free head, the water must still reach the ground at each.

    A sustainer that is the only way on needs its level, or it would pass nothing.
    """
    needed_m = model.grounds_m.copy()
    if required_m.any():
        needed_m = np.where(required_m > 0, model.grounds_m + required_m, -np.inf)
    for index, device in model.network.devices.items():
        if device.kind == SUSTAINER and index in model.network.bridges:
            needed_m[device.inlet] = max(needed_m[device.inlet], device.level_m or -np.inf)
    return needed_m


def _first_levels_m(
    model: Model, cases: int, kept_levels_m: Mapping[int, float]
) -> tuple[Floats, set[int]]:
    """What each regulator holds at first, and the pipes of those whose level is to be found."""
    levels_m, adjustable = np.zeros((cases, len(model.sizes))), set()
    for index, device in model.network.devices.items():
        kept_m = kept_levels_m.get(index, device.level_m)
        levels_m[:, index] = model.grounds_m[device.outlet] if kept_m is None else kept_m
        if device.is_designed and kept_m is None:
            adjustable.add(index)
    return levels_m, adjustable


def _rises(
    model: Model,
    state: State,
    needed_m: Floats,
    given_m: Mapping[int, Floats | float],
    levels_m: Floats,
    adjustable: set[int],
) -> tuple[Floats, Floats]:
    """How far the main source's head must rise, and the regulators' new levels.

    Each zone, from the farthest, passes its need to the inlets of the devices that feed it.
    """
    network, heads_m = model.network, state.heads_m
    shortfalls_m = np.where(state.is_cut_off, -np.inf, needed_m - heads_m)
    levels_m = levels_m.copy()
    forced_rises_m = {node: head_m - heads_m[:, node] for node, head_m in given_m.items()}
    for zone in reversed(network.zones):
        forced_m = next((rise for node, rise in forced_rises_m.items() if node in zone.nodes), None)
        rise_m = shortfalls_m[:, zone.nodes].max(axis=1) if forced_m is None else forced_m
        for index in zone.inlets:
            device = network.devices[index]
            ground_m = model.grounds_m[device.outlet]
            offered_m = heads_m[:, device.inlet] - np.abs(state.losses_m[:, index])
            wanted_m = np.where(np.isfinite(rise_m), heads_m[:, device.outlet] + rise_m, ground_m)
            if index in adjustable:
                levels_m[:, index] = wanted_m
            if device.kind == REDUCER:
                passed_m = np.minimum(levels_m[:, index], wanted_m) - offered_m
            else:
                passed_m = ground_m + _SUCTION_HEAD_M - offered_m
            if device.lift:  # a given pump adds no more, so the zone before must rise too
                passed_m = np.maximum(passed_m, rise_m)
                if forced_m is not None:
                    forced_rises_m[device.inlet] = forced_m
            shortfalls_m[:, device.inlet] = np.maximum(shortfalls_m[:, device.inlet], passed_m)
    # The last zone taken is the main source's own.
    return np.where(np.isfinite(rise_m), rise_m, 0.0), levels_m
