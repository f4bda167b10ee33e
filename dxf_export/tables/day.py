"""The table and the chart of the 24-hour run."""

from __future__ import annotations

from collections.abc import Iterable

from dxf_export.tables.table import Cell, Chart, Figure, Series, Table, figures, hour_span
from hydraulics.inputs.notation import HOURS
from hydraulics.station.day import PumpedDay
from hydraulics.water.design import WaterDesign
from styles.wording import Wording

_TABLE_MM = 185
_ROW_MM = 6
_UNDER_SPEED = 1.5  # headroom that keeps the line of heads below that of speeds


def day_table(water: WaterDesign, pumped: PumpedDay, say: Wording) -> Table:
    """The speed and the head are those of the main station."""
    day, main = pumped.day, pumped.plants[0]
    is_rough, points = not main.pump.verified, main.hourly_points
    columns: dict[str, Iterable[Cell]] = {
        "hour": map(hour_span, range(HOURS)),
        "demand": figures(*water.demand_m3h, decimals=1),
        "supply": figures(*day.supply_m3h, decimals=1),
        "pumps": figures(*map(pumped.pumps, range(HOURS)), decimals=0),
        "speed": [Figure(100 * one.speed, 0, is_rough) if one else "" for one in points],
        "head": [Figure(one.head_m, 1) if one else "" for one in points],
    }
    if day.tank_m3 is not None:
        columns["tank"] = figures(*day.tank_m3, decimals=1)
    columns["spare"] = figures(*day.least_spare_heads_m)
    return Table(
        say("day.table"),
        [say(f"day.{name}") for name in columns],
        [_TABLE_MM / len(columns)] * len(columns),
        list(zip(*columns.values(), strict=True)),
        row_mm=_ROW_MM,
        header_mm=20,
    )


def day_chart(water: WaterDesign, pumped: PumpedDay, say: Wording) -> Chart:
    """A tower's filling is read on the right."""
    day, axes = pumped.day, [say("heads.hour"), say("unit.m³/h")]
    series = [Series(say("chart.demand"), "CHART-DEMAND", stepped(water.demand_m3h))]
    if day.tank_m3 is not None:
        series.append(Series(say("note.supply"), "CHART-SUPPLY", stepped(day.supply_m3h)))
        if water.tower:
            percents = (100 * day.tank_m3 / water.tower.tank.volume_m3).tolist()
            filling = [(float(hour), percents[hour - 1]) for hour in range(HOURS + 1)]
            series.append(Series(say("day.filling"), "CHART-INTAKE", filling, is_on_right=True))
            axes.append(f"{say('day.filling')}, %")
    return Chart(say("day.chart"), axes, series, ticks=range(0, HOURS + 1, 2))


def duty_chart(pumped: PumpedDay, say: Wording) -> Chart:
    """The main station's head; on the right its speed, if that is regulated."""
    points, axes = pumped.plants[0].hourly_points, [say("heads.hour"), say("day.head")]
    heads_m = [one.head_m if one else 0 for one in points]
    series = [Series(say("day.head"), "CHART-PUMPS", stepped(heads_m))]
    if any(one and one.speed < 1 for one in points):
        speeds = stepped(100 * one.speed if one else 0 for one in points)
        series.append(Series(say("day.speed"), "CHART-EFFICIENCY", speeds, is_on_right=True))
        axes.append(say("day.speed"))
    return Chart(
        say("day.duty_chart"), axes, series, ticks=range(0, HOURS + 1, 2), headroom=_UNDER_SPEED
    )


def stepped(hourly: Iterable[float]) -> list[tuple[float, float]]:
    """Each hour's value, at its start and at its end."""
    return [(time, float(value)) for hour, value in enumerate(hourly) for time in (hour, hour + 1)]
