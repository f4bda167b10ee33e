"""The CAD standard: layers, line types, hatches and lettering. Sizes are mm on paper."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

LINEWEIGHTS = 0, 5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 120, 140, 200

_UNKNOWN_WIDTH = 1.0


@cache
def cad_standard() -> Mapping[str, Any]:
    standard: dict[str, Any] = json.loads(
        Path(__file__).with_name("cad.json").read_text(encoding="utf-8")
    )
    return standard


@cache
def _character_widths() -> Mapping[str, float]:
    groups = cad_standard()["character_widths"]
    return {character: float(width) for width, group in groups.items() for character in group}


def text_width(text: str, height: float) -> float:
    """From a table, so that no layout depends on installed fonts.

    Each letter has its advance in ISOCPEUR 1.02, or in the stand-in osifont where that is wider.
    """
    return height * _width_in_heights(text)


@lru_cache(maxsize=20_000)
def _width_in_heights(text: str) -> float:
    widths = _character_widths()
    return sum(widths.get(character, _UNKNOWN_WIDTH) for character in text)


_WORDS = re.compile(r"\S*\d (?:мм?|mm?|%)[.,;]?(?!\S)|\S+")  # a figure keeps its unit


def wrapped(text: str, width: float, height: float, narrowest: float = 1) -> list[str]:
    """A long word is broken, unless it would fit if narrowed to the share `narrowest`."""
    lines = [""]
    for word in _WORDS.findall(" ".join(text.split())):
        if lines[-1] and text_width(f"{lines[-1]} {word}", height) <= width:
            lines[-1] += f" {word}"
            continue
        if lines[-1]:
            lines.append("")
        room = width / narrowest if text_width(word, height) * narrowest <= width else width
        for character in word:
            if lines[-1] and text_width(lines[-1] + character, height) > room:
                lines.append("")
            lines[-1] += character
    return lines


def layer_rows() -> list[dict[str, Any]]:
    """The layer standard as a table, which an office may copy and change."""
    return [
        {
            "layer": name,
            "name": name,
            "color": look["color"],
            "lineweight": look["lineweight"],
            "linetype": look.get("linetype", "Continuous"),
        }
        for name, look in cad_standard()["layers"].items()
    ]
