"""Tables and charts as data. Importing this module does not load ezdxf."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from styles.wording import Wording


@dataclass(frozen=True)
class Figure:
    """A number with the digits that it is printed to."""

    value: float
    decimals: int = 2
    is_approximate: bool = False

    def text(self, say: Wording) -> str:
        return "≈" * self.is_approximate + say.number(self.value, self.decimals)


Cell = str | Figure


@dataclass(frozen=True)
class Table:
    title: str
    captions: Sequence[str]
    widths: Sequence[float]  # mm on a sheet
    rows: Sequence[Sequence[Cell]]  # a row of one cell is a heading
    left_aligned: Sequence[int] = ()
    row_mm: float = 8
    header_mm: float = 15

    def texts(self, say: Wording) -> list[list[str]]:
        return [[c if isinstance(c, str) else c.text(say) for c in row] for row in self.rows]


def figures(*values: float, decimals: int = 2) -> list[Figure]:
    return [Figure(float(value), decimals) for value in values]


@dataclass(frozen=True)
class Series:
    name: str
    layer: str  # which gives it its look, on a sheet and in the note
    points: Sequence[tuple[float, float]]
    is_on_right: bool = False  # against the right-hand axis, in per cent


@dataclass(frozen=True)
class Chart:
    title: str
    axes: Sequence[str]  # bottom, left, and perhaps right
    series: Sequence[Series]
    marks: Sequence[tuple[str, tuple[float, float]]] = ()
