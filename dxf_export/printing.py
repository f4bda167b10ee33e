"""Plays a sheet's paper layout into an ezdxf back end, in whatever lettering the machine has."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from ezdxf.addons.drawing import RenderContext, config
from ezdxf.addons.drawing.backend import BackendInterface
from ezdxf.document import Drawing
from ezdxf.fonts import fonts

from dxf_export import ezdxf_internals
from styles.cad import cad_standard, text_width

_STAND_IN_FONT = "osifont.ttf"
_LAST_RESORT_FONT = "DejaVuSans.ttf"
_LAST_RESORT_STYLE = "LAST-RESORT"
_THINNEST_LINE = 0.1


def paper_mm(doc: Drawing) -> tuple[float, float]:
    layout = doc.paperspace().dxf
    return layout.paper_width, layout.paper_height


def print_sheet(doc: Drawing, backend: BackendInterface, lineweight_scaling: float = 1.0) -> None:
    """Changes the document's lettering, so give it one that will not be saved."""
    _reletter(doc, _available_font())
    settings = config.Configuration(
        background_policy=config.BackgroundPolicy.WHITE,
        lineweight_scaling=lineweight_scaling,
        min_lineweight=_THINNEST_LINE,
    )
    context = RenderContext(doc, export_mode=True)
    frontend = ezdxf_internals.frontend_with_paper_dashes(context, backend, settings)
    with ezdxf_internals.steady_hatches():
        frontend.draw_layout(doc.paperspace(), finalize=False)


def _available_font() -> str:
    if not fonts.font_manager.has_font(_LAST_RESORT_FONT):
        fonts.font_manager.scan_folder(Path(matplotlib.get_data_path()) / "fonts" / "ttf")
    names = cad_standard()["font"], _STAND_IN_FONT, _LAST_RESORT_FONT
    return str(next(filter(fonts.font_manager.has_font, names)))


@cache
def _unit_font(name: str) -> Any:
    """With capitals one unit tall. Loading the stand-in mends it for all who use it later."""
    font = fonts.make_font(name, 1.0)
    if name == _STAND_IN_FONT:  # it draws ё as a box, and з and ь as tall as capitals
        ezdxf_internals.borrow_glyph(font, "ё", like="ë")
        ezdxf_internals.borrow_glyph(font, "Ё", like="Ë")
        ezdxf_internals.lower_glyph(font, "з")
        ezdxf_internals.lower_glyph(font, "ь")
    return font


def _reletter(doc: Drawing, font: str) -> None:
    """Sets the font, and narrows any text that it makes wider than the room laid out for it."""
    for style in doc.styles:
        style.dxf.font = font
    if _LAST_RESORT_STYLE not in doc.styles:
        doc.styles.add(_LAST_RESORT_STYLE, font=_LAST_RESORT_FONT)
    for entity in doc.entitydb.values():
        if entity.dxftype() in ("TEXT", "ATTRIB") and (text := entity.dxf.text):
            room = text_width(text, 1.0)
            entity.dxf.text = text = text.replace("\N{MINUS SIGN}", "\N{EN DASH}")
            is_lettered = ezdxf_internals.has_letters(_unit_font(font), text)
            if not is_lettered:
                entity.dxf.style = _LAST_RESORT_STYLE
            width = _unit_font(font if is_lettered else _LAST_RESORT_FONT).text_width(text)
            entity.dxf.width *= min(1.0, room / max(width, 1e-6))
