"""Tables of the day's demand."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from dxf_export.tables.table import (
    Cell,
    Figure,
    Table,
    figure_or_blank,
    figures,
    hour_span,
    titled_table,
)
from hydraulics.arrays import Floats
from hydraulics.demand.balance import DayBalance
from hydraulics.demand.consumers import shifts_of
from hydraulics.demand.daily import Use
from hydraulics.demand.residents import Residents, all_residents
from hydraulics.inputs.features import Consumer, District
from hydraulics.inputs.notation import HOURS
from hydraulics.site.town import Town
from styles.wording import Wording

_MOST_USE_COLUMNS = 16
_MOST_BALANCE_ROWS = 40
_HOUR_COLUMN_MM = 18
_WIDEST_USE_COLUMN_MM = 40


def residents_name(residents: Residents, say: Wording) -> str:
    return say.label(residents.district.label) if residents.district else say("purpose.pooled")


def residents_table(town: Town, say: Wording) -> Table:
    rows: list[list[Cell]] = [
        [
            residents_name(group, say),
            *figures(group.population, group.norm_l_day, decimals=0),
            *figures(group.mean_m3, group.day_factor, group.peak_m3),
            *figures(group.least_day_factor, group.least_m3),
        ]
        for group in all_residents(town)
    ]
    widths = 40, 20, 20, 23, 15, 24, 15, 23
    return titled_table("residents", say, widths=widths, rows=rows, left_aligned=[0])


def extreme_hours_table(town: Town, say: Wording) -> Table:
    """The residents' hours in the regimes of the course, section 3.7."""
    rows: list[list[Cell]] = [
        [
            residents_name(group, say),
            *figures(group.hour_factor, group.least_hour_factor, decimals=3),
            *figures(group.peak_hour_m3h, group.peak_m3 / HOURS),
            Figure(group.least_hour_factor * group.peak_m3 / HOURS),
            *figures(group.mean_m3 / HOURS, group.least_hour_m3h),
        ]
        for group in all_residents(town)
    ]
    widths = 35, 15, 15, 24, 24, 24, 24, 24
    return titled_table("extreme_hours", say, widths=widths, rows=rows, left_aligned=[0])


def shift_table(town: Town, say: Wording) -> Table:
    """The project guide's table 6.3."""
    rows: list[list[Cell]] = [
        [
            say.label(consumer.label),
            *figures(number, shift.cold_workers, shift.hot_workers, decimals=0),
            Figure(shift.cold_m3 + shift.hot_m3),
            Figure(shift.showering, 0),
            *figures(shift.showers_m3, shift.process_m3, shift.total_m3),
        ]
        for consumer in town.layers.consumers
        for number, shift in enumerate(shifts_of(town, consumer), 1)
        if shift.total_m3
    ]
    widths = 40, 14, 22, 22, 22, 22, 20, 24, 20
    return titled_table("shifts", say, widths=widths, rows=rows, left_aligned=[0])


def consumer_table(town: Town, balance: DayBalance, say: Wording) -> Table:
    days_m3: dict[tuple[str, int], dict[str, float]] = {}
    for use in balance.demand.uses:
        days_m3.setdefault(use.owner.key, {})[use.purpose] = use.peak_day_m3
    rows = [
        _consumer_row(town, one, days_m3.get(one.key, {}), say) for one in town.layers.consumers
    ]
    widths = 45, 20, 18, 26, 24, 20, 24, 20
    return titled_table(
        "consumers", say, widths=widths, rows=[row for row in rows if row], left_aligned=[0]
    )


def _consumer_row(
    town: Town, consumer: Consumer, days_m3: Mapping[str, float], say: Wording
) -> list[Cell]:
    """`days_m3` is by purpose. The row is empty where only residents draw."""
    own_m3 = sum(days_m3.get(purpose, 0) for purpose in ("process", "public", "farm"))
    workers_m3, showers_m3 = days_m3.get("workers", 0), days_m3.get("showers", 0)
    if not (own_m3 or workers_m3 or showers_m3):
        return []
    units: list[Cell] = ["", ""]
    if consumer.day_units and consumer.daily_m3 is None:
        units = [*figures(consumer.day_units, 1000 * own_m3 / consumer.day_units, decimals=0)]
    staff: list[Cell] = ["", ""]
    if workers := consumer.day_workers:
        hot_workers = sum(shift.hot_workers for shift in shifts_of(town, consumer))
        staff = [*figures(workers, 100 * hot_workers / workers, decimals=0)]
    return [
        say.label(consumer.label),
        *units,
        Figure(own_m3),
        *staff,
        figure_or_blank(workers_m3),
        figure_or_blank(showers_m3),
    ]


