"""Features from a text table, with coordinates or WKT in columns."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from hydraulics.inputs.declared import declarations
from vodotrasa.importing.cells import Rows, bad_row, body_rows, decoded, split_rows
from vodotrasa.importing.columns import (
    BARE_AXES,
    LEFT_OUT,
    NAMED_AXES,
    coordinates_in,
    find_columns,
    is_header,
    meaning_of,
)
from vodotrasa.importing.features import FileFeatures
from vodotrasa.importing.request import Request
from vodotrasa.project.limits import check_count
from vodotrasa.project.schema import LAYERS, Record, parse_number
from vodotrasa.refusal import RefusalError

TEXT_SUFFIXES = ".csv", ".txt", ".tsv", ".xyz"


def read_text_table(request: Request) -> FileFeatures:
    return read_rows(text_rows(request.path, request.hints.encoding), request)


def text_rows(path: Path, encoding: str | None) -> Rows:
    rows = split_rows(decoded(path, encoding), is_header, path)
    check_count(sum(map(any, rows)) - 1, path)  # one may be the header
    return rows


def read_rows(rows: Rows, request: Request) -> FileFeatures:
    """A record's id is its row's number, which is how the user will find it."""
    layer, path = request.role, request.path
    columns = find_columns(rows, layer, request.hints.columns)
    if columns is None:
        raise RefusalError("no_coordinates", path=path)
    headers, axes = columns.headers, coordinates_in(columns.headers)
    meanings = [meaning_of(header, layer) for header in headers]
    _refuse_repeated_columns(headers, meanings, path)
    numeric, records = _numeric_columns(meanings, layer), []
    for number, row in body_rows(rows, columns.first_row - 1, numeric, path, headers):
        request.progress(number / len(rows))
        geometry = _geometry([row[meanings.index(axis)] for axis in axes])
        if geometry is None:
            raise bad_row(path, number, row)
        values = {
            header: cell
            for header, meaning, cell in zip(headers, meanings, row, strict=False)
            if header and meaning not in axes
        }
        records.append(Record(number, geometry, values))
    guess = request.say("import.no_header", names=",".join(one or LEFT_OUT for one in headers))
    remarks = [guess] if columns.is_guessed else []
    return FileFeatures(records, has_bare_axes=axes == BARE_AXES, remarks=remarks)


def _refuse_repeated_columns(
    headers: Sequence[str], meanings: Sequence[str | None], path: Path
) -> None:
    for meaning in filter(None, meanings):
        alike = [header for header, own in zip(headers, meanings, strict=True) if own == meaning]
        is_own_name_once = [header.lower() for header in alike].count(meaning) == 1
        is_settled = is_own_name_once and meaning not in (*BARE_AXES, *NAMED_AXES, "wkt")
        if len(alike) > 1 and not is_settled:
            raise RefusalError("repeated_column", path=path, column='", "'.join(alike))


def _numeric_columns(meanings: Sequence[str | None], layer: str) -> list[int]:
    fields = (field.name for field in declarations(LAYERS[layer]) if field.kind is not str)
    numeric = {*NAMED_AXES, *BARE_AXES, *fields}
    return [column for column, meaning in enumerate(meanings) if meaning in numeric]


def _geometry(cells: Sequence[str]) -> BaseGeometry | None:
    """Of one cell of WKT, or of two coordinates."""
    if len(cells) == 1:
        return shapely.from_wkt(cells[0], on_invalid="ignore")
    numbers = [parse_number(cell) for cell in cells]
    return None if None in numbers else shapely.Point(numbers)
