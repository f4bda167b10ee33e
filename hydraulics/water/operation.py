"""Design mode: the regimes of a sized network, and the tower or vessel that they call for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.demand.schedule import regulating_volume_m3
from hydraulics.demand.storage import Tank, Vessel, size_tank, size_vessel
from hydraulics.inputs.features import WaterNode
from hydraulics.inputs.notation import read_regimes
from hydraulics.problems import Report
from hydraulics.site.town import Town
from hydraulics.water.devices import REDUCER
from hydraulics.water.draws import Draws
from hydraulics.water.fires import Fires
from hydraulics.water.levelling import level_heads
from hydraulics.water.loads import Load, Loads
from hydraulics.water.model import Model
from hydraulics.water.network import WaterNetwork, kind_of
from hydraulics.water.outages import Outages, try_outages
from hydraulics.water.regimes import (
    FIRE,
    LEAST,
    PEAK,
    SHUT,
    TOWER_ALONE,
    TRANSIT,
    CutOffError,
    Regime,
    regime_of,
)

Anchor = tuple[int, float] | None


@dataclass(frozen=True)
class Tower:
    node: int
    height_m: float  # from the ground to the floor of the tank
    tank: Tank


@dataclass(frozen=True, eq=False)
class _Duties:
    """The regimes that set the levels: the peak hour, and the fire."""

    regimes: Mapping[str, Regime]
    floor: Anchor
    reducer_levels_m: Mapping[int, float]


class Operation:
    """Sizing asks about the same model more than once, so the answers are kept."""

    def __init__(self, town: Town, network: WaterNetwork, draws: Draws, report: Report) -> None:
        self._town, self.network, self.required_m = town, network, draws.required_heads_m
        self.wanted = read_regimes(town.settings.water.regimes)
        self.loads = Loads(network, draws, town.settings)
        self.fires = Fires(town, network, draws, self.loads, report)
        self.fire = cache(self.fires.worst)
        self.outages = cache(self._outages)
        self._last_flows_ls: dict[str, Floats] = {}  # by regime, to start its next solving from
        self._duties = cache(self._solve_duties)

    def regimes(self, model: Model, report: Report) -> dict[str, Regime]:
        regimes = dict(self._duties(model).regimes)
        others = {
            TRANSIT: self._transit,
            LEAST: self._least,
            TOWER_ALONE: self.tower_alone,
            SHUT: self._worst_repair,
        }
        for name in (name for name in others if name in self.wanted):
            try:
                if regime := others[name](model):
                    regimes[name] = regime
            except CutOffError as cut:
                node = self.network.graph.nodes[cut.node]
                report.note("regime_left_out", WaterNode.LAYER, node, regime=name)
        return regimes

    def tower_alone(self, model: Model) -> Regime | None:
        """In the heaviest hour that the pumps rest; if they never do, they fail in the lightest."""
        network, loads, duties = self.network, self.loads, self._duties(model)
        if TOWER_ALONE not in self.wanted or not (network.shares and network.tanks):
            return None
        required_m = self.required_m if loads.has_idle_hours else self.fires.required_m
        kept_m = duties.reducer_levels_m
        return self._solve(TOWER_ALONE, model, loads.tower_alone, required_m, duties.floor, kept_m)

    def tower(self, model: Model) -> Tower | None:
        network, loads, floor = self.network, self.loads, self._duties(model).floor
        if floor is None or kind_of(network.graph, floor[0]) != "tower":
            return None
        # A tank that is the only source is filled from outside the network, taken as evenly.
        inflow_m3h = loads.schedule.supply_m3h if network.shares else loads.demand_m3h.mean()
        kept_share = 1 - self._town.settings.storage.tank_reduction
        tank = size_tank(
            regulating_volume_m3(inflow_m3h, loads.demand_m3h) * kept_share,
            float(loads.peak.draws_ls.sum()),
            self.fires.largest_ls,
            self._town.norms["tower_tanks"],
        )
        return Tower(floor[0], float(floor[1] - model.grounds_m[floor[0]]), tank)

    def vessel(self, model: Model) -> Vessel | None:
        if self.network.vessel is None:
            return None
        least_m = float(self._duties(model).regimes[PEAK].free_heads_m[self.network.vessel])
        pump_m3h = float(self.loads.demand_m3h.max())
        return size_vessel(pump_m3h, self.fires.largest_ls, least_m, self._town.settings.storage)

    def _transit(self, model: Model) -> Regime | None:
        if self.loads.transit is None:
            return None
        regime = self._at_top_level(TRANSIT, model, self.loads.transit)
        return regime if self.network.tank is None else replace(regime, dictating=self.network.tank)

    def _least(self, model: Model) -> Regime:
        return self._at_top_level(LEAST, model, self.loads.least)

    def _at_top_level(self, name: str, model: Model, load: Load) -> Regime:
        """With the tank or vessel full; with neither, the pumps keep their peak-hour head."""
        duties, tower, vessel = self._duties(model), self.tower(model), self.vessel(model)
        top = duties.floor or (0, float(duties.regimes[PEAK].heads_m[0]))
        if tower:
            top = tower.node, top[1] + tower.tank.water_depth_m
        elif vessel and (node := self.network.vessel) is not None:
            top = node, model.grounds_m[node] + vessel.greatest_head_m
        return self._solve(name, model, load, self.required_m, top, duties.reducer_levels_m)

    def _worst_repair(self, model: Model) -> Regime | None:
        duties, shut = self._duties(model), self.outages(model).worst
        if shut is None:
            return None
        anchor, kept_m = None if self.network.shares else duties.floor, duties.reducer_levels_m
        return self._solve(
            SHUT, model, self.loads.repair, self.fires.required_m, anchor, kept_m, shut
        )

    def _solve_duties(self, model: Model) -> _Duties:
        network, tank = self.network, self.network.tank
        cases = {PEAK: (self.loads.peak, self.required_m)}
        if FIRE in self.wanted:
            cases[FIRE] = self.loads.with_fires(self.fire(model)[0]), self.fires.required_m
        regimes = {name: self._solve(name, model, *case) for name, case in cases.items()}
        # A reducer has one setting for all regimes.
        kept_m = {
            index: max(float(regime.held_levels_m[index]) for regime in regimes.values())
            for index, device in network.devices.items()
            if device.kind == REDUCER and device.is_designed
        }
        floor = None
        if tank is not None:
            height_m = network.typed_height_m(tank)
            if height_m is None and kind_of(network.graph, tank) == "tower":
                # Below ground is no place for a tank: on a high hill the hill sets the heads.
                height_m = max(float(regimes[PEAK].free_heads_m[tank]), 0.0)
            floor = tank, model.grounds_m[tank] + (height_m or 0.0)
        # While the tank supplies a fire, its level fixes the heads; shut off, it does not.
        is_open = not network.shares or self._town.settings.water.tower_in_fire
        for name, anchor in ((PEAK, floor), (FIRE, floor if is_open else None)):
            if name in cases and (anchor or kept_m):
                regimes[name] = self._solve(name, model, *cases[name], anchor, kept_m)
        return _Duties(regimes, floor, kept_m)

    def _outages(self, model: Model) -> Outages:
        heads_m = (regime.heads_m for regime in self._duties(model).regimes.values())
        share = self._town.settings.water.repair_share
        return try_outages(model, self.loads.repair, self.fires.required_m, heads_m, share)

    def _solve(
        self,
        name: str,
        model: Model,
        load: Load,
        required_m: Floats,
        anchor: Anchor = None,
        kept_m: Mapping[int, float] | None = None,
        shut: int | None = None,
    ) -> Regime:
        factors = None if shut is None else self.outages(model).loss_factors(shut)
        anchor = None if self.network.standing_levels_m else anchor
        demands_ls, near_ls = load.demands_ls[np.newaxis], self._last_flows_ls.get(name)
        solved = level_heads(model, demands_ls, required_m, anchor, kept_m, factors, near_ls)
        self._last_flows_ls[name] = solved.state.flows_ls[0]
        return replace(regime_of(name, model, load, required_m, solved, anchor), shut_pipe=shut)
