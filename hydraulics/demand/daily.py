"""The peak day, hour by hour, for every district and consumer."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hydraulics.features import Consumer
from hydraulics.problems import Place, Report
from hydraulics.terrain import Floats
from hydraulics.town import Town

HOURS = 24
M3H_PER_LS = 3.6

_FIRST_SHIFT_HOUR = 8
_SHIFT_HOURS = 8
_PUBLIC_HOURS = range(8, 24)
_WATERING_HOURS = 8


@dataclass(frozen=True, eq=False)
class Demand:
    """Rows are districts or consumers in the order of their layers; columns are hours, in m³/h."""

    districts_m3h: Floats
    residents_m3h: Floats  # of the consumers that have a population
    consumers_m3h: Floats  # their process, workers' and public demand

    @property
    def total_m3h(self) -> Floats:
        parts = self.districts_m3h, self.residents_m3h, self.consumers_m3h
        return np.asarray(np.concatenate(parts).sum(axis=0))


def daily_demand(town: Town, report: Report) -> Demand:
    settings = town.settings.demand
    consumers = town.layers.consumers
    district_people = np.array([housing.population for housing in town.housing], dtype=float)
    point_people = np.array([consumer.population or 0 for consumer in consumers], dtype=float)

    districts = _rows(
        [
            housing.population
            * _resident_day(
                town, housing.norm_l_day, housing.population, housing.district.label, report
            )
            for housing in town.housing
        ]
    )
    # Residents at points are pooled: a hundred grid cells are one town, not a hundred hamlets.
    one_resident = _resident_day(town, settings.norm_l_day, point_people.sum(), "", report)
    dry = Demand(
        districts,
        np.outer(point_people, one_resident),
        _rows([consumer_day_m3h(town, consumer) for consumer in consumers]),
    )
    watering = _watering_hours(dry.total_m3h) * settings.watering_l_day / 1000
    return Demand(
        dry.districts_m3h + np.outer(district_people, watering),
        dry.residents_m3h + np.outer(point_people, watering),
        dry.consumers_m3h,
    )


def consumer_day_m3h(town: Town, consumer: Consumer) -> Floats:
    day = np.zeros(HOURS)
    if not consumer.is_plant:
        day[_PUBLIC_HOURS] = (consumer.daily_m3 or 0) / len(_PUBLIC_HOURS)
        return day
    settings = town.settings.demand
    shifts = consumer.shifts or 1
    workers = (consumer.workers or 0) / shifts
    hot_workers = workers * (consumer.hot_share or 0)
    litres = {
        "hot": hot_workers * settings.hot_shop_l,
        "cold": (workers - hot_workers) * settings.cold_shop_l,
    }
    shift = np.zeros(HOURS)
    shift[:_SHIFT_HOURS] = (consumer.daily_m3 or 0) / shifts / _SHIFT_HOURS
    for row in town.norms["shift_patterns"].rows:
        shift[:_SHIFT_HOURS] += np.array(row["percent"]) / 100 * litres[row["shop"]] / 1000
    shift[_SHIFT_HOURS] = workers * settings.shower_l / 1000
    for number in range(shifts):
        day += np.roll(shift, _FIRST_SHIFT_HOUR + number * _SHIFT_HOURS)
    return day


def _resident_day(
    town: Town, norm_l_day: float, population: float, group: str, report: Report
) -> Floats:
    """One resident's m³ in each hour, by the first typical pattern as peaky as K = α·β."""
    settings = town.settings.demand
    beta = town.norms["population_factor"].interpolate("population", population, "beta")
    factor = round(settings.alpha * beta, 3)
    pattern = town.norms["hourly_patterns"].covering("factor", factor)
    if population and factor > pattern["factor"]:
        layer = "districts" if group else Consumer.LAYER
        report.warn("beyond_patterns", layer, Place(group), factor=factor, used=pattern["factor"])
    day_m3 = norm_l_day / 1000 * settings.day_factor * (1 + settings.unaccounted_share)
    return np.asarray(np.array(pattern["percent"]) / 100 * day_m3)


def _watering_hours(total_m3h: Floats) -> Floats:
    """Even shares in the hours of least demand."""
    shares = np.zeros(HOURS)
    shares[np.argsort(total_m3h.round(6), kind="stable")[:_WATERING_HOURS]] = 1 / _WATERING_HOURS
    return shares


def _rows(days: list[Floats]) -> Floats:
    return np.array(days, dtype=float).reshape(-1, HOURS)
