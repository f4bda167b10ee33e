"""Features from CSV, TXT and XLSX tables: a header row, and coordinates or WKT in columns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from hydraulics.inputs.declared import declarations
from vodotrasa.importing.cells import Rows, body_rows, decoded, header_row, split_rows
from vodotrasa.importing.headers import coordinate_of, field_of
from vodotrasa.project.schema import LAYERS, Record, parse_number
from vodotrasa.refusal import RefusalError

_COORDINATE_COLUMNS = ("east", "north"), ("x", "y"), ("wkt",)


@dataclass(frozen=True)
class Listed:
    records: list[Record]
    has_bare_axes: bool  # X and Y, of which either may point north


def read_text_table(path: Path, layer: str, encoding: str | None) -> Listed:
    return read_rows(split_rows(decoded(path, encoding), _is_header, path), layer, path)


def _coordinates(row: Sequence[str]) -> tuple[str, ...]:
    named = {coordinate_of(cell) for cell in row}
    return next((wanted for wanted in _COORDINATE_COLUMNS if named.issuperset(wanted)), ())


def _is_header(row: Sequence[str]) -> bool:
    return bool(_coordinates(row))


def has_header(rows: Rows) -> bool:
    return header_row(rows, _is_header) is not None


def read_rows(rows: Rows, layer: str, path: Path) -> Listed:
    """A record's id is its row's number, which is how the user will find it."""
    start = header_row(rows, _is_header)
    if start is None:
        raise RefusalError("no_coordinates", path=path)
    headers, axes = [cell.strip() for cell in rows[start]], _coordinates(rows[start])
    meanings = [coordinate_of(header) or field_of(header, layer) for header in headers]
    for meaning in filter(None, meanings):
        if len(alike := [h for h, m in zip(headers, meanings, strict=True) if m == meaning]) > 1:
            raise RefusalError("repeated_column", path=path, column='", "'.join(alike))
    counted = {"x", "y", "east", "north"}
    counted |= {field.name for field in declarations(LAYERS[layer]) if field.kind is not str}
    numeric = [column for column, meaning in enumerate(meanings) if meaning in counted]
    records = []
    for number, row in body_rows(rows, start, numeric, path):
        geometry = _geometry([row[meanings.index(axis)] for axis in axes])
        if geometry is None:
            raise RefusalError("bad_row", path=path, row=number, text=" | ".join(row)[:80])
        values = {
            h: cell
            for h, m, cell in zip(headers, meanings, row, strict=False)
            if h and m not in axes
        }
        records.append(Record(number, geometry, values))
    return Listed(records, axes == ("x", "y"))


def _geometry(cells: Sequence[str]) -> BaseGeometry | None:
    if len(cells) == 1:
        return shapely.from_wkt(cells[0], on_invalid="ignore")
    numbers = [parse_number(cell) for cell in cells]
    return None if None in numbers else shapely.Point(numbers)
