"""What a note is made of."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dxf_export.tables.table import Chart, Table
from hydraulics.inputs.features import XY
from styles.wording import Wording, phrases
from vodotrasa.exporting.note.symbols import Symbol, in_course_symbols

MOST_WORKED = 4  # districts, stations or mains whose working is shown
MOST_ROWS = 300  # of a table; the workbook has it whole
_ROOMY_NODES = 70
_MOST_MARKS = 20

# The kinds of heading. The front matter stands before the contents, and is not listed in them.
NUMBERED, FRONT, UNNUMBERED, APPENDIX = "numbered", "front", "unnumbered", "appendix"


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    kind: str = NUMBERED


@dataclass(frozen=True)
class Formula:
    """`_[…]` is a subscript and `^[…]` a power. Only the sentences may hold a user's text."""

    lead: str  # the sentence that introduces it
    symbols: str
    numbers: str  # put in, with decimal points
    result: str
    unit: str
    legend: Sequence[Symbol] = ()  # in order, from the one that it finds
    outcome: str = ""  # the sentence on what is taken in view of the result


@dataclass(frozen=True)
class Citation:
    """The sentence that refers to the next table or figure, with `{}` for its number."""

    template: str


class SchemeNode(NamedTuple):
    label: str
    position: XY
    is_structure: bool = False  # a station, a tank or an outfall


@dataclass(frozen=True)
class Scheme:
    """A network in plan. Where labels are crowded, the earlier nodes keep theirs."""

    title: str
    lines: Sequence[Sequence[XY]]
    main_lines: Sequence[Sequence[XY]]  # drawn thicker
    nodes: Sequence[SchemeNode]
    rings: Sequence[tuple[str, XY]] = ()
    has_arrows: bool = False  # each line runs with the flow

    @property
    def is_crowded(self) -> bool:
        """Whether there may be no room for every label."""
        return len(self.nodes) > _ROOMY_NODES


@dataclass(frozen=True)
class Extent:
    """Stands for the abstract's counts of pages, figures, tables and appendices."""

    sources: int


@dataclass(frozen=True)
class Contents:
    """Stands for the list of headings."""


Illustration = Table | Chart | Scheme
Block = Heading | Formula | Citation | Illustration | Extent | Contents | str


@dataclass(frozen=True)
class Steps:
    """Writes the steps of a calculation in one language."""

    say: Wording

    def heading(self, key: str, level: int = 1, **values: object) -> Heading:
        return Heading(self.say(f"heading.{key}", **values), level)

    def part(self, key: str, kind: str = UNNUMBERED) -> Heading:
        """The heading of a part that is not a chapter."""
        return Heading(self.say(f"heading.{key}"), kind=kind)

    def cited(self, key: str, shown: Illustration) -> Iterator[Block]:
        """A table or a figure after the sentence `cite.KEY`; nothing if it is empty."""
        if not isinstance(shown, Table) or shown.rows:
            yield Citation(self.say(f"cite.{key}", number="{}"))
            yield shown

    def __call__(
        self,
        key: str,
        symbols: str,
        template: str,
        *numbers: float,
        value: float,
        unit: str = "",
        decimals: int = 2,
        **values: object,
    ) -> Formula:
        """A worked formula, between the texts `work.KEY` and any `outcome.KEY`, with `values`.

        `template` is the right-hand side with a `{}` for each of the numbers. `value` is the
        design's own result: the note calculates nothing from the template.
        """
        symbols, legend = in_course_symbols(symbols, key, self.say)
        return Formula(
            lead=self.say(f"work.{key}", **values),
            symbols=symbols,
            numbers=template.format(*map(_number, numbers)),
            result=f"{value:.{decimals}f}".replace("-", "−"),
            unit=self.say(f"unit.{unit}") if unit else "",
            legend=legend,
            outcome=self.say(f"outcome.{key}", **values) if f"outcome.{key}" in phrases() else "",
        )


def node_marks(names: Sequence[str], places: Sequence[XY]) -> list[tuple[str, XY]]:
    """For a profile: its two ends, and the nodes between that have room for their names."""
    length_m = places[-1][0]
    room_m = length_m / _MOST_MARKS
    marks = [(names[0], places[0])]
    for name, place in zip(names[1:-1], places[1:-1], strict=True):
        if marks[-1][1][0] + room_m <= place[0] <= length_m - room_m:
            marks.append((name, place))
    return [*marks, (names[-1], places[-1])]


def sum_template(terms: int) -> str:
    return " + ".join(["{}"] * terms)


def _number(value: float) -> str:
    """To hundredths, or to four significant digits where that is finer."""
    size = abs(value)
    if size >= 10:
        text = f"{size:.2f}"
    else:
        rounded = float(f"{size:.4g}")
        text = f"{rounded:.10f}"  # never with an exponent
    text = text.rstrip("0").rstrip(".")
    return f"(−{text})" if value < 0 else text
