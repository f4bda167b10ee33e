"""The second lift's pumping schedule."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from math import gcd

import numpy as np
from numpy.typing import NDArray

from hydraulics.arrays import Floats
from hydraulics.inputs.notation import HOURS, read_schedule
from hydraulics.inputs.settings import StorageSettings

_MOST_TYPED_PUMPS = 6
_SAME_FLOW = 1 + 1e-9
_SAME_FLOW_DECIMALS = 6
_WORTH_A_CHANGE_M3 = 1e-6  # of equally good schedules the simpler, found first, stays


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
    """The range of the day's running balance of supply and demand."""
    return float(np.ptp(np.cumsum(supply_m3h - demand_m3h)))


def chosen_schedule(demand_m3h: Floats, storage: StorageSettings) -> Schedule:
    if storage.schedule:
        return typed_schedule(storage.schedule, demand_m3h)
    return best_schedule(demand_m3h, storage.most_steps, storage.most_pumps)


def typed_schedule(text: str, demand_m3h: Floats) -> Schedule:
    """Scaled to supply the day. Small whole numbers are taken as counts of pumps."""
    weights = np.array(read_schedule(text))
    are_pumps = (weights == weights.round()).all() and weights.max() <= _MOST_TYPED_PUMPS
    supply_m3h = weights / weights.sum() * demand_m3h.sum()
    return Schedule(supply_m3h, int(weights.max()) if are_pumps else None)


def best_schedule(demand_m3h: Floats, most_steps: int, most_pumps: int) -> Schedule:
    """The steps of equal pumps that need the smallest tank: the project guide, section 3.6.

    The top step runs in the peak hour and gives no more than is drawn then, and no step lasts for
    one hour only.
    """
    best = Schedule(np.full(HOURS, demand_m3h.mean()))
    least_m3 = regulating_volume_m3(best.supply_m3h, demand_m3h)
    for steps in _pump_steps(most_steps, most_pumps):
        running = _best_day(steps, demand_m3h)
        if running is None:
            continue
        supply_m3h = running / running.sum() * demand_m3h.sum()
        volume_m3 = regulating_volume_m3(supply_m3h, demand_m3h)
        if volume_m3 < least_m3 - _WORTH_A_CHANGE_M3:
            best, least_m3 = Schedule(supply_m3h, pumps=steps[-1]), volume_m3
    return best


def _pump_steps(most_steps: int, most_pumps: int) -> Iterator[tuple[int, ...]]:
    """Each choice of how many pumps run at each step, from the lowest step up."""
    for count in range(2, most_steps + 1):
        for steps in combinations(range(1, most_pumps + 1), count):
            if gcd(*steps) == 1:  # two and four pumps supply as one and two do
                yield steps


def _best_day(steps: tuple[int, ...], demand_m3h: Floats) -> Floats | None:
    """The pumps running in each hour of the day whose balance swings least."""
    drawn_m3 = np.cumsum(demand_m3h)[:, None].astype(np.float32)
    pump_hours, peak = _pump_hours(steps), greatest_hour(demand_m3h)
    in_peak = pump_hours[peak] - pump_hours[peak - 1] if peak else pump_hours[0]
    top_m3h = steps[-1] * demand_m3h.sum() / pump_hours[-1]
    pump_hours = pump_hours[:, (in_peak == steps[-1]) & (top_m3h <= demand_m3h[peak] * _SAME_FLOW)]
    if not pump_hours.size:
        return None
    one_pump_m3h = drawn_m3[-1] / pump_hours[-1]
    balances_m3 = pump_hours * one_pump_m3h - drawn_m3
    best = np.ptp(balances_m3, axis=0).argmin()
    return np.diff(pump_hours[:, best], prepend=0)


def greatest_hour(day_m3h: Floats) -> int:
    """Of hours that tie, the first."""
    return int(day_m3h.round(_SAME_FLOW_DECIMALS).argmax())


@cache
def _pump_hours(steps: tuple[int, ...]) -> Floats:
    """Pump-hours so far: a row an hour, and a column for each day with two starts at most."""
    days = _two_step_days(*steps) if len(steps) == 2 else _three_step_days(*steps)
    is_blip = (days != np.roll(days, 1, axis=1)) & (days != np.roll(days, -1, axis=1))
    days = days[~is_blip.any(axis=1)]
    return np.ascontiguousarray(np.cumsum(days, axis=1).T, dtype=np.int16)


def _two_step_days(low: int, high: int) -> NDArray[np.int_]:
    """The high step runs in one spell or in two. Two spells take four switchings."""
    hours = np.arange(HOURS)
    switchings = np.array(list(combinations(hours, 4)))
    switched_so_far = np.count_nonzero(hours >= switchings[:, :, None], axis=1)
    two_spells = switched_so_far % 2 == 1
    return np.where(np.concatenate([_spells(), two_spells, ~two_spells]), high, low)


def _three_step_days(low: int, middle: int, high: int) -> NDArray[np.int_]:
    """One spell of the high step lies within a longer one of the middle step."""
    spells = _spells()
    # By pairs of spells, the hours of the second that lie outside the first.
    hours_outside = (~spells).astype(np.float32) @ spells.T.astype(np.float32)
    outer, inner = np.nonzero(hours_outside == 0)
    is_shorter = outer != inner
    in_outer, in_inner = spells[outer[is_shorter]], spells[inner[is_shorter]]
    return np.where(in_inner, high, np.where(in_outer, middle, low))


def _spells() -> NDArray[np.bool_]:
    """A row for each unbroken run of hours, which may pass midnight."""
    hours = np.arange(HOURS)
    return np.array(
        [(hours - start) % HOURS < length for start in hours for length in range(1, HOURS)]
    )
