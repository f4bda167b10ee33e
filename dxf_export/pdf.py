"""Prints saved sheets to one vector PDF, at true size and with true line weights."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import ezdxf
import matplotlib
from ezdxf.addons.drawing import RenderContext, config
from ezdxf.addons.drawing.frontend import UniversalFrontend
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from ezdxf.addons.drawing.pipeline import RenderPipeline2d
from ezdxf.document import Drawing
from ezdxf.fonts import fonts
from ezdxf.npshapes import to_matplotlib_path
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch

from dxf_export.kit.sheet import LAYOUT_NAME, PAPER_MM
from styles.cad import cad_standard, text_width

_MM_PER_INCH = 25.4
_RASTER_DPI = 200
_STAND_IN_FONT = "osifont.ttf"
_LAST_RESORT_FONT = "DejaVuSans.ttf"


class _Backend(MatplotlibBackend):
    def draw_filled_paths(self, paths: Iterable[Any], properties: Any) -> None:
        """Glyphs and our fills are wound rightly already; guessing at holes fills in Ø."""
        outline = to_matplotlib_path(paths, detect_holes=False)
        patch = PathPatch(outline, color=properties.color, linewidth=0, zorder=self._get_z())
        self.ax.add_artist(patch)


class _Pipeline(RenderPipeline2d):
    def get_vp_ltype_scale(self) -> float:
        """Dashes are cut after a viewport has been scaled to paper, so they need no scaling."""
        return 1.0


def print_album(sheet_paths: Sequence[Path], target: Path) -> None:
    font = _available_font()
    settings = config.Configuration(
        background_policy=config.BackgroundPolicy.WHITE,
        lineweight_scaling=72 / _MM_PER_INCH,
        min_lineweight=0.1,
    )
    with PdfPages(target, metadata={"Creator": "Vodotrasa", "CreationDate": None}) as pages:
        for path in sheet_paths:
            doc = ezdxf.readfile(path)
            _reletter(doc, font)
            figure = Figure(figsize=(PAPER_MM[0] / _MM_PER_INCH, PAPER_MM[1] / _MM_PER_INCH))
            axes = figure.add_axes((0, 0, 1, 1))
            pipeline = _Pipeline(_Backend(axes, adjust_figure=False))
            UniversalFrontend(RenderContext(doc, export_mode=True), pipeline, settings).draw_layout(
                doc.paperspace(LAYOUT_NAME), finalize=False
            )
            axes.set(xlim=(0, PAPER_MM[0]), ylim=(0, PAPER_MM[1]), aspect="auto")
            pages.savefig(figure, dpi=_RASTER_DPI)


def _available_font() -> str:
    for name in (cad_standard()["font"], _STAND_IN_FONT):
        if fonts.font_manager.has_font(name):
            return str(name)
    if not fonts.font_manager.has_font(_LAST_RESORT_FONT):
        fonts.font_manager.scan_folder(Path(matplotlib.get_data_path()) / "fonts" / "ttf")
    return _LAST_RESORT_FONT


def _reletter(doc: Drawing, font: str) -> None:
    """Sets the font, and narrows any text that it makes wider than the room laid out for it."""
    for style in doc.styles:
        style.dxf.font = font
    ruler = fonts.make_font(font, 1.0)
    for entity in doc.entitydb.values():
        if entity.dxftype() in ("TEXT", "ATTRIB") and (text := entity.dxf.text):
            entity.dxf.width *= min(1.0, text_width(text, 1.0) / max(ruler.text_width(text), 1e-6))
