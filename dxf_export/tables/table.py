"""Tables and charts as data. Importing this module does not load ezdxf."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from styles.wording import Wording

_WIDTH_SLACK_MM = 0.01
_MOST_SQUEEZED_SHARE = 0.25  # of the widest column, to keep a table in one block


@dataclass(frozen=True)
class Figure:
    """A number with the digits that it is printed to."""

    value: float
    decimals: int = 2
    is_approximate: bool = False

    def text(self, say: Wording) -> str:
        number = say.number(self.value, self.decimals)
        return f"≈{number}" if self.is_approximate else number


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

    def narrowed_to(self, width_mm: float) -> Table:
        share = min(1.0, width_mm / sum(self.widths))
        return replace(self, widths=[width * share for width in self.widths])

    def squeezed_to(self, width_mm: float) -> Table:
        """A small excess comes off the widest column; a large one stays."""
        widths = list(self.widths)
        excess, widest = sum(widths) - width_mm, max(widths)
        if excess <= 0 or excess >= widest * _MOST_SQUEEZED_SHARE:
            return self
        widths[widths.index(widest)] -= excess
        return replace(self, widths=widths)

    def texts(self, say: Wording, most: int | None = None) -> list[list[str]]:
        return [[c if isinstance(c, str) else c.text(say) for c in row] for row in self.rows[:most]]


def titled_table(
    key: str,
    say: Wording,
    *,
    widths: Sequence[float],
    rows: Sequence[Sequence[Cell]],
    left_aligned: Sequence[int] = (),
    **values: object,
) -> Table:
    """Titled by the text `table.KEY` with `values` in it, and captioned by `table.KEY_columns`."""
    captions = say(f"table.{key}_columns").split("|")
    return Table(say(f"table.{key}", **values), captions, widths, rows, left_aligned)


def in_blocks(table: Table, width: float) -> Iterator[Table]:
    """A table that is too wide goes on in further blocks, each with the first column again."""
    table = table.squeezed_to(width)
    for block in _columns_by_block(table.widths, width):
        yield with_columns(table, block)


def with_columns(table: Table, columns: Sequence[int]) -> Table:
    return replace(
        table,
        captions=[table.captions[column] for column in columns],
        widths=[table.widths[column] for column in columns],
        rows=[row if len(row) == 1 else [row[column] for column in columns] for row in table.rows],
        left_aligned=[place for place, one in enumerate(columns) if one in table.left_aligned],
    )


def _columns_by_block(widths: Sequence[float], width: float) -> list[list[int]]:
    blocks = [[0]]
    for column in range(1, len(widths)):
        with_column = sum(widths[one] for one in (*blocks[-1], column))
        if len(blocks[-1]) > 1 and with_column > width + _WIDTH_SLACK_MM:
            blocks.append([0])
        blocks[-1].append(column)
    return blocks


def figure_or_blank(value: float) -> Cell:
    """Zero is left blank."""
    return Figure(float(value)) if value else ""


def hour_span(hour: int) -> str:
    return f"{hour}–{hour + 1}"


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
    ticks: Sequence[float] = ()  # along the bottom, where round numbers will not do
    headroom: float = 1.0  # the left axis reaches this many times the greatest value
