"""The fields and values of the result layers, in words."""

from __future__ import annotations

from collections.abc import Sequence

from styles.wording import Wording
from vodotrasa.project.schema import Record

HIDDEN = "code", "feature"  # a problem's message tells both

_UNITS = {"mm": "mm", "m": "m", "ls": "L/s", "ms": "m/s", "m3": "m³", "ha": "ha"}  # by a key's end
_PHRASES = {  # the prefixes under which a field's values are worded
    "kind": ("kind", "choice"),
    "material": ("choice",),
    "device": ("choice",),
    "status": ("choice",),
    "fittings": ("choice", "part"),
    "regime": ("regime",),
    "sized_by": ("sized_by",),
    "severity": ("severity",),
    "layer": ("layer",),
}
_LABELS = "name", "other"


def result_caption(field: str, say: Wording) -> str:
    caption = say.known(field, "result", "field") or field
    unit = _UNITS.get(field.rpartition("_")[2])
    return f"{caption}, {say(f'unit.{unit}')}" if unit else caption


def decimals_of(field: str) -> int:
    return 5 if field == "slope" else 2


def result_words(layer: str, field: str, rows: Sequence[Record], say: Wording) -> dict[str, str]:
    """For those of the field's values that are not fit to be shown as they are."""
    if field not in (*_PHRASES, *_LABELS):
        return {}
    values = {value for row in rows if isinstance(value := row.values.get(field), str)}
    if field in _LABELS:
        return {value: say.label(value) for value in values if say.label(value) != value}
    prefixes = ("manhole",) if layer.endswith("manholes") and field == "kind" else _PHRASES[field]
    return {
        value: ", ".join(say.known(key, *prefixes) or key for key in value.split())
        for value in values
    }
