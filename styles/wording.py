"""Every string that a user reads, in one of three languages."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

LANGUAGES = ("uk", "ru", "en")


@cache
def phrases() -> Mapping[str, Mapping[str, str]]:
    found: dict[str, Mapping[str, str]] = {}
    for path in sorted((Path(__file__).parent / "translations").glob("*.json")):
        found |= json.loads(path.read_text(encoding="utf-8"))
    return found


@dataclass(frozen=True)
class Wording(Formatter):
    """Fills templates. `{value:.2f}` gets the language's decimal mark, and `{name:@regime}`
    is itself translated, by the key `regime.<name>`."""

    language: str

    def __call__(self, key: str, /, **values: object) -> str:
        return self.format(phrases()[key][self.language], **values)

    def number(self, value: float, decimals: int = 2) -> str:
        return self.format_field(float(value), f".{decimals}f")

    def short_number(self, value: float, most_decimals: int = 2) -> str:
        """With no trailing zeros."""
        return self.format_field(round(float(value), most_decimals), ".12g")

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec.startswith("@"):
            return self(f"{format_spec[1:]}.{value}")
        text = format(value, format_spec)
        if not isinstance(value, float | int):
            return text
        if float(text) == 0:
            text = text.lstrip("+-")
        return text if self.language == "en" else text.replace(".", ",")
