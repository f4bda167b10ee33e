"""The day's demand of every district and consumer, by purpose and by hour."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.demand.consumers import consumer_days_m3h
from hydraulics.inputs.features import Consumer, District
from hydraulics.inputs.notation import HOURS, read_hours
from hydraulics.problems import Place, Report
from hydraulics.site.town import M2_PER_HA, Housing, Town

_WATERING_HOURS = 8
_WATERING_ON_A_MEAN_DAY = 0.5


@dataclass(frozen=True, eq=False)
class Use:
    owner: District | Consumer
    purpose: str
    hourly_m3h: Floats  # on the peak day
    mean_share: float = 1.0  # the mean day over the peak day
    least_share: float = 1.0
    hour_factor: float | None = None  # of the typical pattern that residents follow

    @property
    def peak_day_m3(self) -> float:
        return float(self.hourly_m3h.sum())


@dataclass(frozen=True, eq=False)
class Demand:
    uses: tuple[Use, ...]

    @cached_property
    def _by_owner(self) -> dict[tuple[str, int], Floats]:
        days: dict[tuple[str, int], Floats] = {}
        for use in self.uses:
            days[use.owner.key] = days.get(use.owner.key, 0) + use.hourly_m3h
        return days

    def day_m3h(self, owner: District | Consumer) -> Floats:
        return self._by_owner.get(owner.key, np.zeros(HOURS))

    @property
    def total_m3h(self) -> Floats:
        return sum((use.hourly_m3h for use in self.uses), np.zeros(HOURS))


def daily_demand(town: Town, report: Report) -> Demand:
    settings, uses = town.settings.demand, list[Use]()
    for housing in town.housing:
        district = housing.district
        pattern = _pattern(town, housing.population, district, report)
        mean_m3 = housing.population * housing.norm_l_day / 1000
        uses += _residents(town, district, mean_m3, district.day_factor, pattern)
    # Residents at points are pooled: a hundred grid cells are one town, not a hundred hamlets.
    consumers = town.layers.consumers
    pattern = _pattern(town, sum(one.population or 0 for one in consumers), None, report)
    for consumer in consumers:
        mean_m3 = (consumer.population or 0) * settings.norm_l_day / 1000
        uses += _residents(town, consumer, mean_m3, None, pattern)
        uses += [Use(consumer, *day) for day in consumer_days_m3h(town, consumer).items()]

    shares = _watering_shares(settings.watering_hours, Demand(tuple(uses)).total_m3h)
    watered: list[tuple[District | Consumer, float]] = [
        *((housing.district, _watering_m3(town, housing)) for housing in town.housing),
        *((one, (one.population or 0) * settings.watering_l_day / 1000) for one in consumers),
    ]
    uses += [
        Use(owner, "watering", shares * day_m3, _WATERING_ON_A_MEAN_DAY, 0.0)
        for owner, day_m3 in watered
    ]
    return Demand(tuple(use for use in uses if use.hourly_m3h.any()))


def _pattern(
    town: Town, population: float, district: District | None, report: Report
) -> tuple[float, Floats]:
    """The first typical pattern as peaky as K = α·β: its own factor, and the hours' shares."""
    beta = town.norms["population_factor"].interpolate("population", population, "beta")
    alpha = (district and district.alpha) or town.settings.demand.alpha
    factor = (district and district.hour_factor) or round(alpha * beta, 3)
    row = town.norms["hourly_patterns"].covering("factor", factor)
    if population and factor > row["factor"]:
        layer, place = (District.LAYER, district) if district else (Consumer.LAYER, Place(""))
        report.warn("beyond_patterns", layer, place, factor=factor, used=row["factor"])
    return row["factor"], np.array(row["percent"]) / 100


def _residents(
    town: Town,
    owner: District | Consumer,
    mean_m3: float,
    day_factor: float | None,
    pattern: tuple[float, Floats],
) -> Iterator[Use]:
    settings, (hour_factor, shares) = town.settings.demand, pattern
    factor = day_factor or settings.day_factor
    for purpose, part in (("residents", 1.0), ("unaccounted", settings.unaccounted_share)):
        hourly_m3h = shares * mean_m3 * factor * part
        least = settings.least_day_factor / factor
        yield Use(owner, purpose, hourly_m3h, 1 / factor, least, hour_factor)


def _watering_m3(town: Town, housing: Housing) -> float:
    """By area where the district gives one, else by head."""
    settings, district = town.settings.demand, housing.district
    if district.green_ha is None and district.paved_ha is None:
        typed_l = district.watering_l_day
        return housing.population * (settings.watering_l_day if typed_l is None else typed_l) / 1000
    green_l = (district.green_ha or 0) * settings.green_l_m2
    return (green_l + (district.paved_ha or 0) * settings.paved_l_m2) * M2_PER_HA / 1000


def _watering_shares(typed: str, total_m3h: Floats) -> Floats:
    quietest = np.argsort(total_m3h.round(6), kind="stable")[:_WATERING_HOURS]
    hours = read_hours(typed) if typed else list(quietest)
    return np.asarray(np.isin(np.arange(HOURS), hours) / len(hours))
