"""A formula's symbols as the course writes them in each language, and what they mean.

The phrase `symbol.FORMULA.X`, or else `symbol.X`, gives the symbol X as `how it is written|what it
means`. So the code writes each formula once, for all languages.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from styles.wording import Wording, phrases

FUNCTION = r"arccos|cos|sin|lg|√|Σ(?=\()|π"
SYMBOL = r"(?:Re|[ΣΔ]?[^\W\d_])(?:_\[[^\]]*\])?"

_NAME = re.compile(f"{FUNCTION}|(?P<symbol>{SYMBOL})")


class Symbol(NamedTuple):
    written: str
    meaning: str  # with its unit; empty if it has no phrase


def in_course_symbols(formula: str, key: str, say: Wording) -> tuple[str, list[Symbol]]:
    """The formula rewritten, and its symbols in order."""
    legend: dict[str, Symbol] = {}

    def rewritten(name: re.Match[str]) -> str:
        if not name["symbol"]:
            return name[0]
        return legend.setdefault(name[0], _symbol(name[0], key, say)).written

    return _NAME.sub(rewritten, formula), list(legend.values())


def _symbol(name: str, formula_key: str, say: Wording) -> Symbol:
    for key in (f"symbol.{formula_key}.{name}", f"symbol.{name}"):
        if key in phrases():
            return Symbol(*say(key).split("|"))
    return Symbol(name, "")
