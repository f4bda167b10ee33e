"""A chart as a picture for the note."""

from __future__ import annotations

import io
from typing import Any

from ezdxf.colors import aci2rgb
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from matplotlib.transforms import offset_copy

from dxf_export.tables.table import Chart, Series
from styles.cad import cad_standard
from styles.wording import Wording

CHART_MM = 170.0, 105.0

_DASHES = {"DASHED": "--", "DASHDOT": "-.", "DASHDOTDOT": "-.", "DOTTED": ":"}
_BLACK = 7  # AutoCAD's colour that is white on a screen and black on paper
_LINEWEIGHT_PER_PT = 40  # a layer's weight is in hundredths of a millimetre
_MM_AN_INCH = 25.4
_DOTS_PER_INCH = 160
_CAPTION_PT = 10
_TEXT_PT = 9
_MARK_PT = 7
_THIN_LINE_PT = 0.3
_UNDER_THE_AXES_PT = 26  # for their numbers and caption
_MARK_OFFSETS_PT = (4, 6), (-30, -20), (4, 26), (-30, -40), (4, 46)


def chart_png(chart: Chart, size_mm: tuple[float, float], say: Wording) -> io.BytesIO:
    figure = Figure(figsize=inches(size_mm), layout="constrained")
    left = figure.subplots()
    right = left.twinx() if len(chart.axes) > 2 else left
    lines = [_plot(right if series.is_on_right else left, series) for series in chart.series]
    _letter_axes(left, right, chart, say)
    left.grid(linewidth=_THIN_LINE_PT)
    _add_legend(left, lines, chart)
    _mark(left, chart)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=_DOTS_PER_INCH)
    return picture


def inches(size_mm: tuple[float, float]) -> tuple[float, float]:
    return size_mm[0] / _MM_AN_INCH, size_mm[1] / _MM_AN_INCH


def _plot(axes: Any, series: Series) -> Any:
    """The line looks as its layer does on a sheet."""
    look = cad_standard()["layers"][series.layer]
    colour = (0, 0, 0) if look["color"] == _BLACK else aci2rgb(look["color"]).to_floats()
    xs, ys = zip(*series.points, strict=True)
    dashes = _DASHES.get(look.get("linetype"), "-")
    (line,) = axes.plot(
        xs, ys, dashes, color=colour, linewidth=look["lineweight"] / _LINEWEIGHT_PER_PT
    )
    return line


def _letter_axes(left: Any, right: Any, chart: Chart, say: Wording) -> None:
    left.set_xlabel(chart.axes[0], fontsize=_CAPTION_PT)
    left.set_ylabel(chart.axes[1], fontsize=_CAPTION_PT)
    left.set_xlim(0, max(x for series in chart.series for x, _ in series.points) or 1)
    if chart.ticks:  # a day's chart, whose flows are read from zero
        left.set_xticks(chart.ticks)
        left.set_ylim(bottom=0)
    if right is not left:
        right.set_ylim(0, 100)  # per cent
        right.set_ylabel(chart.axes[2], fontsize=_CAPTION_PT)
        left.set_ylim(bottom=0)
    for axes in (left, right):
        axes.tick_params(labelsize=_TEXT_PT)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: say.short_number(value)))


def _add_legend(axes: Any, lines: list[Any], chart: Chart) -> None:
    # Matplotlib would take a user's dollar sign for the start of a formula.
    names = [series.name.replace("$", r"\$") for series in chart.series]
    under = offset_copy(axes.transAxes, axes.figure, y=-_UNDER_THE_AXES_PT, units="points")
    axes.legend(
        lines,
        names,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=under,
        ncol=3,
        fontsize=_TEXT_PT,
        frameon=False,
    )


def _mark(axes: Any, chart: Chart) -> None:
    """Each label takes the first corner of its point where no other stands."""
    taken = list[Any]()
    for text, at in chart.marks:
        axes.plot(*at, "o", color="black", markersize=3.5)
        for offset in _MARK_OFFSETS_PT:
            label = axes.annotate(
                text.replace("|", "\n"),
                at,
                xytext=offset,
                textcoords="offset points",
                fontsize=_MARK_PT,
                bbox={"facecolor": "white", "linewidth": 0, "pad": 0.5},
                arrowprops={"arrowstyle": "-", "linewidth": _THIN_LINE_PT, "shrinkA": 0},
            )
            box = label.get_window_extent()
            if not box.count_overlaps(taken):
                taken.append(box)
                break
            label.remove()
