"""The day's demand and pumping as a step chart, with the tables behind it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from dxf_export.kit.blocks import table_height
from dxf_export.kit.canvas import NORMAL, Canvas
from dxf_export.kit.chart import draw_chart
from dxf_export.kit.legend import Entry, legend_of
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.spare_room import SpareRoom
from dxf_export.tables.day import day_chart, day_table, duty_chart
from dxf_export.tables.demand import balance_table, hourly_table
from dxf_export.tables.lone_mains import mains_table
from dxf_export.tables.storage import reservoir_table, storage_table, unpiped_storage_table
from dxf_export.tables.table import Table
from hydraulics.arrays import Floats
from hydraulics.demand.balance import DayBalance
from hydraulics.design import Design
from hydraulics.inputs.notation import HOURS
from hydraulics.station.brief import WATER
from hydraulics.station.day import pumped_day
from hydraulics.station.design import Station
from hydraulics.water.design import WaterDesign
from styles.wording import Wording

_EVEN_M3H = 1e-6
_LEAST_TABLE_MM = 370
_LEAST_CHART_MM = 130
_TABLE_MARGIN_MM = 6
# Round the chart, for its figures and captions.
_LEFT_MM, _BELOW_MM, _RIGHT_MM, _ABOVE_MM = 34, 26, 14, 10
_GRID_STEPS_PERCENT = 0.5, 1, 2, 5, 10
_MOST_GRID_LINES = 15


def chart_sheets(design: Design, stations: Sequence[Station], press: Press) -> list[Sheet]:
    """The town's, and then that of each water station that is designed alone from its day."""
    say, press = press.say, press.at_least("A2")
    sheets = []
    if design.water and np.ptp(design.water.demand_m3h) > _EVEN_M3H:  # fixed draws have no day
        balance = design.water.balance
        tables = [storage_table(design.water, say), balance_table(balance, say)]
        drawn_m3h = design.water.schedule.supply_m3h if design.water.reservoirs else None
        sheets += _sheets(say("chart.title"), balance, tables, press, drawn_m3h)
        sheets += _day_sheets(design, design.water, press)
    if design.unpiped:
        balance = design.unpiped.balance
        tables = [unpiped_storage_table(design.unpiped, say), balance_table(balance, say)]
        drawn_m3h = design.unpiped.reservoirs_give_m3h
        sheets += _sheets(say("chart.title"), balance, tables, press, drawn_m3h)
    for brief in (station.brief for station in stations):
        if brief.balance and brief.kind == WATER:
            title = f"{say('station.name_water', name=brief.name)}. {say('chart.title')}"
            sheets += _sheets(title, brief.balance, [mains_table(brief, say)], press)
    return sheets


def _sheets(
    title: str,
    balance: DayBalance,
    side_tables: list[Table],
    press: Press,
    from_reservoirs_m3h: Floats | None = None,
) -> list[Sheet]:
    say = press.say
    field = press.paper.field
    sheet = press.new_sheet(title, field)
    table = hourly_table(balance, max(field.width - 2 * _TABLE_MARGIN_MM, _LEAST_TABLE_MM), say)
    table_mm = table_height(table, table.texts(say)) + 4
    is_table_under = field.height - table_mm > _LEAST_CHART_MM and field.width > _LEAST_TABLE_MM
    under_mm = table_mm if is_table_under else 0
    zone = Zone(
        field.left + _LEFT_MM,
        field.bottom + _BELOW_MM + under_mm,
        field.right - _RIGHT_MM,
        field.top - _ABOVE_MM,
    )
    legend = _draw_chart(sheet.view(), zone, balance, say)
    taken = [replace(field, bottom=field.bottom + under_mm + _TABLE_MARGIN_MM)]
    if is_table_under:
        under = Zone(
            field.left + _TABLE_MARGIN_MM, field.bottom, field.right, field.bottom + under_mm
        )
        Panels(sheet, [under], say).table(table)
        taken.append(replace(under, right=under.left + sum(table.widths)))
    else:
        side_tables = [*side_tables, table]
    panels = Panels(sheet, [press.paper.side_panel], say)
    panels.put(legend_of(legend, say))
    for side_table in side_tables:
        panels.table(side_table)
    if from_reservoirs_m3h is not None:
        spare = SpareRoom(sheet, [*taken, *panels.used])
        spare.offer(reservoir_table(from_reservoirs_m3h, say), say)
    return panels.finish()


