"""How many fires burn at once, and how much water they take."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.demand.consumers import kind_of
from hydraulics.inputs.features import Consumer
from hydraulics.problems import Report
from hydraulics.site.town import Town

_ONE_FIRE_UP_TO = 10_000
_ONE_EACH_UP_TO = 25_000
_LOW_RISE_STOREYS = 2
_TWO_PLANT_FIRES_FROM_HA = 150
_WIDE_BUILDING_M = 60
_SMALL_SITE_HA = 20
_SITE_FIRES_LS = 10.0, 20.0


@dataclass(frozen=True)
class FireLoad:
    town_ls: tuple[float, ...]  # placed wherever they are worst
    plant: Consumer | None
    plant_ls: float
    one_fire_ls: float  # the greatest single fire


def fire_load(town: Town, storeys: int, report: Report) -> FireLoad:
    row = town.norms["town_fires"].covering("population", town.population)
    each_ls = float(row["low_rise_ls" if storeys <= _LOW_RISE_STOREYS else "high_rise_ls"])
    fires = (each_ls,) * row["fires"]
    needs = [(plant_fire_ls(town, one, report), one) for one in town.layers.consumers]
    one_ls, plant = max(needs, key=lambda need: need[0] * _fires_at(need[1]), default=(0.0, None))
    greatest_ls = max([each_ls, *(flow_ls for flow_ls, _ in needs)])
    if plant is None or not one_ls:
        return FireLoad(fires, None, 0.0, greatest_ls)
    plant_ls = one_ls * _fires_at(plant)
    if town.population > _ONE_EACH_UP_TO:  # the greater need counts whole and the lesser by half
        if plant_ls > sum(fires):
            return FireLoad(tuple(flow / 2 for flow in fires), plant, plant_ls, greatest_ls)
        return FireLoad(fires, plant, plant_ls / 2, greatest_ls)
    if _fires_at(plant) == 1 and town.population > _ONE_FIRE_UP_TO:
        return FireLoad((each_ls,), plant, max(one_ls, each_ls), greatest_ls)
    if one_ls > each_ls:
        return FireLoad((), plant, plant_ls, greatest_ls)
    return FireLoad((each_ls,) * _fires_at(plant), None, 0.0, greatest_ls)


def plant_fire_ls(town: Town, consumer: Consumer, report: Report) -> float:
    """Typed, or from its largest building; zero where neither is given."""
    if consumer.fire_ls:
        return consumer.fire_ls
    if not consumer.building_m3:
        is_site = kind_of(consumer, town.norms) == "site"
        return _SITE_FIRES_LS[(consumer.site_ha or 0) > _SMALL_SITE_HA] if is_site else 0.0
    resistance = consumer.fire_resistance or "i_iv"
    is_wide = (consumer.building_width_m or 0) > _WIDE_BUILDING_M
    table = town.norms["plant_fires"]
    kind = {"resistance": resistance, "hazard": consumer.fire_hazard or "high"}
    row = (table.where(wide=is_wide, **kind) or table.where(**kind))[0]
    fitting = [flow for limit, flow in row["flows_ls"] if consumer.building_m3 <= 1000 * limit]
    if not fitting or row["wide"] != is_wide:
        fitting = [row["flows_ls"][-1][1]]
        report.warn("beyond_fire_table", Consumer.LAYER, consumer, flow_ls=fitting[0])
    return float(fitting[0])


def _fires_at(plant: Consumer) -> int:
    return 1 + ((plant.site_ha or 0) >= _TWO_PLANT_FIRES_FROM_HA)
