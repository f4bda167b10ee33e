"""Norm tables and catalogues, each with its source and whether it was checked against it."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

Row = Mapping[str, Any]

VERIFIED = "verified"  # every row has this flag; a built-in one takes its table's
MATERIALS = "pipe_materials"

_DATA = Path(__file__).parents[1] / "data"
_MATERIALS_FILE = _DATA / "materials.json"


@dataclass(frozen=True)
class Table:
    source: str
    verified: bool
    rows: tuple[Row, ...]
    # Some tables are drawn from the materials. Their rows are whole rows of those.
    materials_order: str = ""  # the column that picks the materials and orders them
    extract_columns: tuple[str, ...] = ()  # those that the table's source speaks for

    def where(self, **wanted: object) -> tuple[Row, ...]:
        question = tuple(wanted.items())
        if question not in self._answers:
            rows = (row for row in self.rows if all(row[key] == value for key, value in question))
            self._answers[question] = tuple(rows)
        return self._answers[question]

    @cached_property
    def _answers(self) -> dict[object, tuple[Row, ...]]:
        """A city asks the same few questions for each of its pipes."""
        return {}

    def covering(self, column: str, value: float) -> Row:
        """The first row whose `column` reaches `value`, or the last row."""
        return next((row for row in self.rows if row[column] >= value), self.rows[-1])

    def interpolate(self, known: str, value: float, wanted: str) -> float:
        """Linear between rows, level beyond the ends."""
        xs, ys = ([row[name] for row in self.rows] for name in (known, wanted))
        return float(np.interp(value, xs, ys))


Norms = Mapping[str, Table]


@cache
def built_in_norms() -> Norms:
    tables = {}
    for path in sorted(set(_DATA.glob("*.json")) - {_MATERIALS_FILE}):
        for name, stored in json.loads(path.read_text(encoding="utf-8")).items():
            tables[name] = _table(stored)
    return MappingProxyType(tables)


@cache
def built_in_materials() -> Table:
    stored = json.loads(_MATERIALS_FILE.read_text(encoding="utf-8"))[MATERIALS]
    rows = [{name: row.get(name) for name in stored["columns"]} for row in stored["rows"]]
    return Table(stored["source"], stored[VERIFIED], _flagged(rows, stored[VERIFIED]))


def materials_by(order: str, materials: Iterable[Row]) -> list[Row]:
    """Those with a place in the column `order`, by that place."""
    return sorted((row for row in materials if row[order]), key=lambda row: row[order])


def _table(stored: Mapping[str, Any]) -> Table:
    source, verified, columns = stored["source"], stored[VERIFIED], tuple(stored["columns"])
    if order := stored.get("materials_by"):
        materials = materials_by(order, built_in_materials().rows)
        return Table(source, verified, _flagged(materials, verified), order, columns)
    rows = [dict(zip(columns, row, strict=True)) for row in stored["rows"]]
    return Table(source, verified, _flagged(rows, verified))


def _flagged(rows: Iterable[Row], verified: bool) -> tuple[Row, ...]:
    return tuple(MappingProxyType({**row, VERIFIED: verified}) for row in rows)
