"""How many fires burn at once, and how much water they take."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.demand.consumers import kind_of
from hydraulics.inputs.features import Consumer
from hydraulics.problems import Report
from hydraulics.site.town import Town

# The project guide, section 2.5.5.
ONE_FIRE_UP_TO_PEOPLE = 10_000
ONE_FIRE_EACH_UP_TO_PEOPLE = 25_000
_TWO_PLANT_FIRES_FROM_HA = 150

_LOW_RISE_STOREYS = 2  # the project guide, table 2.4
_WIDE_BUILDING_M = 60  # parts its tables 2.5 and 2.6

# A building site that gives no building: the course, section 7.1.
_SMALL_SITE_HA = 20
_SMALL_SITE_FIRE_LS = 10.0
_LARGE_SITE_FIRE_LS = 20.0


@dataclass(frozen=True)
class FireLoad:
    town_ls: tuple[float, ...]  # placed wherever they are worst
    plant: Consumer | None
    plant_ls: float  # of all its fires together
    one_fire_ls: float  # the greatest single fire


def fire_load(town: Town, storeys: int, report: Report) -> FireLoad:
    """The town's fires together with its worst plant's: the project guide, section 2.5.5."""
    row = town.norms["town_fires"].covering("population", town.population)
    town_fire_ls = float(row["low_rise_ls" if storeys <= _LOW_RISE_STOREYS else "high_rise_ls"])
    town_fires_ls = (town_fire_ls,) * row["fires"]
    needs = [(plant_fire_ls(town, one, report), one) for one in town.layers.consumers]
    greatest_ls = max([town_fire_ls, *(flow_ls for flow_ls, _ in needs)])
    one_at_plant_ls, plant = max(
        needs, key=lambda need: need[0] * fires_at(need[1]), default=(0.0, None)
    )

    def load(town_ls: tuple[float, ...], plant_ls: float) -> FireLoad:
        return FireLoad(town_ls, plant if plant_ls else None, plant_ls, greatest_ls)

    if plant is None or not one_at_plant_ls:
        return load(town_fires_ls, plant_ls=0.0)
    all_at_plant_ls = one_at_plant_ls * fires_at(plant)
    if town.population > ONE_FIRE_EACH_UP_TO_PEOPLE:
        # The greater need counts whole and the lesser by half.
        if all_at_plant_ls > sum(town_fires_ls):
            return load(tuple(flow_ls / 2 for flow_ls in town_fires_ls), all_at_plant_ls)
        return load(town_fires_ls, all_at_plant_ls / 2)
    if fires_at(plant) == 1 and town.population > ONE_FIRE_UP_TO_PEOPLE:
        # One in each, and the plant's no less than the town's (the note to table 2.4).
        return load((town_fire_ls,), max(one_at_plant_ls, town_fire_ls))
    # Either the plant burns or the town, whichever takes more.
    if one_at_plant_ls > town_fire_ls:
        return load((), all_at_plant_ls)
    return load((town_fire_ls,) * fires_at(plant), plant_ls=0.0)


def plant_fire_ls(town: Town, consumer: Consumer, report: Report) -> float:
    """One fire: typed, or by its largest building, or a building site's; else zero."""
    if consumer.fire_ls:
        return consumer.fire_ls
    if consumer.building_m3:
        return _building_fire_ls(town, consumer, consumer.building_m3, report)
    if kind_of(consumer, town.norms) != "site":
        return 0.0
    is_large = (consumer.site_ha or 0) > _SMALL_SITE_HA
    return _LARGE_SITE_FIRE_LS if is_large else _SMALL_SITE_FIRE_LS


def _building_fire_ls(town: Town, plant: Consumer, volume_m3: float, report: Report) -> float:
    """The project guide, tables 2.5 and 2.6. Beyond them, the greatest flow of its class."""
    rows = town.norms["plant_fires"].where(
        resistance=plant.fire_resistance or "i_iv", hazard=plant.fire_hazard or "high"
    )
    is_wide = (plant.building_width_m or 0) > _WIDE_BUILDING_M
    row = next((row for row in rows if row["wide"] == is_wide), rows[0])
    if row["wide"] == is_wide:
        for thousands_m3, flow_ls in row["flows_ls"]:
            if volume_m3 <= 1000 * thousands_m3:
                return float(flow_ls)
    _, greatest_ls = row["flows_ls"][-1]
    report.warn("beyond_fire_table", Consumer.LAYER, plant, flow_ls=greatest_ls)
    return float(greatest_ls)


def fires_at(plant: Consumer) -> int:
    return 2 if (plant.site_ha or 0) >= _TWO_PLANT_FIRES_FROM_HA else 1
