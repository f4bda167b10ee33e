"""The second lift's pumping schedule."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import combinations
from math import gcd

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.inputs.notation import HOURS, read_schedule

_MOST_TYPED_PUMPS = 6


@dataclass(frozen=True, eq=False)
class Schedule:
    supply_m3h: Floats
    pumps: int | None = None  # running at the top step; None where the supply has no such steps

    @property
    def running(self) -> list[int] | None:
        if not self.pumps:
            return None
        return [round(self.pumps * flow / self.supply_m3h.max()) for flow in self.supply_m3h]


def regulating_volume_m3(supply_m3h: Floats | float, demand_m3h: Floats) -> float:
    return float(np.ptp(np.cumsum(supply_m3h - demand_m3h)))


def typed_schedule(text: str, demand_m3h: Floats) -> Schedule:
    """Scaled to supply the day. Small whole numbers are taken as counts of pumps."""
    weights = np.array(read_schedule(text))
    are_pumps = (weights == weights.round()).all() and weights.max() <= _MOST_TYPED_PUMPS
    supply_m3h = weights / weights.sum() * demand_m3h.sum()
    return Schedule(supply_m3h, int(weights.max()) if are_pumps else None)


def best_schedule(demand_m3h: Floats, most_steps: int, most_pumps: int) -> Schedule:
    """The steps of equal pumps that need the smallest tank."""
    best = Schedule(np.full(HOURS, demand_m3h.mean()))
    least_m3 = regulating_volume_m3(best.supply_m3h, demand_m3h)
    drawn_m3 = np.cumsum(demand_m3h)[:, None].astype(np.float32)
    for steps in range(2, most_steps + 1):
        for counts in combinations(range(1, most_pumps + 1), steps):
            if gcd(*counts) > 1:
                continue
            pump_hours = _pump_hours(counts)
            balances_m3 = pump_hours * (drawn_m3[-1] / pump_hours[-1]) - drawn_m3
            running = np.diff(pump_hours[:, np.ptp(balances_m3, axis=0).argmin()], prepend=0)
            supply_m3h = running / running.sum() * demand_m3h.sum()
            if (volume_m3 := regulating_volume_m3(supply_m3h, demand_m3h)) < least_m3 - 1e-6:
                least_m3, best = volume_m3, Schedule(supply_m3h, counts[-1])
    return best


@cache
def _pump_hours(counts: tuple[int, ...]) -> Floats:
    """Pump-hours so far, by hour, of every day on which pumps are started twice at most."""
    hours = np.arange(HOURS)
    spans = np.array([(hours - a) % HOURS < n for a in hours for n in range(1, HOURS)])
    days = counts[0] + (counts[1] - counts[0]) * spans
    if len(counts) == 2:
        switches = np.array(list(combinations(hours, 4)))
        is_on = (hours >= switches[:, :, None]).sum(axis=1) % 2 == 1
        days = counts[0] + (counts[1] - counts[0]) * np.concatenate([spans, is_on, ~is_on])
    else:
        outer, inner = np.nonzero((~spans).astype(np.float32) @ spans.T == 0)
        outer, inner = outer[outer != inner], inner[outer != inner]
        days = days[outer] + (counts[2] - counts[1]) * spans[inner]
    return np.ascontiguousarray(np.cumsum(days, axis=1).T, dtype=np.int16)
