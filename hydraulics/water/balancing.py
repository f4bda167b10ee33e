"""The Lobachev–Cross table: a first guess at the flows, corrected ring by ring.

Flows are kept to 0.01 L/s and losses to 1 mm, so that the printed table adds up by hand.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.site.topology.graph import Route
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import Regime
from hydraulics.water.routes import independent_rings

MOST_RINGS = 60

_MOST_STEPS = 200
_OUTLINE_OVER_RING = 3
_FLOW_TOLERANCE_LS = 0.4
_FLOW_TOLERANCE_SHARE = 0.01  # of the greatest flow in a ring, where that is more


@dataclass(frozen=True, eq=False)
class Step:
    flows_ls: Floats  # by pipe, signed from start to end
    losses_m: Floats
    ratios: Floats  # |h/q|
    misclosures_m: Floats  # by ring, clockwise
    ratio_sums: Floats
    corrections_ls: Floats

    @property
    def outline_m(self) -> float:
        return float(self.misclosures_m.sum())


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
        exact_m = water.resistance(flows_ls)[0]
        losses_m = exact_m.round(3)
        ratios = np.divide(exact_m, flows_ls, np.zeros_like(exact_m), where=flows_ls != 0).round(4)
        misclosures_m, sums = turns @ losses_m, np.abs(turns) @ ratios
        corrections_ls = (-misclosures_m / (2 * np.maximum(sums, 1e-4))).round(2)
        steps.append(Step(flows_ls, losses_m, ratios, misclosures_m, sums, corrections_ls))
        deviation_ls = float(np.abs(flows_ls - regime.flows_ls).max())
        is_closed = (
            np.abs(misclosures_m).max() <= tolerance_m
            and abs(steps[-1].outline_m) <= _OUTLINE_OVER_RING * tolerance_m
        )
        is_done = bool(is_closed and deviation_ls <= tolerance_ls)
        if is_done or len(steps) > _MOST_STEPS or not corrections_ls.any():
            return Balancing(
                rings, _names(water, rings), turns, tuple(steps), deviation_ls, is_done
            )
        flows_ls = (flows_ls + corrections_ls @ turns).round(2)


def _names(water: WaterDesign, rings: Sequence[Route]) -> tuple[str, ...]:
    """As on the map. A ring that the map does not show takes a further number."""
    mapped = {
        frozenset(ring.pipes): name
        for ring, name in zip(water.rings, water.ring_names, strict=True)
    }
    further = count(water.spare_ring_number)
    return tuple(mapped.get(frozenset(ring.pipes)) or str(next(further)) for ring in rings)


def _first_guess(water: WaterDesign, regime: Regime, turns: Floats) -> Floats:
    """From the meeting points back to the sources, each node's flow is shared among the pipes
    that bring it, by their capacity. That is then made to balance at every node."""
    graph, exact_ls = water.graph, regime.flows_ls
    capacities = water.resistance(np.full(len(exact_ls), 50.0))[0] ** -0.5
    flows_ls = np.where(turns.any(axis=0), 0.0, exact_ls)
    for node in np.argsort(regime.heads_m, kind="stable"):
        toward = {i: 1 if graph.pipes[i].end == node else -1 for i in graph.pipes_at[node]}
        bringing = [i for i in toward if turns[:, i].any() and exact_ls[i] * toward[i] > 1e-6]
        lacking_ls = regime.load.demands_ls[node] - sum(flows_ls[i] * toward[i] for i in toward)
        for index in bringing:
            share = capacities[index] / capacities[bringing].sum()
            flows_ls[index] = lacking_ls * share * toward[index]
    # Balanced flows differ from the exact ones only by what circulates round the rings.
    circulating_ls = np.linalg.lstsq(turns.T, flows_ls - exact_ls, rcond=None)[0]
    flows_ls = (exact_ls + circulating_ls @ turns).round(2)
    for node, arrival in graph.walk([0])[:0:-1]:
        if arrival is not None:
            toward = {i: 1 if graph.pipes[i].end == node else -1 for i in graph.pipes_at[node]}
            arriving_ls = sum(flows_ls[i] * toward[i] for i in toward)
            demand_ls = round(regime.load.demands_ls[node], 2)
            flows_ls[arrival] += (demand_ls - arriving_ls) * toward[arrival]
    return np.asarray(flows_ls.round(2))
