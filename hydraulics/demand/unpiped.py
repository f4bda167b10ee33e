"""A town with no pipes yet: its demand, its fires, the pumps' schedule and the tanks."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.arrays import Floats
from hydraulics.demand.balance import DayBalance, check_design_hour, design_hour
from hydraulics.demand.daily import daily_demand
from hydraulics.demand.fire import fire_load
from hydraulics.demand.schedule import Schedule, chosen_schedule, regulating_volume_m3
from hydraulics.demand.storage import Reservoirs, Tank, size_reservoirs, size_tank
from hydraulics.inputs.features import WaterPipe
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.problems import Place, Report
from hydraulics.site.town import Town


@dataclass(frozen=True, eq=False)
class Unpiped:
    """It is taken to have one station and a tower, unless no typical tank is large enough."""

    balance: DayBalance
    schedule: Schedule
    fire_parts_ls: tuple[float, ...]  # the town's, the plant's and the indoor one
    tank: Tank
    reservoirs: Reservoirs  # with their levels from the ground
    reservoirs_give_m3h: Floats

    @property
    def fires_ls(self) -> float:
        return sum(self.fire_parts_ls)


def design_unpiped(town: Town, report: Report) -> Unpiped | None:
    settings, demand = town.settings, daily_demand(town, report)
    demand_m3h = demand.total_m3h
    if not demand_m3h.any():
        return None
    check_design_hour(demand_m3h, settings.demand, report)
    if report.has_errors:
        return None
    schedule = chosen_schedule(demand_m3h, settings.storage)
    hour = design_hour(demand_m3h, settings.demand)
    balance = DayBalance(demand, demand_m3h, hour, schedule.supply_m3h, has_first_lift=True)

    storeys = max((one.storeys for one in town.housing), default=settings.demand.storeys)
    fires, indoor_ls = fire_load(town, storeys, report), settings.demand.indoor_fire_ls
    fire_parts_ls = tuple(filter(None, (*fires.town_ls, fires.plant_ls, indoor_ls)))
    kept_share = 1 - settings.storage.tank_reduction
    tank = size_tank(
        regulating_m3=kept_share * regulating_volume_m3(schedule.supply_m3h, demand_m3h),
        peak_ls=balance.design_m3h / M3H_PER_LS,
        fire_ls=fires.one_fire_ls + indoor_ls,
        standard=town.norms["tower_tanks"],
    )
    # With no tower, the second lift follows the demand.
    given_m3h = schedule.supply_m3h if tank.is_standard else demand_m3h
    reservoirs = size_reservoirs(
        supply_m3h=given_m3h,
        demand_m3h=demand_m3h,
        fires_ls=sum(fire_parts_ls),
        share=1.0,
        ground_m=0.0,
        storage=settings.storage,
        station=settings.station,
        typical=town.norms["reservoir_plans"],
    )
    report.note("demand_only", WaterPipe.LAYER, Place(""))
    if not tank.is_standard:
        report.note("unpiped_without_tower", WaterPipe.LAYER, Place(""), volume=tank.needed_m3)
    return Unpiped(balance, schedule, fire_parts_ls, tank, reservoirs, given_m3h)
