"""Curves on a grid."""

from __future__ import annotations

import math

import numpy as np
import shapely

from dxf_export.kit.canvas import LARGE, MEDIUM, NORMAL, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.paper import Zone
from dxf_export.kit.symbols import DICTATING_POINT
from dxf_export.tables.table import Chart
from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from styles.wording import Wording

_GRID_LAYER = "PROFILE-ORDINATES"
_MOST_STEPS = 10
_TICK_MM = 2
_PERCENT_STEP = 20
_MARK_LEADER_DEG = 55


def _ticks(most: float) -> list[float]:
    """Round values from zero to just past `most`."""
    rough = max(most, 1e-6) / _MOST_STEPS
    power = 10 ** math.floor(math.log10(rough))
    step = next(n * power for n in (1, 2, 5, 10) if n * power >= rough)
    return [step * n for n in range(math.floor(most / step) + 2)]


def draw_chart(
    canvas: Canvas, zone: Zone, chart: Chart, say: Wording, is_named: bool = True
) -> None:
    """Both axes start at zero. Each curve carries its name, unless a legend is to name it."""
    grid = Zone(zone.left + 24, zone.bottom + 20, zone.right - 22, zone.top - 14)
    points = np.array(
        [point for one in chart.series if not one.is_on_right for point in one.points]
    )
    xs, ys = chart.ticks or _ticks(points[:, 0].max()), _ticks(chart.headroom * points[:, 1].max())

    def placed(xy: object, top: float = ys[-1]) -> Floats:
        return np.asarray(
            np.array(xy) * (grid.width / xs[-1], grid.height / top) + (grid.left, grid.bottom)
        )

    canvas.text(chart.title, (grid.centre[0], zone.top - 5), LARGE, max_width=zone.width)
    lines = [
        shapely.LineString(placed(one.points, 100 if one.is_on_right else ys[-1]))
        for one in chart.series
    ]
    lines = [line.intersection(grid.box) for line in lines]
    dots = [DICTATING_POINT.put(canvas, tuple(placed(at))) for _, at in chart.marks]
    labeller = Labeller(canvas, grid, [*lines, *dots])
    boxes = [
        labeller.on_leader(
            Label(text.split("|"), MEDIUM),
            tuple(placed(at)),
            _MARK_LEADER_DEG,
            DICTATING_POINT.radius,
        )
        for text, at in chart.marks
    ]
    for one, line in zip(chart.series, lines, strict=True):
        canvas.outline(line.simplify(0.03), one.layer)
        if is_named and isinstance(line, shapely.LineString) and line.length:
            label = Label([one.name], MEDIUM)
            boxes.append(
                labeller.along(label, line)
                or labeller.on_leader(label, line.interpolate(0.3, normalized=True).coords[0])
            )
    lettered = shapely.union_all(boxes)

    def rule(start: XY, end: XY) -> None:
        canvas.outline(shapely.LineString([start, end]).difference(lettered), _GRID_LAYER)

    for value in xs:
        x = float(placed((value, 0))[0])
        rule((x, grid.bottom - _TICK_MM), (x, grid.top))
        canvas.text(say.short_number(value), (x, grid.bottom - 6), NORMAL)
    for value in ys:
        y = float(placed((0, value))[1])
        rule((grid.left - _TICK_MM, y), (grid.right, y))
        canvas.text(say.short_number(value), (grid.left - 4, y), NORMAL, "right")
    canvas.rectangle(*grid.bounds, "TABLE-THICK")
    canvas.text(chart.axes[0], (grid.centre[0], grid.bottom - 14), NORMAL)
    canvas.text(chart.axes[1], (grid.left - 18, grid.centre[1]), NORMAL, angle_deg=90)
    for caption in chart.axes[2:]:
        _draw_percent_axis(canvas, grid, caption)


def _draw_percent_axis(canvas: Canvas, grid: Zone, caption: str) -> None:
    canvas.text(caption, (grid.right + 17, grid.centre[1]), NORMAL, angle_deg=90)
    for percent in range(0, 101, _PERCENT_STEP):
        y = grid.bottom + grid.height * percent / 100
        canvas.line([(grid.right, y), (grid.right + _TICK_MM, y)], _GRID_LAYER)
        canvas.text(str(percent), (grid.right + 4, y), NORMAL, "left")
