"""Prints saved sheets to one vector PDF, at true size and with true line weights."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from dxf_export.ezdxf_internals import matplotlib_outline
from dxf_export.printing import paper_mm, print_sheet

_MM_PER_INCH = 25.4
_POINTS_PER_INCH = 72
_RASTER_DPI = 200
_LARGEST_GLYPH_MM = 8  # a fill that is larger both ways is an area
_ONE_LEVEL = 1  # matplotlib paints what shares a z-order in the order of its adding
_FILLED = 0  # as a line's width


class _Backend(MatplotlibBackend):
    """Gathers lines and lettering by their look: an artist for each would take most of the time.

    An area hides what lies under it, so all that is gathered is drawn before one.
    """

    def __init__(self, axes: Any) -> None:
        super().__init__(axes, adjust_figure=False)
        self._gathered: dict[tuple[str, float], list[Outline]] = {}

    def draw_line(self, start: Any, end: Any, properties: Any) -> None:
        self.draw_solid_lines([(start, end)], properties)

    def draw_solid_lines(self, lines: Iterable[Any], properties: Any) -> None:
        if points := [(point.x, point.y) for line in lines for point in line]:
            codes = np.tile([Outline.MOVETO, Outline.LINETO], len(points) // 2)
            self._gather(Outline(points, codes), properties, self.get_lineweight(properties))

    def draw_path(self, path: Any, properties: Any) -> None:
        self._gather(matplotlib_outline([path]), properties, self.get_lineweight(properties))

    def draw_filled_paths(self, paths: Iterable[Any], properties: Any) -> None:
        outline = matplotlib_outline(paths)
        is_area = len(outline) and np.ptp(outline.vertices, axis=0).min() > _LARGEST_GLYPH_MM
        if is_area:
            self.flush()
        self._gather(outline, properties, _FILLED)
        if is_area:
            self.flush()

    def draw_filled_polygon(self, points: Any, properties: Any) -> None:
        self.flush()
        corners = points.np_vertices()
        self._gather(Outline([*corners, corners[0]], closed=True), properties, _FILLED)
        self.flush()

    def draw_image(self, image_data: Any, properties: Any) -> None:
        super().draw_image(image_data, properties)
        self.ax.images[-1].set_zorder(_ONE_LEVEL)

    def flush(self) -> None:
        for (colour, width), outlines in self._gathered.items():
            vertices = np.concatenate([outline.vertices for outline in outlines])
            codes = np.concatenate([outline.codes for outline in outlines])
            patch = PathPatch(
                Outline(vertices, codes),
                color=colour,
                linewidth=width,
                fill=width == _FILLED,
                capstyle="round",
                joinstyle="round",
                zorder=_ONE_LEVEL,
            )
            self.ax.add_artist(patch)
        self._gathered.clear()

    def _gather(self, outline: Outline, properties: Any, width: float) -> None:
        if len(outline):
            self._gathered.setdefault((properties.color, width), []).append(outline)


def print_album(sheet_paths: Iterable[Path], target: Path) -> None:
    with PdfPages(target, metadata={"Creator": "Vodotrasa", "CreationDate": None}) as pages:
        for path in sheet_paths:
            doc = ezdxf.readfile(path)
            width, height = paper_mm(doc)
            figure = Figure(figsize=(width / _MM_PER_INCH, height / _MM_PER_INCH))
            axes = figure.add_axes((0, 0, 1, 1))
            backend = _Backend(axes)
            print_sheet(doc, backend, _POINTS_PER_INCH / _MM_PER_INCH)
            backend.flush()
            axes.set(xlim=(0, width), ylim=(0, height), aspect="auto")
            pages.savefig(figure, dpi=_RASTER_DPI)
