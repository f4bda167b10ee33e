"""The peak day's demand against its supply, whether of a network, a bare town or one station."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.arrays import Floats
from hydraulics.demand.daily import Demand
from hydraulics.demand.schedule import greatest_hour
from hydraulics.inputs.settings import DemandSettings
from hydraulics.problems import Place, Report

_SAME_FLOW_M3H = 1e-6


@dataclass(frozen=True, eq=False)
class DayBalance:
    demand: Demand  # by use; a station that is designed alone knows of none
    demand_m3h: Floats  # with what is typed at nodes
    design_hour: int
    supply_m3h: Floats | None  # of the second lift, where a tank lets it differ from the demand
    has_first_lift: bool

    @property
    def has_uses(self) -> bool:
        return bool(self.demand.uses)

    @property
    def design_m3h(self) -> float:
        return float(self.demand_m3h[self.design_hour])


def design_hour(demand_m3h: Floats, settings: DemandSettings) -> int:
    return greatest_hour(demand_m3h) if settings.design_hour is None else settings.design_hour


def check_design_hour(demand_m3h: Floats, settings: DemandSettings, report: Report) -> None:
    """A chosen hour is kept, but the user is told if another takes more."""
    hour, greatest = design_hour(demand_m3h, settings), greatest_hour(demand_m3h)
    flow_m3h, most_m3h = float(demand_m3h[hour]), float(demand_m3h[greatest])
    place = Place("demand.design_hour")
    if most_m3h <= 0 or most_m3h - flow_m3h < _SAME_FLOW_M3H:
        return
    if flow_m3h <= 0:
        report.error("idle_design_hour", "settings", place, hour=greatest)
    else:
        report.warn(
            "design_hour_not_peak", "settings", place, flow=flow_m3h, most=most_m3h, hour=greatest
        )
