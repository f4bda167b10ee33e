"""The Lobachev–Cross table: a first guess at the flows, corrected ring by ring.

The method is in the course, section 4.8.
Flows are kept to 0.01 L/s and losses to 1 mm, so that the printed table adds up by hand.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.pressure.solver import Flags
from hydraulics.site.topology.graph import Route
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import MAIN_SOURCE, WaterGraph
from hydraulics.water.regimes import Regime
from hydraulics.water.routes import independent_rings

MOST_RINGS = 60
LOSS_DECIMALS = 3
RATIO_DECIMALS = 4

_FLOW_DECIMALS = 2
_LEAST_RATIO_SUM = 1e-4  # the last printed digit, for a ring of still water
_STILL_LS = 1e-6
_TRIAL_FLOW_LS = 50.0  # at which the pipes' capacities are compared
_MOST_STEPS = 200
_OUTLINE_OVER_RING = 3  # 1.5 m round the outline, where a ring may keep 0.5 m
_FLOW_TOLERANCE_LS = 0.4
_FLOW_TOLERANCE_SHARE = 0.01  # of the greatest flow in a ring, where that is more


@dataclass(frozen=True, eq=False)
class Step:
    """One round of the table: the flows so far, and the corrections that they call for."""

    flows_ls: Floats  # by pipe, signed from start to end
    losses_m: Floats
    ratios: Floats  # |h/q|
    misclosures_m: Floats  # by ring, clockwise
    ratio_sums: Floats
    corrections_ls: Floats

    @property
    def outline_m(self) -> float:
        return float(self.misclosures_m.sum())

    def is_closed(self, ring_tolerance_m: float) -> bool:
        rings_close = np.abs(self.misclosures_m).max() <= ring_tolerance_m
        outline_closes = abs(self.outline_m) <= _OUTLINE_OVER_RING * ring_tolerance_m
        return bool(rings_close and outline_closes)


@dataclass(frozen=True, eq=False)
class Balancing:
    rings: tuple[Route, ...]
    ring_names: tuple[str, ...]
    turns: Floats  # ring by pipe: 1 where the pipe runs clockwise, -1 against, else 0
    steps: tuple[Step, ...]
    deviation_ls: float  # of the last step from the exact flows
    is_within_tolerance: bool


def ring_turns(water: WaterDesign, rings: Sequence[Route]) -> Floats:
    turns = np.zeros((len(rings), len(water.sizes)))
    for row, ring in enumerate(rings):
        for node, pipe in zip(ring.nodes, ring.pipes, strict=False):
            turns[row, pipe] = 1 if water.graph.pipes[pipe].start == node else -1
    return turns


def balance(water: WaterDesign, regime: Regime, tolerance_m: float) -> Balancing | None:
    """Pipes with a device keep their exact flows, and rings through them are left out."""
    graph = water.graph
    plain = set(range(len(graph.pipes))) - set(water.network.devices)
    if len(plain) - len(graph.nodes) >= MOST_RINGS:
        return None
    rings = independent_rings(graph, water.rings, plain)
    if not rings:
        return None
    turns = ring_turns(water, rings)
    flows_ls = _first_guess(water, regime, turns)
    greatest_ls = np.abs(regime.flows_ls[turns.any(axis=0)]).max()
    tolerance_ls = max(_FLOW_TOLERANCE_LS, _FLOW_TOLERANCE_SHARE * greatest_ls)
    steps: list[Step] = []
    while True:
        step = _step(water, turns, flows_ls)
        steps.append(step)
        deviation_ls = float(np.abs(flows_ls - regime.flows_ls).max())
        is_done = step.is_closed(tolerance_m) and bool(deviation_ls <= tolerance_ls)
        if is_done or len(steps) > _MOST_STEPS or not step.corrections_ls.any():
            break
        flows_ls = (flows_ls + step.corrections_ls @ turns).round(_FLOW_DECIMALS)
    return Balancing(
        rings=rings,
        ring_names=_names(water, rings),
        turns=turns,
        steps=tuple(steps),
        deviation_ls=deviation_ls,
        is_within_tolerance=is_done,
    )


def ring_corrections_ls(misclosures_m: Floats, ratio_sums: Floats) -> Floats:
    """Δq = −Δh/(2·Σ|h/q|): the course, formula 4.39."""
    return np.asarray(-misclosures_m / (2 * np.maximum(ratio_sums, _LEAST_RATIO_SUM)))


def _step(water: WaterDesign, turns: Floats, flows_ls: Floats) -> Step:
    exact_m, _ = water.resistance(flows_ls)
    losses_m = exact_m.round(LOSS_DECIMALS)
    ratios = np.divide(exact_m, flows_ls, out=np.zeros_like(exact_m), where=flows_ls != 0)
    ratios = ratios.round(RATIO_DECIMALS)
    misclosures_m = turns @ losses_m
    ratio_sums = np.abs(turns) @ ratios
    return Step(
        flows_ls=flows_ls,
        losses_m=losses_m,
        ratios=ratios,
        misclosures_m=misclosures_m,
        ratio_sums=ratio_sums,
        corrections_ls=ring_corrections_ls(misclosures_m, ratio_sums).round(_FLOW_DECIMALS),
    )


def _names(water: WaterDesign, rings: Sequence[Route]) -> tuple[str, ...]:
    """As on the map. A ring that the map does not show takes a further number."""
    mapped = {
        frozenset(ring.pipes): name
        for ring, name in zip(water.rings, water.ring_names, strict=True)
    }
    further = count(water.spare_ring_number)
    return tuple(mapped.get(frozenset(ring.pipes)) or str(next(further)) for ring in rings)


def _first_guess(water: WaterDesign, regime: Regime, turns: Floats) -> Floats:
    """Flows as an engineer would share them out, which balance at every node as printed."""
    exact_ls = regime.flows_ls
    shared_ls = _shared_by_capacity(water, regime, is_in_ring=np.asarray(turns.any(axis=0)))
    # Balanced flows differ from the exact ones only by what circulates round the rings.
    circulating_ls = np.linalg.lstsq(turns.T, shared_ls - exact_ls, rcond=None)[0]
    flows_ls = (exact_ls + circulating_ls @ turns).round(_FLOW_DECIMALS)
    return _balanced_as_printed(water.graph, flows_ls, regime.load.demands_ls)


def _shared_by_capacity(water: WaterDesign, regime: Regime, is_in_ring: Flags) -> Floats:
    """From the lowest head up, each node's flow is shared among the pipes that bring it."""
    exact_ls = regime.flows_ls
    trial_losses_m, _ = water.resistance(np.full(len(exact_ls), _TRIAL_FLOW_LS))
    capacities = trial_losses_m**-0.5  # as h = S·q²
    flows_ls = np.where(is_in_ring, 0.0, exact_ls)
    for node in np.argsort(regime.heads_m, kind="stable"):
        toward = _signs_toward(water.graph, node)
        bringing = [i for i in toward if is_in_ring[i] and exact_ls[i] * toward[i] > _STILL_LS]
        lacking_ls = regime.load.demands_ls[node] - sum(flows_ls[i] * toward[i] for i in toward)
        for index in bringing:
            share = capacities[index] / capacities[bringing].sum()
            flows_ls[index] = lacking_ls * share * toward[index]
    return flows_ls


def _balanced_as_printed(graph: WaterGraph, flows_ls: Floats, demands_ls: Floats) -> Floats:
    """What rounding leaves over at each node is passed back toward the main source."""
    flows_ls = flows_ls.copy()
    for node, arrival in reversed(graph.walk([MAIN_SOURCE])):
        if arrival is not None:
            toward = _signs_toward(graph, node)
            arriving_ls = sum(flows_ls[i] * toward[i] for i in toward)
            demand_ls = round(demands_ls[node], _FLOW_DECIMALS)
            flows_ls[arrival] += (demand_ls - arriving_ls) * toward[arrival]
    return flows_ls.round(_FLOW_DECIMALS)


def _signs_toward(graph: WaterGraph, node: int) -> dict[int, int]:
    """By pipe at the node: 1 if it is traced toward it, else -1."""
    return {index: 1 if graph.pipes[index].end == node else -1 for index in graph.pipes_at[node]}
