"""The day's demand of every district and consumer, by purpose and by hour."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.demand.consumers import consumer_days_m3h
from hydraulics.demand.residents import Residents, district_residents, pooled_residents
from hydraulics.inputs.features import Consumer, District
from hydraulics.inputs.norms import Row
from hydraulics.inputs.notation import HOURS, read_hours
from hydraulics.problems import Place, Report
from hydraulics.site.town import M2_PER_HA, Housing, Town

_WATERING_HOURS = 8  # the quietest of the day, unless they are typed
_WATERING_ON_A_MEAN_DAY = 0.5  # of the peak day's


@dataclass(frozen=True, eq=False)
class Use:
    """What one district or consumer takes for one purpose."""

    owner: District | Consumer
    purpose: str
    hourly_m3h: Floats  # on the peak day
    mean_share: float = 1.0  # the mean day over the peak day
    least_share: float = 1.0  # the least day over the peak day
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


@dataclass(frozen=True, eq=False)
class _Pattern:
    """A typical day of residents: a column of the project guide's table 2.10."""

    hour_factor: float
    shares: Floats  # of the day, by hour


def daily_demand(town: Town, report: Report) -> Demand:
    uses = [*_district_uses(town, report), *_consumer_uses(town, report)]
    # Watering comes last, because it takes the hours that the others leave quiet.
    uses += _watering_uses(town, others_m3h=Demand(tuple(uses)).total_m3h)
    return Demand(tuple(use for use in uses if use.hourly_m3h.any()))


def _district_uses(town: Town, report: Report) -> Iterator[Use]:
    for housing in town.housing:
        district, residents = housing.district, district_residents(town, housing)
        pattern = _typical_pattern(town, residents, report)
        yield from _residents_uses(town, district, residents, pattern)


def _consumer_uses(town: Town, report: Report) -> Iterator[Use]:
    pooled = pooled_residents(town)
    pattern = _typical_pattern(town, pooled, report)
    for consumer in town.layers.consumers:
        own = replace(pooled, population=consumer.population or 0)
        yield from _residents_uses(town, consumer, own, pattern)
        for purpose, hourly_m3h in consumer_days_m3h(town, consumer).items():
            yield Use(consumer, purpose, hourly_m3h)


def pattern_row(town: Town, residents: Residents) -> Row:
    """The first typical day that is as peaky as their hour factor."""
    return town.norms["hourly_patterns"].covering("factor", round(residents.hour_factor, 3))


def _typical_pattern(town: Town, residents: Residents, report: Report) -> _Pattern:
    factor, district = round(residents.hour_factor, 3), residents.district
    row = pattern_row(town, residents)
    if residents.population and factor > row["factor"]:
        layer, place = (District.LAYER, district) if district else (Consumer.LAYER, Place(""))
        report.warn("beyond_patterns", layer, place, factor=factor, used=row["factor"])
    return _Pattern(row["factor"], np.array(row["percent"]) / 100)


def _residents_uses(
    town: Town, owner: District | Consumer, residents: Residents, pattern: _Pattern
) -> Iterator[Use]:
    """Their own, and the unaccounted share: the project guide, section 2.5.3."""
    settings = town.settings.demand
    for purpose, part in (("residents", 1.0), ("unaccounted", settings.unaccounted_share)):
        yield Use(
            owner,
            purpose,
            hourly_m3h=pattern.shares * residents.mean_m3 * residents.day_factor * part,
            mean_share=1 / residents.day_factor,
            least_share=residents.least_day_factor / residents.day_factor,
            hour_factor=pattern.hour_factor,
        )


def _watering_uses(town: Town, others_m3h: Floats) -> Iterator[Use]:
    settings = town.settings.demand
    usual_shares = _watering_shares(settings.watering_hours, others_m3h)

    def watering(owner: District | Consumer, hourly_m3h: Floats) -> Use:
        return Use(
            owner, "watering", hourly_m3h, mean_share=_WATERING_ON_A_MEAN_DAY, least_share=0.0
        )

    for housing in town.housing:
        own_hours = housing.district.watering_hours
        shares = _watering_shares(own_hours, others_m3h) if own_hours else usual_shares
        yield watering(housing.district, shares * _district_watering_m3(town, housing))
    for consumer in town.layers.consumers:
        day_m3 = _watering_by_head_m3(consumer.population or 0, settings.watering_l_day)
        yield watering(consumer, usual_shares * day_m3)


def _district_watering_m3(town: Town, housing: Housing) -> float:
    """By area (the project guide, formula 2.4) where the district gives one, else by head."""
    settings, district = town.settings.demand, housing.district
    if district.green_ha is None and district.paved_ha is None:
        typed_l = district.watering_l_day
        norm_l_day = settings.watering_l_day if typed_l is None else typed_l
        return _watering_by_head_m3(housing.population, norm_l_day)
    green = (district.green_ha or 0) * settings.green_l_m2
    paved = (district.paved_ha or 0) * settings.paved_l_m2
    return (green + paved) * (district.waterings or 1) * M2_PER_HA / 1000


def _watering_by_head_m3(population: float, norm_l_day: float) -> float:
    """The project guide, formula 2.5."""
    return population * norm_l_day / 1000


def _watering_shares(typed_hours: str, others_m3h: Floats) -> Floats:
    """Of the day's watering, by hour."""
    # Rounded, so that of equal hours the earlier is taken on every machine.
    quietest = np.argsort(others_m3h.round(6), kind="stable")[:_WATERING_HOURS]
    hours = read_hours(typed_hours) if typed_hours else list(quietest)
    return np.where(np.isin(np.arange(HOURS), hours), 1 / len(hours), 0.0)
