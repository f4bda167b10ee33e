"""Plays a sheet's paper layout into an ezdxf back end, in whatever lettering the machine has."""

from __future__ import annotations

from pathlib import Path

import matplotlib
from ezdxf.addons.drawing import RenderContext, config
from ezdxf.addons.drawing.backend import BackendInterface
from ezdxf.addons.drawing.frontend import UniversalFrontend
from ezdxf.addons.drawing.pipeline import RenderPipeline2d
from ezdxf.document import Drawing
from ezdxf.fonts import fonts

from styles.cad import cad_standard, text_width

_STAND_IN_FONT = "osifont.ttf"
_LAST_RESORT_FONT = "DejaVuSans.ttf"


class _Pipeline(RenderPipeline2d):
    def get_vp_ltype_scale(self) -> float:
        """Dashes are cut after a viewport has been scaled to paper, so they need no scaling."""
        return 1.0


def paper_mm(doc: Drawing) -> tuple[float, float]:
    layout = doc.paperspace().dxf
    return layout.paper_width, layout.paper_height


def print_sheet(doc: Drawing, backend: BackendInterface, lineweight_scaling: float = 1.0) -> None:
    """Changes the document's lettering, so give it one that will not be saved."""
    _reletter(doc, _available_font())
    settings = config.Configuration(
        background_policy=config.BackgroundPolicy.WHITE,
        lineweight_scaling=lineweight_scaling,
        min_lineweight=0.1,
    )
    frontend = UniversalFrontend(RenderContext(doc, export_mode=True), _Pipeline(backend), settings)
    frontend.draw_layout(doc.paperspace(), finalize=False)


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
