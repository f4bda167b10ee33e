"""How many fires burn at once, and how much water they take."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.features import Consumer
from hydraulics.town import Town

_ONE_FIRE_UP_TO = 10_000
_ONE_EACH_UP_TO = 25_000
_LOW_RISE_STOREYS = 2


@dataclass(frozen=True)
class FireLoad:
    town_ls: tuple[float, ...]  # placed wherever they are worst
    plant: Consumer | None
    plant_ls: float


def fire_load(town: Town, storeys: int) -> FireLoad:
    row = town.norms["town_fires"].covering("population", town.population)
    each_ls = float(row["low_rise_ls" if storeys <= _LOW_RISE_STOREYS else "high_rise_ls"])
    fires = (each_ls,) * row["fires"]
    plant = max(town.layers.consumers, key=lambda consumer: consumer.fire_ls or 0, default=None)
    if plant is None or not plant.fire_ls:
        return FireLoad(fires, None, 0.0)
    if town.population <= _ONE_FIRE_UP_TO:
        if plant.fire_ls > each_ls:
            return FireLoad((), plant, plant.fire_ls)
        return FireLoad(fires, None, 0.0)
    if town.population <= _ONE_EACH_UP_TO:
        return FireLoad((each_ls,), plant, max(plant.fire_ls, each_ls))
    # In a larger town the greater need counts whole and the lesser by half.
    if plant.fire_ls > sum(fires):
        return FireLoad(tuple(flow / 2 for flow in fires), plant, plant.fire_ls)
    return FireLoad(fires, plant, plant.fire_ls / 2)
