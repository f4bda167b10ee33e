"""Features from a text table: a header row, and coordinates or WKT in columns."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from hydraulics.inputs.declared import declarations
from vodotrasa.importing.cells import Rows, bad_row, body_rows, decoded, header_row, split_rows
from vodotrasa.importing.features import FileFeatures
from vodotrasa.importing.headers import coordinate_of, field_of
from vodotrasa.importing.request import Request
from vodotrasa.project.schema import LAYERS, Record, parse_number
from vodotrasa.refusal import RefusalError

_NAMED_AXES = "east", "north"
_BARE_AXES = "x", "y"
_COORDINATE_COLUMNS = _NAMED_AXES, _BARE_AXES, ("wkt",)  # the first that a table has is used


def read_text_table(request: Request) -> FileFeatures:
    text = decoded(request.path, request.hints.encoding)
    return read_rows(split_rows(text, _is_header, request.path), request.role, request.path)


def has_header(rows: Rows) -> bool:
    return header_row(rows, _is_header) is not None


def read_rows(rows: Rows, layer: str, path: Path) -> FileFeatures:
    """A record's id is its row's number, which is how the user will find it."""
    start = header_row(rows, _is_header)
    if start is None:
        raise RefusalError("no_coordinates", path=path)
    headers, axes = [cell.strip() for cell in rows[start]], _coordinates(rows[start])
    meanings = [coordinate_of(header) or field_of(header, layer) for header in headers]
    _refuse_repeated_columns(headers, meanings, path)
    records = []
    for number, row in body_rows(rows, start, _numeric_columns(meanings, layer), path):
        geometry = _geometry([row[meanings.index(axis)] for axis in axes])
        if geometry is None:
            raise bad_row(path, number, row)
        values = {
            header: cell
            for header, meaning, cell in zip(headers, meanings, row, strict=False)
            if header and meaning not in axes
        }
        records.append(Record(number, geometry, values))
    return FileFeatures(records, has_bare_axes=axes == _BARE_AXES)


def _coordinates(row: Sequence[str]) -> tuple[str, ...]:
    named = {coordinate_of(cell) for cell in row}
    return next((wanted for wanted in _COORDINATE_COLUMNS if named.issuperset(wanted)), ())


def _is_header(row: Sequence[str]) -> bool:
    return bool(_coordinates(row))


def _refuse_repeated_columns(
    headers: Sequence[str], meanings: Sequence[str | None], path: Path
) -> None:
    for meaning in filter(None, meanings):
        alike = [header for header, own in zip(headers, meanings, strict=True) if own == meaning]
        if len(alike) > 1:
            raise RefusalError("repeated_column", path=path, column='", "'.join(alike))


def _numeric_columns(meanings: Sequence[str | None], layer: str) -> list[int]:
    fields = (field.name for field in declarations(LAYERS[layer]) if field.kind is not str)
    numeric = {*_NAMED_AXES, *_BARE_AXES, *fields}
    return [column for column, meaning in enumerate(meanings) if meaning in numeric]


def _geometry(cells: Sequence[str]) -> BaseGeometry | None:
    """Of one cell of WKT, or of two coordinates."""
    if len(cells) == 1:
        return shapely.from_wkt(cells[0], on_invalid="ignore")
    numbers = [parse_number(cell) for cell in cells]
    return None if None in numbers else shapely.Point(numbers)
