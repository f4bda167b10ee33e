"""Design mode: raises each zone's heads until its dictating node has what it needs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.water.devices import REDUCER
from hydraulics.water.model import Model, State

_MOST_ROUNDS = 25
_SETTLED_M = 1e-5
_SUCTION_HEAD_M = 3.0


@dataclass(frozen=True, eq=False)
class Levelled:
    state: State
    levels_m: Floats  # by case and pipe: what each regulator holds
    shortfalls_m: Floats  # by case and node: head lacking, or if negative, to spare


def level_heads(
    model: Model,
    demands_ls: Floats,
    required_m: Floats,
    anchor: tuple[int, float] | None = None,
    kept_levels_m: Mapping[int, float] | None = None,
    loss_factors: Floats | None = None,
    near_ls: Floats | None = None,
) -> Levelled:
    """`anchor` is a node whose head is given, and decides its zone's heads instead.

    Designed regulators in `kept_levels_m` hold those levels, as typed ones do. `near_ls` are the
    flows of a like case, to start from.
    """
    network, (cases, nodes) = model.network, demands_ls.shape
    needed_m = np.where(required_m > 0, model.grounds_m + required_m, -np.inf)
    if not required_m.any():
        needed_m = model.grounds_m
    factors = np.ones((cases, len(model.sizes))) if loss_factors is None else loss_factors
    known_m = np.full((cases, nodes), np.nan)
    for node, level_m in (network.standing_levels_m or {0: float(needed_m.max())}).items():
        known_m[:, node] = level_m
    levels_m, free = np.zeros(factors.shape), set()
    for index, device in network.devices.items():
        kept_m = (kept_levels_m or {}).get(index, device.level_m)
        levels_m[:, index] = model.grounds_m[device.outlet] if kept_m is None else kept_m
        if device.is_designed and kept_m is None:
            free.add(index)

    moves_as_one = not free and all(one.kind != REDUCER for one in network.devices.values())
    guess_ls = None if near_ls is None else np.broadcast_to(near_ls, factors.shape)
    state = model.solve(demands_ls, known_m, levels_m, factors, guess_ls)
    for _ in range(_MOST_ROUNDS):
        lacks_m = np.where(state.is_cut_off, -np.inf, needed_m - state.heads_m)
        rises_m, new_levels_m = _rises(model, state, lacks_m, anchor, levels_m, free)
        rises_m *= not network.standing_levels_m
        if moves_as_one:
            state = replace(state, heads_m=state.heads_m + rises_m[:, None])
            break
        if max(np.abs(rises_m).max(), np.abs(new_levels_m - levels_m).max()) < _SETTLED_M:
            break
        known_m[:, 0] += rises_m
        levels_m = new_levels_m
        state = model.solve(demands_ls, known_m, levels_m, factors, state.flows_ls)
    return Levelled(state, levels_m, np.where(state.is_cut_off, np.inf, needed_m - state.heads_m))


def _rises(
    model: Model,
    state: State,
    lacks_m: Floats,
    anchor: tuple[int, float] | None,
    levels_m: Floats,
    free: set[int],
) -> tuple[Floats, Floats]:
    """How far the main source's head must rise, and the regulators' new levels.

    Each zone, from the farthest, passes its need to the inlets of the devices that feed it.
    """
    network, heads_m = model.network, state.heads_m
    lacks_m, levels_m = lacks_m.copy(), levels_m.copy()
    pinned = {anchor[0]: anchor[1] - heads_m[:, anchor[0]]} if anchor else {}
    for zone in network.zones[::-1]:
        pin = next((pinned[node] for node in pinned if node in zone.nodes), None)
        need_m = lacks_m[:, zone.nodes].max(axis=1) if pin is None else pin
        for index in zone.feeds:
            device = network.devices[index]
            outlet_m, ground_m = heads_m[:, device.outlet], model.grounds_m[device.outlet]
            offered_m = heads_m[:, device.inlet] - np.abs(state.losses_m[:, index])
            wanted_m = np.where(np.isfinite(need_m), outlet_m + need_m, ground_m)
            suction_m = ground_m + _SUCTION_HEAD_M - offered_m
            if index in free:
                levels_m[:, index] = wanted_m
            if device.kind == REDUCER:
                passed_m = np.minimum(levels_m[:, index], wanted_m) - offered_m
            else:
                passed_m = np.maximum(suction_m, need_m) if device.lift else suction_m
            if pin is not None and device.lift:
                pinned[device.inlet] = pin
            lacks_m[:, device.inlet] = np.maximum(lacks_m[:, device.inlet], passed_m)
    return np.where(np.isfinite(need_m), need_m, 0.0), levels_m
