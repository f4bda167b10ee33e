"""Existing water mains: which no longer suffice, and the sizes that they would need."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.pressure.headloss import PipeSize, Resistance, catalogue
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Graph
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign
from hydraulics.water.model import Model
from hydraulics.water.operation import Operation
from hydraulics.water.regimes import FIRE, HEAD_SLACK_M, PEAK, SHUT, TRANSIT
from hydraulics.water.sizing import economic_size, steepest, tight_at

# Why a main no longer suffices, beside the regimes PEAK, FIRE and SHUT.
HEAD = "head"

# No street is dug up because a fire loses a little more than a new pipe would. Not a norm.
_OLD_OVER_NEW_GRADIENT = 2
_MOST_ROUNDS = 16  # of growth by one size, for each cause
_SAMPLE_FLOWS_LS = np.geomspace(0.01, 20_000, 400)


@dataclass(frozen=True)
class Need:
    cause: str
    size: PipeSize  # of a replacement
    parallel: PipeSize | None  # a pipe that does as well, laid beside the old one


def needs_of(town: Town, water: WaterDesign) -> dict[int, Need]:
    """By pipe. The network is solved again with all of them enlarged, until it is sound."""
    trial = _Trial(town, water)
    trial.grow_while_overloaded()
    trial.grow_if_it_helps(HEAD, trial.head_shortfalls)
    trial.grow_if_it_helps(SHUT, trial.repair_shortfalls)
    trial.grow_while_overloaded()  # the enlarged pipes have drawn flow to their neighbours
    return {
        index: Need(cause, trial.model.sizes[index], trial.parallel_size(index))
        for index, cause in sorted(trial.causes.items())
    }


# For each case that lacks head: how much, and the loss in every pipe.
Shortfalls = list[tuple[float, Floats]]


class _Trial:
    """The designed network, in which existing pipes are replaced by larger ones."""

    def __init__(self, town: Town, water: WaterDesign) -> None:
        self._town, self._water, self._settings = town, water, town.settings.water
        self._operation = Operation(town, water.network, water.draws, Report())
        listed = catalogue(town.norms, self._settings.material)
        self._listed = [s for s in listed if s.diameter_mm >= self._settings.min_diameter_mm]
        self._existing = {
            index
            for index, pipe in enumerate(water.graph.pipes)
            if pipe.feature.is_existing and index not in water.network.closed
        }
        self.model = Model(town, water.network, water.sizes)
        self.causes: dict[int, str] = {}

    def grow_while_overloaded(self) -> None:
        """By the limits of velocity and gradient to which new pipes are sized."""
        for _ in range(_MOST_ROUNDS):
            in_peak = tight_at(self._peak_flows_ls(), self.model, self._settings)
            in_fire = self._tight_in_a_fire()
            if not self._grow(dict.fromkeys(in_fire, FIRE) | dict.fromkeys(in_peak, PEAK)):
                return

    def grow_if_it_helps(self, cause: str, shortfalls: Callable[[], Shortfalls]) -> None:
        """Head may lack for reasons that no pipe mends, so only growth that cures a case stays."""
        failing = shortfalls()
        kept, fewest = (self.model, dict(self.causes)), len(failing)
        for _ in range(_MOST_ROUNDS):
            can_grow = np.array([bool(self._larger(i)) for i in range(len(self.model.sizes))])
            tight = [i for _, losses_m in failing for i in steepest(losses_m, self.model, can_grow)]
            if not self._grow(dict.fromkeys(tight, cause)):
                break
            failing = shortfalls()
            if len(failing) < fewest:
                kept, fewest = (self.model, dict(self.causes)), len(failing)
        self.model, self.causes = kept

    def head_shortfalls(self) -> Shortfalls:
        """Only where a typed level, such as an existing tower's, fixes the heads."""
        found = []
        for regime in self._operation.duties(self.model).regimes.values():
            lacking_m = float((regime.required_heads_m - regime.free_heads_m).max())
            if lacking_m > HEAD_SLACK_M:
                found.append((lacking_m, regime.headlosses_m))
        return found

    def repair_shortfalls(self) -> Shortfalls:
        if SHUT not in self._operation.wanted:
            return []
        outages = self._operation.outages(self.model)
        cases = zip(outages.shortfalls_m.values(), outages.losses_m, strict=True)
        return [case for case in cases if np.isfinite(case[0]) and case[0] > HEAD_SLACK_M]

    def parallel_size(self, index: int) -> PipeSize | None:
        """The least that, with the old pipe, passes what the replacement does at the same loss."""
        pipe, needed = self._water.graph.pipes[index], self.model.sizes[index]
        is_below_least = self._water.sizes[index].diameter_mm < self._settings.min_diameter_mm
        if is_below_least or (pipe.feature.lines or 1) > 1 or index in self._water.network.devices:
            return None
        flow_ls = self._peak_flows_ls()[index]
        if FIRE in self._operation.wanted:
            flow_ls = max(flow_ls, self._operation.fire(self.model).greatest_flows_ls[index])
        samples_ls = np.broadcast_to(
            _SAMPLE_FLOWS_LS[:, None], (len(_SAMPLE_FLOWS_LS), len(self.model.sizes))
        )
        loss_m = self.model.resistance(np.full(len(self.model.sizes), flow_ls))[0][index]
        old_losses_m = self._water.resistance(samples_ls)[0][:, index]
        rest_ls = flow_ls - np.interp(loss_m, old_losses_m, _SAMPLE_FLOWS_LS)
        smaller = [size for size in self._listed if size.diameter_mm <= needed.diameter_mm]
        lengths_m = np.full(len(smaller), pipe.length_m)
        beside = Resistance(smaller, lengths_m, self._town.norms, self._settings.local_loss_share)
        losses_m = beside(np.full(len(smaller), rest_ls))[0]
        return next(
            (s for s, own_m in zip(smaller, losses_m, strict=True) if own_m <= loss_m), None
        )

    def _tight_in_a_fire(self) -> set[int]:
        if FIRE not in self._operation.wanted:
            return set()
        flows_ls, settings = self._operation.fire(self.model).greatest_flows_ls, self._settings
        lenient = replace(
            settings, max_fire_gradient=_OLD_OVER_NEW_GRADIENT * settings.max_fire_gradient
        )
        relaid = tight_at(flows_ls, self.model, settings) & set(self.causes)
        return relaid | tight_at(flows_ls, self.model, lenient)

    def _peak_flows_ls(self) -> Floats:
        return np.abs(self._operation.duties(self.model).regimes[PEAK].flows_ls)

    def _larger(self, index: int) -> list[PipeSize]:
        if index not in self._existing:
            return []
        return [size for size in self._listed if size.bore_mm > self.model.sizes[index].bore_mm]

    def _grow(self, causes: Mapping[int, str]) -> bool:
        """By one size; and a pipe that is relaid at all is relaid at its economic size or more."""
        growing = {index: cause for index, cause in causes.items() if self._larger(index)}
        if not growing:
            return False
        sizes, regimes = list(self.model.sizes), self._water.regimes
        total_ls = float(regimes[PEAK].load.draws_ls.sum())
        for index, cause in growing.items():
            lines = self._water.graph.pipes[index].feature.lines or 1
            flow_ls = max(abs(regimes[n].flows_ls[index]) for n in (PEAK, TRANSIT) if n in regimes)
            sizes[index] = economic_size(
                self._larger(index), flow_ls / lines, total_ls / lines, self._settings
            )
            self.causes.setdefault(index, cause)
        self.model = self._with_new_walls(sizes, self.causes)
        return True

    def _with_new_walls(self, sizes: list[PipeSize], relaid: Collection[int]) -> Model:
        graph = self._water.graph
        pipes = list(graph.pipes)
        for index in relaid:
            new = replace(pipes[index].feature, hazen_c=None, roughness_mm=None)
            pipes[index] = replace(pipes[index], feature=new)
        network = replace(self._water.network, graph=Graph(graph.nodes, tuple(pipes)))
        return Model(self._town, network, sizes)
