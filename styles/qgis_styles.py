"""How layers look in QGIS.

A style is a list of rules and perhaps a label. A rule's parts are QGIS symbol layers by their
own property names; `width_by` and `angle_by` are expressions. `LAYER/THEME` overrides `LAYER`.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

THEMES = ("diameters", "velocities", "free_heads", "depths")
ICON = Path(__file__).parent / "qgis" / "icon.svg"


@cache
def _styles() -> Mapping[str, Mapping[str, Any]]:
    styles: dict[str, Any] = json.loads(ICON.with_name("layers.json").read_text(encoding="utf-8"))
    return styles


def style_of(layer: str, theme: str = "") -> Mapping[str, Any]:
    return _styles().get(f"{layer}/{theme}") or _styles()[layer]
