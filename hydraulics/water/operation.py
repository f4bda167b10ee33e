"""Design mode: the regimes of a sized network, and the tower or vessel that they call for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.demand.schedule import regulating_volume_m3
from hydraulics.demand.storage import Tank, Vessel, size_tank, size_vessel, typical_stem_m
from hydraulics.inputs.features import WaterNode
from hydraulics.inputs.notation import read_regimes
from hydraulics.problems import Report
from hydraulics.site.town import Town
from hydraulics.water.devices import REDUCER
from hydraulics.water.draws import Draws
from hydraulics.water.fires import Fires
from hydraulics.water.levelling import Anchor, level_heads
from hydraulics.water.loads import Load, Loads
from hydraulics.water.model import Model
from hydraulics.water.network import MAIN_SOURCE, WaterNetwork, kind_of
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

_HEIGHT_DECIMALS = 9  # so that a stem of 12 m is not a hair under it


@dataclass(frozen=True)
class Tower:
    node: int
    height_m: float  # from the ground to the floor of the tank
    tank: Tank
    needed_height_m: float | None = None  # where the height is designed


@dataclass(frozen=True, eq=False)
class Duties:
    """The regimes that set the levels: the peak hour, and the fire."""

    regimes: Mapping[str, Regime]
    floor: Anchor | None  # of the one tank
    reducer_levels_m: Mapping[int, float]
    needed_height_m: float | None  # of a designed tower

    @property
    def station_head_m(self) -> float:
        return float(self.regimes[PEAK].heads_m[MAIN_SOURCE])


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
        self.duties = cache(self._solve_duties)

    def regimes(self, model: Model, report: Report) -> dict[str, Regime]:
        regimes = dict(self.duties(model).regimes)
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
        network, loads, duties = self.network, self.loads, self.duties(model)
        if TOWER_ALONE not in self.wanted or not network.has_pumped_tank:
            return None
        required_m = self.required_m if loads.has_idle_hours else self.fires.required_m
        return self._solve(
            TOWER_ALONE,
            model,
            loads.tower_alone,
            required_m,
            anchor=duties.floor,
            kept_levels_m=duties.reducer_levels_m,
        )

    def tower(self, model: Model) -> Tower | None:
        network, loads, floor = self.network, self.loads, self.duties(model).floor
        if floor is None or kind_of(network.graph, floor.node) != "tower":
            return None
        # A tank that is the only source is filled from outside the network, taken as evenly.
        inflow_m3h = loads.schedule.supply_m3h if network.shares else loads.demand_m3h.mean()
        # Pumps partly regulate themselves: the project guide, section 6.3.12.
        kept_share = 1 - self._town.settings.storage.tank_reduction
        tank = size_tank(
            regulating_m3=regulating_volume_m3(inflow_m3h, loads.demand_m3h) * kept_share,
            peak_ls=float(loads.peak.draws_ls.sum()),
            fire_ls=self.fires.largest_ls,
            standard=self._town.norms["tower_tanks"],
        )
        height_m = round(float(floor.head_m - model.grounds_m[floor.node]), _HEIGHT_DECIMALS)
        return Tower(floor.node, height_m, tank, self.duties(model).needed_height_m)

    def vessel(self, model: Model) -> Vessel | None:
        if self.network.vessel is None:
            return None
        least_m = float(self.duties(model).regimes[PEAK].free_heads_m[self.network.vessel])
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
        duties, tower, vessel = self.duties(model), self.tower(model), self.vessel(model)
        top = duties.floor or Anchor(MAIN_SOURCE, duties.station_head_m)
        if tower:
            top = Anchor(tower.node, top.head_m + tower.tank.water_depth_m)
        elif vessel and (node := self.network.vessel) is not None:
            top = Anchor(node, model.grounds_m[node] + vessel.greatest_head_m)
        return self._solve(
            name, model, load, self.required_m, anchor=top, kept_levels_m=duties.reducer_levels_m
        )

    def _worst_repair(self, model: Model) -> Regime | None:
        duties, shut_pipe = self.duties(model), self.outages(model).worst
        if shut_pipe is None:
            return None
        return self._solve(
            SHUT,
            model,
            self.loads.repair,
            self.fires.required_m,
            anchor=None if self.network.shares else duties.floor,
            kept_levels_m=duties.reducer_levels_m,
            shut_pipe=shut_pipe,
        )

    def _solve_duties(self, model: Model) -> Duties:
        """Each is solved freely to find the levels, and then again with those levels held."""
        cases = {PEAK: (self.loads.peak, self.required_m)}
        if FIRE in self.wanted:
            cases[FIRE] = self.loads.with_fires(self.fire(model).fires_ls), self.fires.required_m
        regimes = {name: self._solve(name, model, *case) for name, case in cases.items()}
        reducer_levels_m = self._reducer_levels_m(regimes)
        needed_m = self._needed_height_m(regimes[PEAK])
        floor = self._tank_floor(model, needed_m)
        # While the tank supplies a fire, its level fixes the heads; shut off, it does not.
        is_open_in_fire = not self.network.shares or self._town.settings.water.tower_in_fire
        anchors = {PEAK: floor, FIRE: floor if is_open_in_fire else None}
        for name, case in cases.items():
            if anchors[name] or reducer_levels_m:
                regimes[name] = self._solve(
                    name, model, *case, anchor=anchors[name], kept_levels_m=reducer_levels_m
                )
        return Duties(regimes, floor, reducer_levels_m, needed_m)

    def _reducer_levels_m(self, regimes: Mapping[str, Regime]) -> dict[int, float]:
        """A designed reducer has one setting for all regimes: the highest that any needs."""
        return {
            index: max(float(regime.held_levels_m[index]) for regime in regimes.values())
            for index, device in self.network.devices.items()
            if device.kind == REDUCER and device.is_designed
        }

    def _needed_height_m(self, peak: Regime) -> float | None:
        """A tower with no typed height must reach the peak hour's free head at its foot."""
        network, tank = self.network, self.network.tank
        if tank is None or kind_of(network.graph, tank) != "tower":
            return None
        if network.typed_height_m(tank) is not None:
            return None
        # Below ground is no place for a tank: on a high hill the hill sets the heads.
        return max(float(peak.free_heads_m[tank]), 0.0)

    def _tank_floor(self, model: Model, needed_m: float | None) -> Anchor | None:
        if (tank := self.network.tank) is None:
            return None
        height_m = self.network.typed_height_m(tank) or 0.0
        if needed_m is not None:
            height_m = typical_stem_m(needed_m, self._town.norms["tower_tanks"])
        return Anchor(tank, model.grounds_m[tank] + height_m)

    def _outages(self, model: Model) -> Outages:
        heads_m = (regime.heads_m for regime in self.duties(model).regimes.values())
        share = self._town.settings.water.repair_share
        return try_outages(model, self.loads.repair, self.fires.required_m, heads_m, share)

    def _solve(
        self,
        name: str,
        model: Model,
        load: Load,
        required_m: Floats,
        *,
        anchor: Anchor | None = None,
        kept_levels_m: Mapping[int, float] | None = None,
        shut_pipe: int | None = None,
    ) -> Regime:
        if self.network.standing_levels_m:
            anchor = None
        solved = level_heads(
            model,
            load.demands_ls[np.newaxis],
            required_m,
            anchor=anchor,
            kept_levels_m=kept_levels_m,
            loss_factors=None if shut_pipe is None else self.outages(model).loss_factors(shut_pipe),
            near_ls=self._last_flows_ls.get(name),
        )
        self._last_flows_ls[name] = solved.state.flows_ls[0]
        regime = regime_of(name, model, load, required_m, solved, anchor)
        return replace(regime, shut_pipe=shut_pipe)
