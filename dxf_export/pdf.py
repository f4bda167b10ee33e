"""Prints saved sheets to one vector PDF, at true size and with true line weights."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from ezdxf.npshapes import to_matplotlib_path
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch

from dxf_export.printing import paper_mm, print_sheet

_MM_PER_INCH = 25.4
_RASTER_DPI = 200


class _Backend(MatplotlibBackend):
    def draw_filled_paths(self, paths: Iterable[Any], properties: Any) -> None:
        """Glyphs and our fills are wound rightly already; guessing at holes fills in Ø."""
        outline = to_matplotlib_path(paths, detect_holes=False)
        patch = PathPatch(outline, color=properties.color, linewidth=0, zorder=self._get_z())
        self.ax.add_artist(patch)


def print_album(sheet_paths: Iterable[Path], target: Path) -> None:
    with PdfPages(target, metadata={"Creator": "Vodotrasa", "CreationDate": None}) as pages:
        for path in sheet_paths:
            doc = ezdxf.readfile(path)
            width, height = paper_mm(doc)
            figure = Figure(figsize=(width / _MM_PER_INCH, height / _MM_PER_INCH))
            axes = figure.add_axes((0, 0, 1, 1))
            print_sheet(doc, _Backend(axes, adjust_figure=False), 72 / _MM_PER_INCH)
            axes.set(xlim=(0, width), ylim=(0, height), aspect="auto")
            pages.savefig(figure, dpi=_RASTER_DPI)
