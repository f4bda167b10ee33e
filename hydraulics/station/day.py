"""The network's day together with the pumps that keep it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from hydraulics.inputs.features import WaterNode
from hydraulics.station.design import Station
from hydraulics.station.plant import Plant
from hydraulics.water.day import Day
from hydraulics.water.design import WaterDesign


@dataclass(frozen=True, eq=False)
class PumpedDay:
    day: Day
    plants: tuple[Plant, ...]  # the main source's first

    def pumps(self, hour: int) -> int:
        """At work in all the stations."""
        return sum(point.pumps for plant in self.plants if (point := plant.hourly_points[hour]))


def pumped_day(water: WaterDesign, stations: Iterable[Station]) -> PumpedDay | None:
    """None where a station has no pumps that can keep it; a problem then says so."""
    plants = [one.plant for one in stations if one.brief.layer == WaterNode.LAYER]
    able = tuple(plant for plant in plants if plant and plant.weak_hour is None)
    if water.day is None or len(able) < len(plants):
        return None
    return PumpedDay(water.day, able)
