"""What is drawn and supplied at each node in each regime, before any pipe is sized."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.demand.balance import design_hour
from hydraulics.demand.schedule import Schedule, chosen_schedule, greatest_hour
from hydraulics.inputs.settings import Settings, StorageSettings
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
        self._network, self._draws = network, draws
        self._tank_in_fire = settings.water.tower_in_fire
        self.demand_m3h: Floats = draws.hourly_ls.sum(axis=0) * M3H_PER_LS
        self.schedule = _schedule(network, self.demand_m3h, settings.storage)
        self.has_idle_hours = network.has_pumped_tank and not self.schedule.supply_m3h.all()
        self.peak = self.at_hour(design_hour(self.demand_m3h, settings.demand))
        self.least = self.at_hour(greatest_hour(-self.demand_m3h))
        self.transit = self._transit()
        self.tower_alone = self._tower_alone()
        self.repair = self._repair(settings.water.repair_share)

    def with_fires(self, fires_ls: Mapping[int, float]) -> Load:
        draws_ls = self.peak.draws_ls.copy()
        draws_ls[list(fires_ls)] += list(fires_ls.values())
        pumped_ls = draws_ls.sum()
        if self._tank_in_fire:
            pumped_ls -= self.peak.supplies_ls[list(self._network.tanks)].sum()
        supplies_ls = self._load(self.peak.hour, draws_ls, pumped_ls).supplies_ls
        return Load(self.peak.hour, draws_ls, supplies_ls, fires_ls)

    def at_hour(self, hour: int) -> Load:
        return self.pumped_at(hour, self.schedule.supply_m3h[hour] / M3H_PER_LS)

    def pumped_at(self, hour: int, pumped_ls: float) -> Load:
        return self._load(hour, self._draws.hourly_ls[:, hour], pumped_ls)

    def _transit(self) -> Load | None:
        """The hour of the greatest flow into the tank, if the pumps ever fill it."""
        surplus_m3h = self.schedule.supply_m3h - self.demand_m3h
        if self._network.shares and surplus_m3h.max() > _LEAST_TRANSIT_LS * M3H_PER_LS:
            return self.at_hour(greatest_hour(surplus_m3h))
        return None

    def _tower_alone(self) -> Load:
        """The heaviest hour in which the pumps rest; if they never do, the least hour."""
        hour = self.least.hour
        if self.has_idle_hours:
            hour = greatest_hour(np.where(self.schedule.supply_m3h == 0, self.demand_m3h, 0.0))
        return self._load(hour, self._draws.hourly_ls[:, hour], pumped_ls=0.0)

    def _repair(self, share: float) -> Load:
        """A share of the peak hour (the course, 5.3), all pumped: a repair outlasts the tank."""
        reduced_ls = self.peak.draws_ls * share
        return self._load(self.peak.hour, reduced_ls, pumped_ls=reduced_ls.sum())

    def _load(self, hour: int, draws_ls: Floats, pumped_ls: float) -> Load:
        supplies_ls = np.zeros_like(draws_ls)
        for station, share in self._network.shares.items():
            supplies_ls[station] = share * pumped_ls
        if self._network.tanks:  # of several, the first stands for all until they are solved
            supplies_ls[self._network.tanks[0]] = draws_ls.sum() - supplies_ls.sum()
        return Load(hour, draws_ls, supplies_ls)


def _schedule(network: WaterNetwork, demand_m3h: Floats, storage: StorageSettings) -> Schedule:
    if not network.shares:
        return Schedule(np.zeros_like(demand_m3h))
    if not network.tanks:  # the pumps must follow the demand
        return Schedule(demand_m3h)
    return chosen_schedule(demand_m3h, storage)
