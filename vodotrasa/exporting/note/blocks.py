"""What a note is made of."""

from __future__ import annotations

import re
from dataclasses import dataclass

from dxf_export.tables.table import Chart, Table
from styles.wording import Wording

MOST_WORKED = 4  # districts, stations or mains whose working is shown

_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Formula:
    """`_[…]` is a subscript and `^[…]` a power. Only `lead` may hold a user's text."""

    lead: str  # the sentence that introduces it
    symbols: str
    numbers: str  # put in, with decimal points
    result: str
    unit: str

    def text(self, say: Wording) -> str:
        line = " = ".join(filter(None, (self.symbols, self.numbers, self.result)))
        if say.language != "en":
            line = _DECIMAL_POINT.sub(",", line)
        return f"{line} {self.unit}".rstrip()


Block = Heading | Formula | Table | Chart | str


@dataclass(frozen=True)
class Steps:
    """Writes the steps of a calculation in one language."""

    say: Wording

    def heading(self, key: str, level: int = 1, **values: object) -> Heading:
        return Heading(self.say(f"heading.{key}", **values), level)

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
        """A worked formula, led by the text `work.KEY` with `values` in it.

        `template` is the right-hand side with a `{}` for each of the numbers. `value` is the
        design's own result: the note calculates nothing from the template.
        """
        return Formula(
            lead=self.say(f"work.{key}", **values),
            symbols=symbols,
            numbers=template.format(*map(_number, numbers)),
            result=f"{value:.{decimals}f}".replace("-", "−"),
            unit=self.say(f"unit.{unit}") if unit else "",
        )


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