def balance_table(balance: DayBalance, say: Wording) -> Table:
    """The mean, the peak and the least day of each use."""
    days_m3: dict[str, Floats] = {
        name: np.sum([_three_days_m3(use) for use in uses], axis=0)
        for name, uses in _grouped(balance, _MOST_BALANCE_ROWS, say).items()
    }
    if typed_m3 := _typed_at_nodes_m3h(balance).sum():
        days_m3[say("purpose.fixed")] = np.full(3, typed_m3)
    days_m3[say("table.total")] = sum(days_m3.values(), np.zeros(3))
    rows: list[list[Cell]] = [[name, *figures(*day, decimals=1)] for name, day in days_m3.items()]
    return titled_table("balance", say, widths=(86, 33, 33, 33), rows=rows, left_aligned=[0])


def _three_days_m3(use: Use) -> Floats:
    return np.asarray(use.peak_day_m3 * np.array([use.mean_share, 1, use.least_share]))


def hourly_table(balance: DayBalance, width_mm: float, say: Wording) -> Table:
    """Each use by the hour and, where there is a tank, how it fills and empties."""
    total, share, pumped, filling, emptying, held = say("table.hourly_columns").split("|")
    if balance.has_uses:
        columns = _use_columns(balance, say) | {total: balance.demand_m3h}
    else:
        columns = {say("table.hour_flow"): balance.demand_m3h}
    columns[share] = 100 * balance.demand_m3h / (balance.demand_m3h.sum() or 1.0)
    if balance.supply_m3h is not None:
        surplus_m3h = balance.supply_m3h - balance.demand_m3h
        balance_m3 = surplus_m3h.cumsum()
        columns[pumped] = balance.supply_m3h
        if not balance.has_uses:  # a station's steps are chosen in per cent of the day
            columns[say("table.pumped_share")] = 100 * balance.supply_m3h / balance.demand_m3h.sum()
        columns[filling] = surplus_m3h.clip(0)
        columns[emptying] = (-surplus_m3h).clip(0)
        columns[held] = balance_m3 - balance_m3.min()
    rows: list[list[Cell]] = [
        [hour_span(hour), *(figure_or_blank(day[hour]) for day in columns.values())]
        for hour in range(HOURS)
    ]
    sums = (Figure(float(day.sum())) if name != held else "" for name, day in columns.items())
    rows.append([say("table.total"), *sums])
    column_mm = min(_WIDEST_USE_COLUMN_MM, (width_mm - _HOUR_COLUMN_MM) / len(columns))
    widths = [_HOUR_COLUMN_MM, *[column_mm] * len(columns)]
    return Table(say("table.hourly"), [say("heads.hour"), *columns], widths, rows)


def _use_columns(balance: DayBalance, say: Wording) -> dict[str, Floats]:
    columns: dict[str, Floats] = {
        name: np.sum([use.hourly_m3h for use in uses], axis=0)
        for name, uses in _grouped(balance, _MOST_USE_COLUMNS, say).items()
    }
    typed_m3h = _typed_at_nodes_m3h(balance)
    if typed_m3h.any():
        columns[say("purpose.fixed")] = typed_m3h
    return columns


def _typed_at_nodes_m3h(balance: DayBalance) -> Floats:
    return np.asarray((balance.demand_m3h - balance.demand.total_m3h).round(6))


def _grouped(balance: DayBalance, most: int, say: Wording) -> dict[str, list[Use]]:
    """By owner and purpose; or, where that gives too many, by owner, or by purpose."""

    def owner(use: Use) -> str:
        if use.owner.name:
            return use.owner.name
        if isinstance(use.owner, Consumer) and use.owner.population:
            return say("purpose.pooled")
        return say(f"subject.{use.owner.LAYER}", name=use.owner.label)

    def purpose(use: Use) -> str:
        return say(f"purpose.{use.purpose}")

    namings: tuple[Callable[[Use], str], ...] = (
        lambda use: f"{owner(use)}: {purpose(use)}",
        owner,
        lambda use: purpose(use).capitalize(),
    )
    districts_first = sorted(
        balance.demand.uses, key=lambda use: (use.owner.LAYER != District.LAYER, use.owner.fid)
    )
    for naming in namings:
        groups: dict[str, list[Use]] = {}
        for use in districts_first:
            groups.setdefault(naming(use), []).append(use)
        if len(groups) <= most:
            break
    return groups
