"""One sheet as a page of the PDF, at true size and with true line weights (ISO 32000-1, 8)."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

from dxf_export.kit.sheet import Sheet
from dxf_export.plot.lettering import natural_width
from dxf_export.plot.marks import Colour, Fill, Pen, Picture, Stroke, View, Words
from dxf_export.plot.pdf_font import CAPITAL_EM, codable, coded
from dxf_export.plot.plotter import plot
from hydraulics.inputs.features import XY

POINTS_PER_MM = 72 / 25.4
FONT = "Lettering"

_ROUND_ENDS_AND_CORNERS = "1 J 1 j"


@dataclass(frozen=True)
class Page:
    title: str
    size_mm: tuple[float, float]
    content: bytes  # deflated
    letters: frozenset[str]
    pictures: tuple[Picture, ...]  # in the order of `picture_name`
    tints_percent: tuple[int, ...]  # the opacities of its fills that can be seen through


def picture_name(number: int) -> str:
    return f"Picture{number}"


def tint_name(percent: int) -> str:
    return f"Tint{percent}"


def page_of(sheet: Sheet) -> Page:
    content = _Content()
    for view in plot(sheet.doc):
        content.add(view)
    return Page(
        title=sheet.title,
        size_mm=(sheet.size.width, sheet.size.height),
        content=zlib.compress("\n".join(content.lines).encode("ascii")),
        letters=frozenset(content.letters),
        pictures=tuple(content.pictures),
        tints_percent=tuple(sorted(content.tints_percent)),
    )


class _Content:
    """The page's operators, in millimetres. A pen or a colour is named only when it changes."""

    def __init__(self) -> None:
        scale = f"{POINTS_PER_MM:.6f}"
        self.lines = [f"{scale} 0 0 {scale} 0 0 cm", _ROUND_ENDS_AND_CORNERS]
        self.letters: set[str] = set()
        self.pictures: list[Picture] = []
        self.tints_percent: set[int] = set()
        self._pen: Pen | None = None
        self._paint: Colour | None = None

    def add(self, view: View) -> None:
        self.lines.append("q")
        self._pen = self._paint = None
        if view.window:
            left, bottom, right, top = view.window
            self.lines.append(
                f"{left:.2f} {bottom:.2f} {right - left:.2f} {top - bottom:.2f} re W n"
            )
        for mark in view.marks:
            if isinstance(mark, Stroke):
                self._stroke(mark)
            elif isinstance(mark, Words):
                self._write(mark)
            elif isinstance(mark, Fill):
                self._fill(mark)
            else:
                self._show(mark)
        self.lines.append("Q")

    def _stroke(self, stroke: Stroke) -> None:
        pen = stroke.pen
        if pen != self._pen:
            dashes = " ".join(f"{length:.2f}" for length in pen.dashes_mm)
            self.lines.append(f"{_shares(pen.colour)} RG {pen.width_mm:.2f} w [{dashes}] 0 d")
            self._pen = pen
        path = _curve(stroke.points) if stroke.is_curved else _polyline(stroke.points)
        self.lines.append(f"{path} S")

    def _fill(self, fill: Fill) -> None:
        self._take_paint(fill.colour)
        painting = f"{' '.join(map(_polyline, fill.rings))} f*"
        if fill.opacity < 1:
            self.tints_percent.add(percent := round(100 * fill.opacity))
            painting = f"q /{tint_name(percent)} gs {painting} Q"
        self.lines.append(painting)

    def _write(self, words: Words) -> None:
        text = codable(words.text)
        if not (width := natural_width(text)):
            return
        self._take_paint(words.colour)
        self.letters.update(text)
        xx, xy, yx, yy, x, y = words.placing
        along, up = words.width / width / CAPITAL_EM, 1 / CAPITAL_EM
        self.lines.append(
            f"BT /{FONT} 1 Tf {xx * along:.3f} {xy * along:.3f} {yx * up:.3f} {yy * up:.3f}"
            f" {x:.2f} {y:.2f} Tm {coded(text)} Tj ET"
        )

    def _show(self, picture: Picture) -> None:
        placing = " ".join(f"{number:.3f}" for number in picture.placing)
        self.lines.append(f"q {placing} cm /{picture_name(len(self.pictures))} Do Q")
        self.pictures.append(picture)

    def _take_paint(self, colour: Colour) -> None:
        if colour != self._paint:
            self.lines.append(f"{_shares(colour)} rg")
            self._paint = colour


def _shares(colour: Colour) -> str:
    return " ".join(f"{part / 255:.3f}" for part in colour)


def _polyline(points: Sequence[XY]) -> str:
    first, *rest = [f"{x:.2f} {y:.2f}" for x, y in points]
    return f"{first} m {' l '.join(rest or [first])} l"


def _curve(points: Sequence[XY]) -> str:
    first, *rest = [f"{x:.2f} {y:.2f}" for x, y in points]
    arcs = (" ".join(rest[start : start + 3]) for start in range(0, len(rest), 3))
    return f"{first} m {' c '.join(arcs)} c"
