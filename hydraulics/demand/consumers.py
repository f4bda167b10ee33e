"""The day of a plant, a public building, a farm or a building site."""

from __future__ import annotations

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.inputs.features import Consumer
from hydraulics.inputs.norms import Norms, Row
from hydraulics.inputs.notation import HOURS
from hydraulics.site.town import Town

_SHIFT_HOURS = 8
# Kinds that draw by a pattern of the whole day; the others work in shifts.
_USUAL_PATTERNS = {"public": "daytime", "farm": "cattle"}


def kind_of(consumer: Consumer, norms: Norms) -> str:
    """As typed, or that of its use; with neither, whatever has staff is a plant."""
    if consumer.kind:
        return consumer.kind
    if consumer.use:
        return str(_unit_norm(consumer, norms)["kind"])
    return "plant" if consumer.workers or consumer.shifts else "public"


def consumer_days_m3h(town: Town, consumer: Consumer) -> dict[str, Floats]:
    """By purpose; its residents are left out."""
    kind = kind_of(consumer, town.norms)
    daily_m3 = _daily_m3(consumer, town.norms)
    if kind not in _USUAL_PATTERNS:
        return _by_shifts(town, consumer, process_m3=daily_m3)
    name = _unit_norm(consumer, town.norms).get("pattern") or _USUAL_PATTERNS[kind]
    percent = np.array(town.norms["building_patterns"].where(name=name)[0]["percent"])
    return _by_shifts(town, consumer, process_m3=0.0) | {kind: percent / 100 * daily_m3}


def _unit_norm(consumer: Consumer, norms: Norms) -> Row:
    """Empty where the consumer names no use."""
    rows = norms["unit_norms"].where(use=consumer.use)
    return rows[0] if rows else {}


def _daily_m3(consumer: Consumer, norms: Norms) -> float:
    """Typed, or Q = q·M/1000: the project guide, formula 2.6."""
    if consumer.daily_m3 is not None:
        return consumer.daily_m3
    unit_l = consumer.norm_l or _unit_norm(consumer, norms).get("litres") or 0
    return (consumer.units or 0) * unit_l / 1000


def _by_shifts(town: Town, consumer: Consumer, process_m3: float) -> dict[str, Floats]:
    """Process water, the workers' own and their showers: the project guide, formulas 2.7–2.9.

    Process water is even through a shift, and showers follow it (section 2.6).
    """
    settings = town.settings.demand
    shifts = consumer.shifts or 1
    volumes_m3 = _shared_among_shifts(process_m3, consumer.first_shift_m3, shifts)
    workers = _shared_among_shifts(consumer.workers or 0, consumer.first_shift_workers, shifts)
    worker_l = _worker_hourly_l(town, consumer)
    shower_l = settings.shower_l if consumer.shower_l is None else consumer.shower_l
    days = {purpose: np.zeros(HOURS) for purpose in ("process", "workers", "showers")}
    for shift in range(shifts):
        start = settings.first_shift_hour + shift * _SHIFT_HOURS
        hours = (start + np.arange(_SHIFT_HOURS)) % HOURS
        hour_after = (start + _SHIFT_HOURS) % HOURS
        days["process"][hours] += volumes_m3[shift] / _SHIFT_HOURS
        days["workers"][hours] += workers[shift] * worker_l / 1000
        days["showers"][hour_after] += workers[shift] * shower_l / 1000
    return days


def _worker_hourly_l(town: Town, consumer: Consumer) -> Floats:
    """What the mean worker of the cold and hot shops takes in each hour of a shift."""
    settings = town.settings.demand
    percents = {row["shop"]: np.array(row["percent"]) for row in town.norms["shift_patterns"].rows}
    hot_share = consumer.hot_share or 0
    is_site = kind_of(consumer, town.norms) == "site"
    cold_norm_l = settings.site_worker_l if is_site else settings.cold_shop_l
    cold_l = (1 - hot_share) * cold_norm_l * percents["cold"] / 100
    hot_l = hot_share * settings.hot_shop_l * percents["hot"] / 100
    return np.asarray(cold_l + hot_l)


def _shared_among_shifts(total: float, first: float | None, shifts: int) -> list[float]:
    """Equally, but for what is typed for the first shift."""
    if first is None or shifts == 1:
        return [total / shifts] * shifts
    first = min(first, total)
    later_shifts = shifts - 1
    return [first] + [(total - first) / later_shifts] * later_shifts