def _day_sheets(design: Design, water: WaterDesign, press: Press) -> list[Sheet]:
    if (pumped := pumped_day(water, design.stations)) is None:
        return []
    say, field = press.say, press.paper.field
    sheet = press.new_sheet(say("day.title" if water.tower else "day.title_pumps"), field)
    canvas, charts = sheet.view(), (day_chart(water, pumped, say), duty_chart(pumped, say))
    for zone, chart in zip(field.rows(len(charts)), charts, strict=True):
        draw_chart(canvas, zone, chart, say, is_named=False)
    panels = Panels(sheet, [press.paper.side_panel], say)
    panels.put(legend_of([(one.layer, one.name) for chart in charts for one in chart.series], say))
    panels.table(day_table(water, pumped, say))
    panels.notes([say("day.note")])
    return panels.finish()


def _draw_chart(canvas: Canvas, zone: Zone, balance: DayBalance, say: Wording) -> list[Entry]:
    percents = _hourly_percents(balance)
    highest = max(float(day.max()) for day in percents.values())
    step = next((s for s in _GRID_STEPS_PERCENT if highest / s < _MOST_GRID_LINES), highest / 10)
    top = step * (math.floor(highest / step) + 1)
    _draw_grid(canvas, zone, top, step, say)
    lines = {layer: _stepped(zone, day, top) for layer, day in percents.items()}
    if "CHART-SUPPLY" in lines:
        _hatch_tank_flows(canvas, zone, lines["CHART-DEMAND"], lines["CHART-SUPPLY"])
    for layer, points in lines.items():
        canvas.outline(shapely.LineString(points).simplify(0.001), layer)
    keys = {layer: layer.removeprefix("CHART-").lower() for layer in lines}
    if "CHART-SUPPLY" not in lines and balance.has_first_lift:  # the pumps follow the demand
        keys["CHART-DEMAND"] = "demand_and_supply"
    return [(layer, say(f"chart.{key}")) for layer, key in keys.items()]


def _hourly_percents(balance: DayBalance) -> dict[str, Floats]:
    """By layer, in per cent of the day: the demand, the second lift and the first."""
    per_cent = 100 / (balance.demand_m3h.sum() or 1.0)
    percents = {"CHART-DEMAND": balance.demand_m3h * per_cent}
    if balance.supply_m3h is not None:
        percents["CHART-SUPPLY"] = balance.supply_m3h * per_cent
    if balance.has_first_lift:
        percents["CHART-INTAKE"] = np.full(HOURS, 100 / HOURS)
    return percents


def _stepped(zone: Zone, percents: Floats, top: float) -> Floats:
    """Points on the sheet, at the start and the end of each hour."""
    xs = np.repeat(np.linspace(zone.left, zone.right, HOURS + 1), 2)[1:-1]
    return np.column_stack([xs, zone.bottom + np.repeat(percents, 2) / top * zone.height])


def _draw_grid(canvas: Canvas, zone: Zone, top: float, step: float, say: Wording) -> None:
    for hour, x in enumerate(np.linspace(zone.left, zone.right, HOURS + 1)):
        canvas.line([(x, zone.bottom - 2), (x, zone.top)], "PROFILE-ORDINATES")
        canvas.text(str(hour), (x, zone.bottom - 6), NORMAL)
    for value in np.arange(0, top + step / 2, step):
        y = zone.bottom + value / top * zone.height
        canvas.line([(zone.left - 2, y), (zone.right, y)], "PROFILE-ORDINATES")
        canvas.text(say.short_number(value), (zone.left - 4, y), NORMAL, "right")
    canvas.rectangle(*zone.bounds, "TABLE-THICK")
    canvas.text(say("heads.hour"), (zone.centre[0], zone.bottom - 15), NORMAL)
    canvas.text(say("chart.axis"), (zone.left - 20, zone.centre[1]), NORMAL, angle_deg=90)


def _hatch_tank_flows(canvas: Canvas, zone: Zone, demand: Floats, supply: Floats) -> None:
    """Between the lines: one hatch where the tank fills, and another where it empties."""
    corners = (zone.right, zone.bottom), (zone.left, zone.bottom)
    drawn, pumped = (shapely.Polygon([*line, *corners]).buffer(0) for line in (demand, supply))
    canvas.fill(pumped.difference(drawn), "CHART-HATCH", "brick")
    canvas.fill(drawn.difference(pumped), "CHART-HATCH", "ground")
