"""What a note is made of."""

from __future__ import annotations

import re
from dataclasses import dataclass

from dxf_export.tables.table import Chart, Table
from styles.wording import Wording


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Formula:
    """`_[…]` is a subscript and `^[…]` a power. Only `lead` may hold a user's text."""

    lead: str
    symbols: str
    numbers: str  # put in, with decimal points
    result: str
    unit: str

    def text(self, say: Wording) -> str:
        line = " = ".join(filter(None, (self.symbols, self.numbers, self.result)))
        line = line if say.language == "en" else re.sub(r"(?<=\d)\.(?=\d)", ",", line)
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
        """`template` has a `{}` for each of the numbers."""
        put_in = template.format(*map(_number, numbers))
        result = f"{value:.{decimals}f}".replace("-", "−")
        return Formula(
            self.say(f"work.{key}", **values),
            symbols,
            put_in,
            result,
            unit and self.say(f"unit.{unit}"),
        )


def _number(value: float) -> str:
    """To hundredths, or to four significant digits where that is finer."""
    text = f"{abs(value):.2f}" if abs(value) >= 10 else f"{float(f'{abs(value):.4g}'):.10f}"
    text = text.rstrip("0").rstrip(".")
    return f"(−{text})" if value < 0 else text
