"""How layers look in QGIS.

A style is a list of rules and perhaps a label. A rule's parts are QGIS symbol layers by their
own property names; `width_by` and `angle_by` are expressions. `LAYER/THEME` overrides `LAYER`,
and a name in place of a style borrows that one.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

THEMES = (
    "diameters",
    "velocities",
    "free_heads",
    "heads",
    "repairs",
    "storage",
    "depths",
    "fittings",
)
ICON = Path(__file__).parent / "qgis" / "icon.svg"


@cache
def _styles() -> Mapping[str, Any]:
    styles: dict[str, Any] = json.loads(ICON.with_name("layers.json").read_text(encoding="utf-8"))
    return styles


def style_of(layer: str, theme: str = "") -> Mapping[str, Any]:
    style = _styles().get(f"{layer}/{theme}") or _styles()[layer]
    found: Mapping[str, Any] = _styles()[style] if isinstance(style, str) else style
    return found
