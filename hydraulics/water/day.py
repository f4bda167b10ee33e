"""The network hour by hour: the pumps keep their schedule, and the tank's level sets the heads."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.demand.storage import Tank
from hydraulics.inputs.notation import HOURS
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.water.levelling import Anchor, Levelled, level_heads
from hydraulics.water.model import Model
from hydraulics.water.network import MAIN_SOURCE
from hydraulics.water.operation import Operation
from hydraulics.water.regimes import PEAK, Regime, regime_of

DAY = "day"

_FLAT_DAY_M3H = 1e-6
_SETTLING_DAYS = 2  # once the tank has been full or empty, each day repeats the one before


@dataclass(frozen=True, eq=False)
class Day:
    supply_m3h: Floats  # of all the stations
    tank_m3: Floats | None  # at each hour's end; a tower's fire reserve is counted in
    regimes: tuple[Regime, ...]  # at each hour's start

    @property
    def least_spare_heads_m(self) -> list[float]:
        """Over what the dictating node needs, by hour."""
        return [
            float(one.free_heads_m[one.dictating] - one.required_heads_m[one.dictating])
            for one in self.regimes
        ]


def run_day(operation: Operation, model: Model) -> Day | None:
    """None without a station, with several tanks, or where the draws never change."""
    network, loads = operation.network, operation.loads
    if not network.shares or network.standing_levels_m or np.ptp(loads.demand_m3h) < _FLAT_DAY_M3H:
        return None
    supply_m3h, tank_m3, depths_m = loads.schedule.supply_m3h, None, np.zeros(HOURS)
    if tower := operation.tower(model):
        supply_m3h, tank_m3 = tank_balance(supply_m3h, loads.demand_m3h, tower.tank)
        depths_m = np.roll(tank_m3, 1) / tower.tank.area_m2
    elif network.tanks:  # a reservoir is wide, and its level is taken as steady
        tank_m3 = _held_m3(supply_m3h, loads.demand_m3h)

    hours = [loads.pumped_at(hour, flow / M3H_PER_LS) for hour, flow in enumerate(supply_m3h)]
    demands_ls, duties = np.array([load.demands_ls for load in hours]), operation.duties(model)

    def solve(anchor: Anchor | None, over_anchor_m: Floats, near_ls: Floats | None) -> Levelled:
        return level_heads(
            model,
            demands_ls,
            operation.required_m,
            anchor=anchor,
            over_anchor_m=over_anchor_m,
            kept_levels_m=duties.reducer_levels_m,
            near_ls=near_ls,
        )

    # With no tank, each hour's flows are nearly the peak hour's in proportion.
    near_ls, peak_m3h = None, supply_m3h[loads.peak.hour]
    if peak_m3h > 0 and not network.tanks:
        near_ls = np.outer(supply_m3h / peak_m3h, duties.regimes[PEAK].flows_ls)
    solved = solve(duties.floor, depths_m, near_ls)
    if duties.floor is None:
        # The drives hold the peak hour's head at the station, or more if an hour needs it.
        held = Anchor(MAIN_SOURCE, duties.station_head_m)
        over_m = np.maximum(solved.state.heads_m[:, MAIN_SOURCE] - held.head_m, 0)
        solved = solve(held, over_m, solved.state.flows_ls)
    regimes = (
        regime_of(DAY, model, load, operation.required_m, solved.case(load.hour), duties.floor)
        for load in hours
    )
    return Day(supply_m3h, tank_m3, tuple(regimes))


def _held_m3(supply_m3h: Floats, demand_m3h: Floats) -> Floats:
    balance_m3 = np.cumsum(supply_m3h - demand_m3h)
    return np.asarray(balance_m3 - balance_m3.min())


def tank_balance(schedule_m3h: Floats, demand_m3h: Floats, tank: Tank) -> tuple[Floats, Floats]:
    """Each hour's supply, and the water held at its end.

    The pumps leave the schedule only so that a reduced tank neither spills nor loses its reserve.
    """
    held_m3 = min(_held_m3(schedule_m3h, demand_m3h)[-1], tank.regulating_m3)
    supply_m3h, ends_m3 = np.zeros(HOURS), np.zeros(HOURS)
    for hour in [*range(HOURS)] * _SETTLING_DAYS:
        least_m3h = demand_m3h[hour] - held_m3
        supply_m3h[hour] = min(max(schedule_m3h[hour], least_m3h), least_m3h + tank.regulating_m3)
        ends_m3[hour] = held_m3 = supply_m3h[hour] - least_m3h
    is_as_scheduled = np.isclose(supply_m3h, schedule_m3h)
    return np.where(is_as_scheduled, schedule_m3h, supply_m3h), tank.fire_reserve_m3 + ends_m3
