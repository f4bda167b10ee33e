"""Dataclass fields that carry their own meaning, unit and limits.

The project file, its validation, the QGIS forms and the reference page all derive from these.
"""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any, get_args, get_type_hints

from hydraulics.inputs.notation import Notation


@dataclass(frozen=True)
class Declaration:
    name: str
    kind: type
    default: Any
    meaning: str
    unit: str = ""
    limits: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    notation: Notation | None = None
    usual: tuple[float, float] | None = None  # a value beyond it is taken, but questioned
    materials_in: str = ""  # the table of materials, by which a project may add choices
    other_names: tuple[tuple[str, str], ...] = ()  # what else may be typed, and for which choice

    def is_unusual(self, value: float | None) -> bool:
        """Zero means "none", and no slip of the decimal mark or of the unit gives it."""
        if self.usual is None or not value:
            return False
        low, high = self.usual
        return not low <= value <= high


def declared(
    default: Any,
    meaning: str,
    unit: str = "",
    limits: tuple[float, float] | None = None,
    choices: tuple[str, ...] = (),
    notation: Notation | None = None,
    usual: tuple[float, float] | None = None,
    materials_in: str = "",
) -> Any:
    facts: dict[str, Any] = {"meaning": meaning, "unit": unit, "limits": limits, "choices": choices}
    facts |= {"notation": notation, "usual": usual, "materials_in": materials_in}
    return field(default=default, metadata=facts)


def declarations(owner: type) -> tuple[Declaration, ...]:
    hints = get_type_hints(owner)
    return tuple(
        Declaration(item.name, _without_none(hints[item.name]), item.default, **item.metadata)
        for item in fields(owner)
        if item.metadata
    )


def _without_none(hint: Any) -> type:
    kind: type = next(iter(get_args(hint)), hint)
    return kind
