"""A chart as a picture for the note."""

from __future__ import annotations

import io
from typing import Any

from ezdxf.colors import aci2rgb
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from dxf_export.tables.table import Chart
from styles.cad import cad_standard
from styles.wording import Wording

_DASHES = {"DASHED": "--", "DASHDOT": "-.", "DASHDOTDOT": "-.", "DOTTED": ":"}
_BLACK = 7


def chart_png(chart: Chart, say: Wording) -> io.BytesIO:
    figure = Figure(figsize=(6.7, 4.3), layout="constrained")
    axes = figure.subplots()
    right = axes.twinx() if len(chart.axes) > 2 else axes
    lines = []
    for series in chart.series:
        look = cad_standard()["layers"][series.layer]
        colour = (0, 0, 0) if look["color"] == _BLACK else aci2rgb(look["color"]).to_floats()
        style = _DASHES.get(look.get("linetype"), "-")
        lines += (right if series.is_on_right else axes).plot(
            *zip(*series.points, strict=True),
            style,
            color=colour,
            linewidth=look["lineweight"] / 40,
        )
    axes.set_xlabel(chart.axes[0], fontsize=9)
    axes.set_ylabel(chart.axes[1], fontsize=9)
    axes.set_xlim(0, max(x for series in chart.series for x, _ in series.points) or 1)
    if right is not axes:
        right.set_ylim(0, 100)
        right.set_ylabel(chart.axes[2], fontsize=9)
        axes.set_ylim(bottom=0)
    for one in (axes, right):
        one.tick_params(labelsize=8)
        for axis in (one.xaxis, one.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: say.short_number(value)))
    axes.grid(linewidth=0.3)
    names = [series.name.replace("$", r"\$") for series in chart.series]
    axes.legend(
        lines,
        names,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.13),
        ncol=3,
        fontsize=8,
        frameon=False,
    )
    _mark(axes, chart)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=160)
    return picture


def _mark(axes: Any, chart: Chart) -> None:
    """Each label takes the first corner of its point where no other stands."""
    taken = list[Any]()
    for text, at in chart.marks:
        axes.plot(*at, "o", color="black", markersize=3.5)
        for offset in ((4, 6), (-30, -20), (4, 26), (-30, -40), (4, 46)):
            label = axes.annotate(
                text.replace("|", "\n"),
                at,
                xytext=offset,
                textcoords="offset points",
                fontsize=7,
                bbox={"facecolor": "white", "linewidth": 0, "pad": 0.5},
                arrowprops={"arrowstyle": "-", "linewidth": 0.3, "shrinkA": 0},
            )
            box = label.get_window_extent()
            if not box.count_overlaps(taken):
                taken.append(box)
                break
            label.remove()
