"""What is drawn and supplied at each node in each regime, before any pipe is sized."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.demand.schedule import Schedule, best_schedule, typed_schedule
from hydraulics.inputs.settings import Settings
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.water.draws import Draws
from hydraulics.water.network import WaterNetwork

_LEAST_TRANSIT_LS = 0.01


@dataclass(frozen=True, eq=False)
class Load:
    hour: int
    draws_ls: Floats  # fires included
    supplies_ls: Floats  # negative where a tank fills
    fires_ls: Mapping[int, float] = field(default_factory=dict)

    @property
    def demands_ls(self) -> Floats:
        return self.draws_ls - self.supplies_ls


class Loads:
    """Design mode: stations give their share of the schedule and the tank gives the balance."""

    def __init__(self, network: WaterNetwork, draws: Draws, settings: Settings) -> None:
        self._network, self._draws, storage = network, draws, settings.storage
        self._tank_in_fire = settings.water.tower_in_fire
        self.demand_m3h: Floats = draws.hourly_ls.sum(axis=0) * M3H_PER_LS
        if not network.shares:
            self.schedule = Schedule(np.zeros_like(self.demand_m3h))
        elif not network.tanks:
            self.schedule = Schedule(self.demand_m3h)
        elif storage.schedule:
            self.schedule = typed_schedule(storage.schedule, self.demand_m3h)
        else:
            self.schedule = best_schedule(self.demand_m3h, storage.most_steps, storage.most_pumps)
        rounded_m3h = self.demand_m3h.round(6)
        self.peak = self._at(int(rounded_m3h.argmax()))
        self.least = self._at(int(rounded_m3h.argmin()))
        surplus_m3h = self.schedule.supply_m3h - self.demand_m3h
        fills = bool(network.shares) and surplus_m3h.max() > _LEAST_TRANSIT_LS * M3H_PER_LS
        self.transit = self._at(int(surplus_m3h.round(6).argmax())) if fills else None

        is_idle = self.schedule.supply_m3h == 0
        self.has_idle_hours = bool(network.shares and network.tanks and is_idle.any())
        hour = int((rounded_m3h * is_idle).argmax()) if self.has_idle_hours else self.least.hour
        self.tower_alone = self._load(hour, draws.hourly_ls[:, hour], 0.0)
        # A repair outlasts the tank.
        reduced_ls = self.peak.draws_ls * settings.water.repair_share
        self.repair = self._load(self.peak.hour, reduced_ls, reduced_ls.sum())

    def with_fires(self, fires_ls: Mapping[int, float]) -> Load:
        draws_ls = self.peak.draws_ls.copy()
        draws_ls[list(fires_ls)] += list(fires_ls.values())
        pumped_ls = draws_ls.sum()
        if self._tank_in_fire:
            pumped_ls -= self.peak.supplies_ls[list(self._network.tanks)].sum()
        supplies_ls = self._load(self.peak.hour, draws_ls, pumped_ls).supplies_ls
        return Load(self.peak.hour, draws_ls, supplies_ls, fires_ls)

    def _at(self, hour: int) -> Load:
        pumped_ls = self.schedule.supply_m3h[hour] / M3H_PER_LS
        return self._load(hour, self._draws.hourly_ls[:, hour], pumped_ls)

    def _load(self, hour: int, draws_ls: Floats, pumped_ls: float) -> Load:
        supplies_ls = np.zeros_like(draws_ls)
        for station, share in self._network.shares.items():
            supplies_ls[station] = share * pumped_ls
        for tank in self._network.tanks[:1]:
            supplies_ls[tank] = draws_ls.sum() - supplies_ls.sum()
        return Load(hour, draws_ls, supplies_ls)
