"""Plays a sheet's paper layout into an ezdxf back end, in whatever lettering the machine has."""

from __future__ import annotations

import random
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from ezdxf.addons.drawing import RenderContext, config
from ezdxf.addons.drawing.backend import BackendInterface
from ezdxf.addons.drawing.frontend import UniversalFrontend
from ezdxf.addons.drawing.pipeline import RenderPipeline2d
from ezdxf.document import Drawing
from ezdxf.fonts import fonts
from ezdxf.math import Matrix44

from styles.cad import cad_standard, text_width

_STAND_IN_FONT = "osifont.ttf"
_LAST_RESORT_FONT = "DejaVuSans.ttf"
_LAST_RESORT_STYLE = "LAST-RESORT"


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
    # ezdxf nudges each hatch by a random amount, which would make every print differ.
    state = random.getstate()
    random.seed(0)
    try:
        frontend.draw_layout(doc.paperspace(), finalize=False)
    finally:
        random.setstate(state)


def _available_font() -> str:
    if not fonts.font_manager.has_font(_LAST_RESORT_FONT):
        fonts.font_manager.scan_folder(Path(matplotlib.get_data_path()) / "fonts" / "ttf")
    names = cad_standard()["font"], _STAND_IN_FONT, _LAST_RESORT_FONT
    return str(next(filter(fonts.font_manager.has_font, names)))


@cache
def _ruler(font: str) -> Any:
    ruler: Any = fonts.make_font(font, 1.0)
    if font == _STAND_IN_FONT:  # it draws ё as a box, and з and ь as tall as capitals
        glyphs = ruler.glyph_cache
        mended = {
            letter: glyphs.get_glyph_path(like) for letter, like in zip("ёЁзь", "ëËзь", strict=True)
        }
        for path in (mended["з"], mended["ь"]):
            squeeze = glyphs.font_measurements.x_height / path.bbox().extmax.y
            path.transform_inplace(Matrix44.scale(1, squeeze, 1))
        getattr(glyphs, "_glyph_path_cache", {}).update(mended)
    return ruler


def _reletter(doc: Drawing, font: str) -> None:
    """Sets the font, and narrows any text that it makes wider than the room laid out for it."""
    for style in doc.styles:
        style.dxf.font = font
    if _LAST_RESORT_STYLE not in doc.styles:
        doc.styles.add(_LAST_RESORT_STYLE, font=_LAST_RESORT_FONT)
    known = _ruler(font).glyph_cache.cmap
    for entity in doc.entitydb.values():
        if entity.dxftype() in ("TEXT", "ATTRIB") and (text := entity.dxf.text):
            room = text_width(text, 1.0)
            entity.dxf.text = text = text.replace("\N{MINUS SIGN}", "\N{EN DASH}")
            is_lettered = all(ord(letter) in known for letter in text)
            if not is_lettered:
                entity.dxf.style = _LAST_RESORT_STYLE
            width = _ruler(font if is_lettered else _LAST_RESORT_FONT).text_width(text)
            entity.dxf.width *= min(1.0, room / max(width, 1e-6))
