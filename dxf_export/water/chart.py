"""The day's demand and pumping as a step chart, with the tables behind it."""

from __future__ import annotations

import math

import numpy as np
import shapely

from dxf_export.kit.canvas import NORMAL, Canvas
from dxf_export.kit.legend import Entry, draw_legend
from dxf_export.kit.paper import Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels, table_height
from dxf_export.tables.demand import balance_table, hourly_table
from dxf_export.tables.storage import storage_table
from hydraulics.arrays import Floats
from hydraulics.design import Design
from hydraulics.inputs.notation import HOURS
from hydraulics.water.design import WaterDesign
from styles.wording import Wording

_LEAST_TABLE_MM = 370
_LEAST_CHART_MM = 130


def chart_sheets(design: Design, press: Press) -> list[Sheet]:
    water, say, press = design.water, press.say, press.at_least("A2")
    if water is None or np.ptp(water.demand_m3h) < 1e-6:  # fixed draws have no day
        return []
    field = press.paper.field
    sheet = press.sheet("demand-chart", say("chart.title"), field)
    table = hourly_table(water, max(field.width - 12, _LEAST_TABLE_MM), say)
    under_mm = table_height(table, table.texts(say)) + 4
    is_shared = field.height - under_mm > _LEAST_CHART_MM and field.width > _LEAST_TABLE_MM
    zone = Zone(
        field.left + 34, field.bottom + 26 + under_mm * is_shared, field.right - 14, field.top - 10
    )
    legend = _draw_chart(sheet.view(), zone, water, say)
    if is_shared:
        Panels(
            sheet, [Zone(field.left + 6, field.bottom, field.right, field.bottom + under_mm)], say
        ).table(table)
    panels = Panels(sheet, [press.paper.side_panel], say, press.paper.body.width)
    draw_legend(panels, legend, say)
    for other in (storage_table(water, say), balance_table(water, say), *[table] * (not is_shared)):
        panels.table(other)
    return panels.sheets


def _draw_chart(canvas: Canvas, zone: Zone, water: WaterDesign, say: Wording) -> list[Entry]:
    per_cent = 100 / water.demand_m3h.sum()
    demand, supply = water.demand_m3h * per_cent, water.schedule.supply_m3h * per_cent
    lines = {"CHART-DEMAND": demand}
    if water.network.shares:
        if water.network.tanks:
            lines["CHART-SUPPLY"] = supply
        lines["CHART-INTAKE"] = np.full(HOURS, 100 / HOURS)
    highest = max(float(line.max()) for line in lines.values())
    step = next((s for s in (0.5, 1, 2, 5, 10) if highest / s < 15), highest / 10)
    top = step * (math.floor(highest / step) + 1)

    def steps(values: Floats) -> Floats:
        xs = np.repeat(np.linspace(zone.left, zone.right, HOURS + 1), 2)[1:-1]
        return np.column_stack([xs, zone.bottom + np.repeat(values, 2) / top * zone.height])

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
    if "CHART-SUPPLY" in lines:
        corners = (zone.right, zone.bottom), (zone.left, zone.bottom)
        drawn, pumped = (shapely.Polygon([*steps(v), *corners]).buffer(0) for v in (demand, supply))
        canvas.fill(pumped.difference(drawn), "CHART-HATCH", "brick")
        canvas.fill(drawn.difference(pumped), "CHART-HATCH", "ground")
    for layer, values in lines.items():
        canvas.outline(shapely.LineString(steps(values)).simplify(0.001), layer)
    return [(layer, say(f"chart.{layer.removeprefix('CHART-').lower()}")) for layer in lines]
