"""A compositor's touches, put on the text only as it is set."""

from __future__ import annotations

import re

NO_BREAK_SPACE = "\u00a0"

_UNITS = "мм|м|л|га|кВт|кВ|т|хв|мин|год|ч|об|шт|осіб|чел|mm|m|L|ha|kW|kVA|t|min|rpm|s|с|%"
_NUMBERED = "таблиці|таблице|рисунку|рисунке|формулою|формуле|додатку|приложении|поправки"
_NUMBERED_IN_ENGLISH = "[Tt]able|[Ff]igure|formula|[Aa]ppendix|correction"
_TIED_SPACE = re.compile(
    rf"(\d) (?=(?:{_UNITS})(?![^\W\d²³]))|\b({_NUMBERED}|{_NUMBERED_IN_ENGLISH}) | (?=[—–] )"
)
_MINUS = re.compile(r"(?<![^\s(≈])-(?=\d)")
_INDEXED = re.compile(r"\b([QqK]) (\w+\.\w+)")  # as a sheet writes it: Q доб.max


def with_minus(text: str) -> str:
    """A hyphen before a number, but not within a name such as 1-2."""
    return _MINUS.sub("−", text)


def tied(text: str) -> str:
    """No line begins with a unit, a dash, or the number of a table that the last line named."""
    return _TIED_SPACE.sub(lambda tie: tie[0][:-1] + NO_BREAK_SPACE, with_minus(text))


def with_indices(caption: str) -> list[tuple[str, bool]]:
    """Its parts, each with whether it is a subscript."""
    parts = _INDEXED.sub("\\1\0\\2\0", caption).split("\0")
    return [(part, place % 2 == 1) for place, part in enumerate(parts) if part]
