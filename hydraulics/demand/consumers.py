"""The day of a plant, a public building, a farm or a building site."""

from __future__ import annotations

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.inputs.features import Consumer
from hydraulics.inputs.norms import Norms, Row
from hydraulics.inputs.notation import HOURS
from hydraulics.site.town import Town

_SHIFT_HOURS = 8
_USUAL_PATTERNS = {"public": "daytime", "farm": "cattle"}


def kind_of(consumer: Consumer, norms: Norms) -> str:
    if consumer.kind or consumer.use:
        return consumer.kind or str(_norm(consumer, norms)["kind"])
    return "plant" if consumer.workers or consumer.shifts else "public"


def consumer_days_m3h(town: Town, consumer: Consumer) -> dict[str, Floats]:
    """By purpose; its residents are left out."""
    kind, norm = kind_of(consumer, town.norms), _norm(consumer, town.norms)
    unit_l = consumer.norm_l or norm.get("litres") or 0
    by_norm_m3 = (consumer.units or 0) * unit_l / 1000
    daily_m3 = by_norm_m3 if consumer.daily_m3 is None else consumer.daily_m3
    days = _by_shifts(town, consumer, 0.0 if kind in _USUAL_PATTERNS else daily_m3, kind)
    if kind in _USUAL_PATTERNS:
        name = norm.get("pattern") or _USUAL_PATTERNS[kind]
        percent = np.array(town.norms["building_patterns"].where(name=name)[0]["percent"])
        days[kind] = percent / 100 * daily_m3
    return days


def _norm(consumer: Consumer, norms: Norms) -> Row:
    return next(iter(norms["unit_norms"].where(use=consumer.use)), {})


def _by_shifts(town: Town, consumer: Consumer, process_m3: float, kind: str) -> dict[str, Floats]:
    settings, shifts = town.settings.demand, consumer.shifts or 1
    percents = {row["shop"]: np.array(row["percent"]) for row in town.norms["shift_patterns"].rows}
    hot_share = consumer.hot_share or 0
    cold_l = settings.site_worker_l if kind == "site" else settings.cold_shop_l
    worker_l = (1 - hot_share) * cold_l * percents["cold"] / 100
    worker_l += hot_share * settings.hot_shop_l * percents["hot"] / 100
    shower_l = settings.shower_l if consumer.shower_l is None else consumer.shower_l
    days = {purpose: np.zeros(HOURS) for purpose in ("process", "workers", "showers")}
    volumes_m3 = _shared(process_m3, consumer.first_shift_m3, shifts)
    workers = _shared(consumer.workers or 0, consumer.first_shift_workers, shifts)
    for shift in range(shifts):
        hours = settings.first_shift_hour + shift * _SHIFT_HOURS + np.arange(_SHIFT_HOURS)
        days["process"][hours % HOURS] += volumes_m3[shift] / _SHIFT_HOURS
        days["workers"][hours % HOURS] += workers[shift] * worker_l / 1000
        days["showers"][(hours[-1] + 1) % HOURS] += workers[shift] * shower_l / 1000
    return days


def _shared(total: float, first: float | None, shifts: int) -> list[float]:
    if first is None or shifts == 1:
        return [total / shifts] * shifts
    first = min(first, total)
    return [first, *[(total - first) / (shifts - 1)] * (shifts - 1)]
