"""The day of a plant, a public building, a farm or a building site."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.inputs.features import Consumer
from hydraulics.inputs.norms import Norms, Row
from hydraulics.inputs.notation import HOURS
from hydraulics.site.town import Town

_SHIFT_HOURS = 8
# Kinds that draw by a pattern of the whole day; the others work in shifts.
_USUAL_PATTERNS = {"public": "daytime", "farm": "cattle"}


@dataclass(frozen=True)
class Shift:
    """A line of the project guide's table 6.3."""

    cold_workers: float
    hot_workers: float
    cold_l: float  # for each of them, outside the hot shops
    cold_m3: float
    hot_m3: float
    showering: float  # workers
    showers_m3: float
    process_m3: float

    @property
    def total_m3(self) -> float:
        return self.cold_m3 + self.hot_m3 + self.showers_m3 + self.process_m3


def kind_of(consumer: Consumer, norms: Norms) -> str:
    """As typed, or that of its use; with neither, whatever has staff is a plant."""
    if consumer.kind:
        return consumer.kind
    if consumer.use:
        return str(_unit_norm(consumer, norms)["kind"])
    return "plant" if consumer.workers or consumer.shifts or consumer.by_shift else "public"


def consumer_days_m3h(town: Town, consumer: Consumer) -> dict[str, Floats]:
    """By purpose; its residents are left out."""
    kind = kind_of(consumer, town.norms)
    days_m3h = _by_shifts(town, shifts_of(town, consumer))
    if kind not in _USUAL_PATTERNS:
        return days_m3h
    name = _unit_norm(consumer, town.norms).get("pattern") or _USUAL_PATTERNS[kind]
    percent = np.array(town.norms["building_patterns"].where(name=name)[0]["percent"])
    return days_m3h | {kind: percent / 100 * _daily_m3(consumer, town.norms)}


def _unit_norm(consumer: Consumer, norms: Norms) -> Row:
    """Empty where the consumer names no use."""
    rows = norms["unit_norms"].where(use=consumer.use)
    return rows[0] if rows else {}


def _daily_m3(consumer: Consumer, norms: Norms) -> float:
    """Typed, or Q = q·M/1000: the project guide, formula 2.6."""
    if consumer.daily_m3 is not None:
        return consumer.daily_m3
    return consumer.day_units * _unit_l(consumer, norms) / 1000


def _unit_l(consumer: Consumer, norms: Norms) -> float:
    return consumer.norm_l or _unit_norm(consumer, norms).get("litres") or 0


def shifts_of(town: Town, consumer: Consumer) -> list[Shift]:
    """Process water, the workers' own and their showers: the project guide, formulas 2.7–2.9.

    Only some may shower, and by two norms: the practical works, formula 1.18.
    """
    settings = town.settings.demand
    is_site = kind_of(consumer, town.norms) == "site"
    cold_l = settings.site_worker_l if is_site else settings.cold_shop_l
    cold_shower_l = _typed_or(consumer.shower_l, settings.shower_l)
    hot_shower_l = _typed_or(consumer.hot_shower_l, cold_shower_l)
    cold_share = _typed_or(consumer.shower_share, 1.0)
    hot_share = _typed_or(consumer.hot_shower_share, cold_share)
    volumes_m3 = _process_m3(consumer, town.norms)
    return [
        Shift(
            cold_workers=cold,
            hot_workers=hot,
            cold_l=cold_l,
            cold_m3=cold * cold_l / 1000,
            hot_m3=hot * settings.hot_shop_l / 1000,
            showering=cold * cold_share + hot * hot_share,
            showers_m3=(cold * cold_share * cold_shower_l + hot * hot_share * hot_shower_l) / 1000,
            process_m3=process_m3,
        )
        for (cold, hot), process_m3 in zip(_staff(consumer), volumes_m3, strict=False)
    ]


def _typed_or(typed: float | None, usual: float) -> float:
    return usual if typed is None else typed


def _staff(consumer: Consumer) -> list[tuple[float, float]]:
    """Each shift's workers in the cold shops, and in the hot ones."""
    workers = consumer.by_shift.get("shift_workers") or _shared_among_shifts(
        consumer.workers or 0, consumer.first_shift_workers, consumer.shift_count
    )
    by_share = [staff * (consumer.hot_share or 0) for staff in workers]
    hot_workers = consumer.by_shift.get("shift_hot_workers", by_share)
    return [(staff - hot, hot) for staff, hot in zip(workers, hot_workers, strict=False)]


def _process_m3(consumer: Consumer, norms: Norms) -> list[float]:
    """By shift. A kind that draws by a pattern of the whole day has none."""
    if kind_of(consumer, norms) in _USUAL_PATTERNS:
        return [0.0] * consumer.shift_count
    if outputs := consumer.by_shift.get("shift_units"):
        return [units * _unit_l(consumer, norms) / 1000 for units in outputs]
    daily_m3 = _daily_m3(consumer, norms)
    return _shared_among_shifts(daily_m3, consumer.first_shift_m3, consumer.shift_count)


def _by_shifts(town: Town, shifts: list[Shift]) -> dict[str, Floats]:
    """Process water is even through a shift, and showers follow it: the project guide, 2.6."""
    rows = town.norms["shift_patterns"].rows
    shares = {row["shop"]: np.array(row["percent"]) / 100 for row in rows}
    days = {purpose: np.zeros(HOURS) for purpose in ("process", "workers", "showers")}
    for number, shift in enumerate(shifts):
        start = town.settings.demand.first_shift_hour + number * _SHIFT_HOURS
        hours = (start + np.arange(_SHIFT_HOURS)) % HOURS
        hour_after = (start + _SHIFT_HOURS) % HOURS
        days["process"][hours] += shift.process_m3 / _SHIFT_HOURS
        days["workers"][hours] += shift.cold_m3 * shares["cold"] + shift.hot_m3 * shares["hot"]
        days["showers"][hour_after] += shift.showers_m3
    return days


def _shared_among_shifts(total: float, first: float | None, shifts: int) -> list[float]:
    """Equally, but for what is typed for the first shift."""
    if first is None or shifts == 1:
        return [total / shifts] * shifts
    first = min(first, total)
    later_shifts = shifts - 1
    return [first] + [(total - first) / later_shifts] * later_shifts
