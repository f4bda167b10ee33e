"""The letters that sheets are plotted in: the best that the machine has. Capitals are 1 tall."""

from __future__ import annotations

from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ezdxf.fonts import fonts
from fontTools.pens.boundsPen import BoundsPen
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.transformPen import TransformPen
from fontTools.ttLib import TTFont

from styles.cad import cad_standard, text_width

_STAND_IN_FONT = "osifont.ttf"  # free lettering to ISO 3098
# It draws ё as a box, and з and ь as tall as capitals.
_STAND_INS_BORROWED = {"ё": "ë", "Ё": "Ë", "\N{MINUS SIGN}": "\N{EN DASH}"}
_STAND_INS_TOO_TALL = "зь"
_UNKNOWN_LETTER = "\N{REPLACEMENT CHARACTER}"
_MOST_WIDENING = 1.1  # any more, and a lone digit looks bold among its neighbours


class _Face:
    def __init__(self, font: Any) -> None:
        self._glyphs, self._names = font.getGlyphSet(), font.getBestCmap()
        self.capital = self.height("H")

    def has(self, letter: str) -> bool:
        return ord(letter) in self._names

    def advance(self, letter: str) -> float:
        return float(self._glyphs[self._names[ord(letter)]].width)

    def height(self, letter: str) -> float:
        pen = BoundsPen(None)
        self.draw(letter, pen)
        return float(pen.bounds[3])

    def draw(self, letter: str, pen: Any) -> None:
        outline = DecomposingRecordingPen(self._glyphs)
        self._glyphs[self._names[ord(letter)]].draw(outline)
        outline.replay(pen)


class Glyph(NamedTuple):
    face: _Face
    letter: str
    squeeze: float = 1.0  # of its height

    @property
    def advance(self) -> float:
        return self.face.advance(self.letter) / self.face.capital

    def draw(self, pen: Any, height: float = 1.0) -> None:
        """With a pen of fontTools."""
        scale = height / self.face.capital
        self.face.draw(self.letter, TransformPen(pen, (scale, 0, 0, scale * self.squeeze, 0, 0)))


@cache
def glyph(letter: str) -> Glyph:
    if name := _drafting_font():
        face = _installed_face(name)
        if name == _STAND_IN_FONT:
            if letter in _STAND_INS_TOO_TALL:
                return Glyph(face, letter, face.height("x") / face.height(letter))
            letter = _STAND_INS_BORROWED.get(letter, letter)
        if face.has(letter):
            return Glyph(face, letter)
    face = _last_resort_face()
    return Glyph(face, letter if face.has(letter) else _UNKNOWN_LETTER)


@cache
def advance(letter: str) -> float:
    return glyph(letter).advance


@lru_cache(maxsize=20_000)
def natural_width(text: str) -> float:
    return sum(map(advance, text))


@lru_cache(maxsize=20_000)
def fitted_width(text: str) -> float:
    """The room that the sheet laid out for the text, unless it would have to stretch too far."""
    return min(text_width(text, 1.0), natural_width(text) * _MOST_WIDENING)


def _drafting_font() -> str | None:
    return next(filter(fonts.font_manager.has_font, (cad_standard()["font"], _STAND_IN_FONT)), None)


@cache
def _installed_face(name: str) -> _Face:
    return _Face(fonts.font_manager.get_ttf_font(name))


@cache
def _last_resort_face() -> _Face:
    import matplotlib  # slow to load, and only its font is wanted

    return _Face(TTFont(Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf"))
