"""Tables and charts as data. Importing this module does not load ezdxf."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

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

    def texts(self, say: Wording, most: int | None = None) -> list[list[str]]:
        return [[c if isinstance(c, str) else c.text(say) for c in row] for row in self.rows[:most]]


def in_blocks(table: Table, width: float) -> Iterator[Table]:
    """A table that is too wide goes on in further blocks, each with the first column again."""
    widths, excess = list(table.widths), sum(table.widths) - width
    if 0 < excess < max(widths) / 4:
        widths[widths.index(max(widths))] -= excess
        table = replace(table, widths=widths)
    blocks = [[0]]
    for column in range(1, len(table.widths)):
        if (
            len(blocks[-1]) > 1
            and sum(table.widths[i] for i in (*blocks[-1], column)) > width + 0.01
        ):
            blocks.append([0])
        blocks[-1].append(column)
    for block in blocks:
        yield replace(
            table,
            captions=[table.captions[i] for i in block],
            widths=[table.widths[i] for i in block],
            rows=[row if len(row) == 1 else [row[i] for i in block] for row in table.rows],
            left_aligned=[n for n, i in enumerate(block) if i in table.left_aligned],
        )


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
