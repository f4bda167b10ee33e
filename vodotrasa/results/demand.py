"""The day's demand in `results.json`. Every key here is a promise: add keys, never change one."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from hydraulics.demand.balance import DayBalance
from hydraulics.demand.consumers import shifts_of
from hydraulics.demand.daily import Use
from hydraulics.demand.residents import Residents, all_residents
from hydraulics.demand.unpiped import Unpiped
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.site.town import Town

Json = dict[str, Any]


def demand_results(town: Town, balance: DayBalance) -> Json:
    return {
        "hourly_m3h": balance.demand_m3h.tolist(),
        "design_hour": balance.design_hour,
        "uses": [_use(use) for use in balance.demand.uses],
        "residents": [_residents(group) for group in all_residents(town)],
        "shifts": [
            {"feature": consumer.label, "shift": number, **asdict(shift)}
            for consumer in town.layers.consumers
            for number, shift in enumerate(shifts_of(town, consumer), 1)
            if shift.total_m3
        ],
    }


def unpiped_results(town: Town, unpiped: Unpiped) -> Json:
    """The keys of a network's `water`, empty where they need pipes or ground."""
    tank, reservoirs, schedule = unpiped.tank, unpiped.reservoirs, unpiped.schedule
    volumes = "volume_m3", "regulating_m3", "fire_reserve_m3"
    tank_sizes = *volumes, "diameter_m", "water_depth_m", "fire_depth_m"
    plan = "length_m", "width_m", "capacity_m3", "diameter_m"
    reservoir_sizes = *volumes, "own_needs_m3", "count", *plan
    by_name = "stations", "rings", "regimes", "shut_sections", "mains", "sizes"
    of_detailing = "laying", "wells", "parts"
    return {
        "mode": "design",
        "scheme": "no_pipes",
        "daily_m3": unpiped.balance.demand_m3h.sum(),
        "fire_ls": float(unpiped.fires_ls),
        "demand": demand_results(town, unpiped.balance) | {"districts": _districts(town, unpiped)},
        "schedule": {"supply_m3h": schedule.supply_m3h.tolist(), "pumps": schedule.running},
        "tower": dict.fromkeys(("node", "height_m", "needed_height_m"))
        | {name: float(getattr(tank, name)) for name in tank_sizes},
        "reservoirs": {name: getattr(reservoirs, name) for name in reservoir_sizes},
        "day": [],
        "vessel": None,
        "zoning": None,
        **{key: {} for key in (*by_name, *of_detailing)},
    }


def _districts(town: Town, unpiped: Unpiped) -> list[Json]:
    demand, hour = unpiped.balance.demand, unpiped.balance.design_hour
    return [
        {
            "name": housing.district.label,
            "population": float(housing.population),
            "peak_ls": demand.day_m3h(housing.district)[hour] / M3H_PER_LS,
            "specific_ls_km": None,
            "reduced_lengths_m": {},
        }
        for housing in town.housing
    ]


def _use(use: Use) -> Json:
    return {
        "layer": use.owner.LAYER,
        "feature": use.owner.label,
        "purpose": use.purpose,
        "hour_factor": use.hour_factor,
        "mean_day_m3": use.peak_day_m3 * use.mean_share,
        "peak_day_m3": use.peak_day_m3,
        "least_day_m3": use.peak_day_m3 * use.least_share,
        "hourly_m3h": use.hourly_m3h.tolist(),
    }


def _residents(group: Residents) -> Json:
    return {
        "district": group.district.label if group.district else None,
        "hour_factor": group.hour_factor,
        "least_hour_factor": group.least_hour_factor,
        "peak_hour_m3h": group.peak_hour_m3h,
        "least_hour_m3h": group.least_hour_m3h,
    }
