"""The day's demand and pumping as a step chart, with the tables behind it."""

from __future__ import annotations

import math

import numpy as np
import shapely

from dxf_export.kit.canvas import NORMAL, Canvas
from dxf_export.kit.legend import Entry, draw_legend
from dxf_export.kit.sheet import FRAME, SIDE_PANEL, Sheet, Zone
from dxf_export.kit.tables import Panels
from dxf_export.tables.water import balance_table, hourly_table, storage_table
from hydraulics.design import Design
from hydraulics.notation import HOURS
from hydraulics.terrain import Floats
from hydraulics.water.design import WaterDesign
from styles.wording import Wording

_CHART = Zone(FRAME.left + 36, 285, FRAME.left + 36 + 24 * HOURS, FRAME.top - 30)
_TABLE = Zone(FRAME.left + 8, FRAME.bottom + 4, SIDE_PANEL.left - 8, _CHART.bottom - 28)


def chart_sheets(design: Design, say: Wording) -> list[Sheet]:
    water = design.water
    if water is None or np.ptp(water.demand_m3h) < 1e-6:  # fixed draws have no day
        return []
    sheet = Sheet("demand-chart", say("chart.title"))
    sheet.paper.text(sheet.title, (_CHART.centre[0], FRAME.top - 12), 7.0)
    legend = _draw_chart(sheet.view(), water, say)
    Panels(sheet, [_TABLE], say).table(hourly_table(water, _TABLE.width, say))
    panels = Panels(sheet, [SIDE_PANEL], say)
    draw_legend(panels, legend, say)
    panels.table(storage_table(water, say))
    panels.table(balance_table(water, say))
    return [sheet, *panels.overflow]


def _draw_chart(canvas: Canvas, water: WaterDesign, say: Wording) -> list[Entry]:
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
        xs = np.repeat(np.linspace(_CHART.left, _CHART.right, HOURS + 1), 2)[1:-1]
        return np.column_stack([xs, _CHART.bottom + np.repeat(values, 2) / top * _CHART.height])

    for hour, x in enumerate(np.linspace(_CHART.left, _CHART.right, HOURS + 1)):
        canvas.line([(x, _CHART.bottom - 2), (x, _CHART.top)], "PROFILE-ORDINATES")
        canvas.text(str(hour), (x, _CHART.bottom - 6), NORMAL)
    for value in np.arange(0, top + step / 2, step):
        y = _CHART.bottom + value / top * _CHART.height
        canvas.line([(_CHART.left - 2, y), (_CHART.right, y)], "PROFILE-ORDINATES")
        canvas.text(say.short_number(value), (_CHART.left - 4, y), NORMAL, "right")
    canvas.rectangle(*_CHART.bounds, "TABLE-THICK")
    canvas.text(say("heads.hour"), (_CHART.centre[0], _CHART.bottom - 15), NORMAL)
    canvas.text(say("chart.axis"), (_CHART.left - 20, _CHART.centre[1]), NORMAL, angle_deg=90)
    if "CHART-SUPPLY" in lines:
        corners = (_CHART.right, _CHART.bottom), (_CHART.left, _CHART.bottom)
        drawn, pumped = (shapely.Polygon([*steps(v), *corners]).buffer(0) for v in (demand, supply))
        canvas.fill(pumped.difference(drawn), "CHART-HATCH", "brick")
        canvas.fill(drawn.difference(pumped), "CHART-HATCH", "ground")
    for layer, values in lines.items():
        canvas.outline(shapely.LineString(steps(values)).simplify(0.001), layer)
    return [(layer, say(f"chart.{layer.removeprefix('CHART-').lower()}")) for layer in lines]
