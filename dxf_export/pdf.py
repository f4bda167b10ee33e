"""Prints saved sheets to one vector PDF, at true size and with true line weights."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from ezdxf.npshapes import to_matplotlib_path
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from dxf_export.printing import paper_mm, print_sheet

_MM_PER_INCH = 25.4
_RASTER_DPI = 200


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
        self._gather(
            to_matplotlib_path([path], detect_holes=False),
            properties,
            self.get_lineweight(properties),
        )

    def draw_filled_paths(self, paths: Iterable[Any], properties: Any) -> None:
        """Glyphs and our fills are wound rightly already; guessing at holes fills in Ø."""
        outline = to_matplotlib_path(paths, detect_holes=False)
        is_area = len(outline) and np.ptp(outline.vertices, axis=0).min() > 8
        if is_area:
            self.flush()
        self._gather(outline, properties, 0)
        if is_area:
            self.flush()

    def draw_filled_polygon(self, points: Any, properties: Any) -> None:
        self.flush()
        corners = points.np_vertices()
        self._gather(Outline([*corners, corners[0]], closed=True), properties, 0)
        self.flush()

    def flush(self) -> None:
        for (colour, width), outlines in self._gathered.items():
            whole = Outline(
                *(
                    np.concatenate([getattr(one, part) for one in outlines])
                    for part in ("vertices", "codes")
                )
            )
            look = {
                "linewidth": width,
                "fill": not width,
                "capstyle": "round",
                "joinstyle": "round",
            }
            self.ax.add_artist(PathPatch(whole, color=colour, zorder=self._get_z(), **look))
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
            print_sheet(doc, backend, 72 / _MM_PER_INCH)
            backend.flush()
            axes.set(xlim=(0, width), ylim=(0, height), aspect="auto")
            pages.savefig(figure, dpi=_RASTER_DPI)
