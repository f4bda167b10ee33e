"""What is drawn and supplied at each node in each regime, before any pipe is sized."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from hydraulics.demand.daily import M3H_PER_LS
from hydraulics.demand.storage import Schedule, two_step_schedule
from hydraulics.terrain import Floats
from hydraulics.water.draws import Draws
from hydraulics.water.network import WaterNetwork

_LEAST_TRANSIT_LS = 0.01


@dataclass(frozen=True, eq=False)
class Load:
    hour: int
    draws_ls: Floats  # fires included
    supplies_ls: Floats  # negative where the tank fills
    fires_ls: Mapping[int, float] = field(default_factory=dict)

    @property
    def demands_ls(self) -> Floats:
        return self.draws_ls - self.supplies_ls


class Loads:
    """Design mode: stations give their share of the schedule and the tank gives the balance."""

    def __init__(self, network: WaterNetwork, draws: Draws, tank_in_fire: bool) -> None:
        self._network = network
        self._draws = draws
        self._tank_in_fire = tank_in_fire
        self.demand_m3h: Floats = draws.hourly_ls.sum(axis=0) * M3H_PER_LS
        if not network.shares:
            self.schedule = Schedule(np.zeros_like(self.demand_m3h), None)
        elif network.tank is None:
            self.schedule = Schedule(self.demand_m3h, None)
        else:
            self.schedule = two_step_schedule(self.demand_m3h)
        self.peak = self._at(int(self.demand_m3h.round(6).argmax()))
        surplus_m3h = self.schedule.supply_m3h - self.demand_m3h
        fills = bool(network.shares) and surplus_m3h.max() > _LEAST_TRANSIT_LS * M3H_PER_LS
        self.transit = self._at(int(surplus_m3h.round(6).argmax())) if fills else None

    def with_fires(self, fires_ls: Mapping[int, float]) -> Load:
        draws_ls = self.peak.draws_ls.copy()
        draws_ls[list(fires_ls)] += list(fires_ls.values())
        tank, pumped_ls = self._network.tank, draws_ls.sum()
        if tank is not None and self._tank_in_fire:
            pumped_ls -= self.peak.supplies_ls[tank]
        return Load(self.peak.hour, draws_ls, self._supplies_ls(draws_ls, pumped_ls), fires_ls)

    def _at(self, hour: int) -> Load:
        draws_ls = self._draws.hourly_ls[:, hour]
        pumped_ls = self.schedule.supply_m3h[hour] / M3H_PER_LS
        return Load(hour, draws_ls, self._supplies_ls(draws_ls, pumped_ls))

    def _supplies_ls(self, draws_ls: Floats, pumped_ls: float) -> Floats:
        supplies_ls = np.zeros_like(draws_ls)
        for station, share in self._network.shares.items():
            supplies_ls[station] = share * pumped_ls
        if self._network.tank is not None:
            supplies_ls[self._network.tank] = draws_ls.sum() - supplies_ls.sum()
        return supplies_ls
