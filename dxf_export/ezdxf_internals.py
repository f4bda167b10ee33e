"""All that we use of ezdxf's undocumented parts, where it offers no public way.

tests/dxf_export/test_library_internals.py fails if one of them lapses. Run it before raising
ezdxf's upper bound in pyproject.toml.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from ezdxf.addons.drawing import RenderContext
from ezdxf.addons.drawing.backend import BackendInterface
from ezdxf.addons.drawing.config import Configuration
from ezdxf.addons.drawing.frontend import UniversalFrontend
from ezdxf.addons.drawing.pipeline import RenderPipeline2d
from ezdxf.math import Matrix44
from ezdxf.npshapes import to_matplotlib_path


class _PaperDashes(RenderPipeline2d):
    def get_vp_ltype_scale(self) -> float:
        """Dashes are cut after a viewport has been scaled to paper, so they need no scaling."""
        return 1.0


def frontend_with_paper_dashes(
    context: RenderContext, backend: BackendInterface, settings: Configuration
) -> UniversalFrontend:
    """Like ezdxf's `Frontend`, but a dash is as long in a viewport as on the paper round it."""
    return UniversalFrontend(context, _PaperDashes(backend), settings)


@contextmanager
def steady_hatches() -> Iterator[None]:
    """ezdxf nudges each hatch by a random amount, which would make every print differ."""
    state = random.getstate()
    random.seed(0)
    try:
        yield
    finally:
        random.setstate(state)


def matplotlib_outline(paths: Iterable[Any]) -> Any:
    """Glyphs and our fills are wound rightly already; guessing at holes would fill in Ø."""
    return to_matplotlib_path(paths, detect_holes=False)


def has_letters(font: Any, text: str) -> bool:
    known = font.glyph_cache.cmap
    return all(ord(letter) in known for letter in text)


def borrow_glyph(font: Any, letter: str, like: str) -> None:
    """From now on the font draws `letter` as it draws `like`."""
    glyphs = font.glyph_cache
    glyphs._glyph_path_cache[letter] = glyphs.get_glyph_path(like)


def lower_glyph(font: Any, letter: str) -> None:
    """From now on the font draws `letter` as tall as a small x."""
    glyphs = font.glyph_cache
    path = glyphs.get_glyph_path(letter)
    squeeze = glyphs.font_measurements.x_height / path.bbox().extmax.y
    path.transform_inplace(Matrix44.scale(1, squeeze, 1))
    glyphs._glyph_path_cache[letter] = path
