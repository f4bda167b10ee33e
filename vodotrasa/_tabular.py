"""Features from CSV and XLSX tables: a header row, and coordinates or WKT in columns."""

from __future__ import annotations

import codecs
import csv
import io
from collections.abc import Sequence
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from vodotrasa._refusal import RefusalError
from vodotrasa._schema import Record, parse_number

_COORDINATE_COLUMNS = (
    ("x", "y"),
    ("lon", "lat"),
    ("longitude", "latitude"),
    ("easting", "northing"),
    ("wkt",),
    ("geometry",),
)
_DELIMITERS = ";\t,|"


def read_csv(path: Path) -> list[Record]:
    raw = path.read_bytes()
    is_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = raw.decode("utf-16" if is_utf16 else "utf-8-sig")
        readings = [
            list(csv.reader(io.StringIO(text, newline=None), delimiter=d)) for d in _DELIMITERS
        ]
    except (UnicodeDecodeError, csv.Error):
        raise RefusalError("not_utf8", path=path) from None
    return read_rows(next((rows for rows in readings if _find_header(rows)), []), path)


def _find_header(rows: Sequence[Sequence[str]]) -> tuple[int, list[str], tuple[str, ...]] | None:
    """The first row that names coordinates, its names, and which of them those are."""
    for number, row in enumerate(rows):
        names = [cell.strip().lower() for cell in row]
        for wanted in _COORDINATE_COLUMNS:
            if set(wanted) <= set(names):
                return number, names, wanted
    return None


def read_rows(rows: Sequence[Sequence[str]], path: Path) -> list[Record]:
    """A record's id is its row's number, which is how the user will find it."""
    header = _find_header(rows)
    if header is None:
        raise RefusalError("no_coordinates", path=path)
    start, names, coordinates = header
    repeated = next((name for name in names if name and names.count(name) > 1), None)
    if repeated:
        raise RefusalError("repeated_column", path=path, column=repeated)
    records = []
    for number, row in enumerate(rows[start + 1 :], start + 2):
        if not any(cell.strip() for cell in row):
            continue
        values = dict(zip(names, row, strict=False))
        geometry = _geometry([values.get(name, "") for name in coordinates])
        # Spare cells mean that a decimal comma was taken for a separator.
        if geometry is None or any(cell.strip() for cell in row[len(names) :]):
            raise RefusalError("bad_row", path=path, row=number, text=" | ".join(row)[:80])
        records.append(Record(number, geometry, values))
    return records


def _geometry(cells: Sequence[str]) -> BaseGeometry | None:
    if len(cells) == 1:
        return shapely.from_wkt(cells[0], on_invalid="ignore")
    numbers = [parse_number(cell) for cell in cells]
    return None if None in numbers else shapely.Point(numbers)
