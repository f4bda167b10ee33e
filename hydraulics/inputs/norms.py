"""Norm tables and catalogues, each with its source and whether it was checked against it."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

Row = Mapping[str, Any]

VERIFIED = "verified"  # every row has this flag; a built-in one takes its table's


@dataclass(frozen=True)
class Table:
    source: str
    verified: bool
    rows: tuple[Row, ...]

    def where(self, **wanted: object) -> tuple[Row, ...]:
        rows = self.rows
        for key, value in wanted.items():
            rows = tuple([row for row in rows if row[key] == value])
        return rows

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
    for path in sorted((Path(__file__).parents[1] / "data").glob("*.json")):
        for name, table in json.loads(path.read_text(encoding="utf-8")).items():
            rows = tuple(
                MappingProxyType(
                    dict(zip(table["columns"], row, strict=True)) | {VERIFIED: table[VERIFIED]}
                )
                for row in table["rows"]
            )
            tables[name] = Table(table["source"], table["verified"], rows)
    return MappingProxyType(tables)
