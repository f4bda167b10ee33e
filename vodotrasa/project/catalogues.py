"""The user's own norm tables and catalogues: CSV files that replace the built-in ones by name."""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from hydraulics.inputs.norms import VERIFIED, Norms, Row, Table, built_in_norms
from hydraulics.inputs.notation import CURVE, read_curve
from styles.cad import LINEWEIGHTS, layer_rows
from vodotrasa.importing.cells import body_rows, decoded, header_row, split_rows
from vodotrasa.project.first_columns import FIRST_COLUMNS
from vodotrasa.project.schema import TRUTHS, parse_number
from vodotrasa.refusal import RefusalError

CAD_LAYERS = "cad_layers"

_FREE_TEXT = ("name",)


def _usual_tables() -> dict[str, Table]:
    layers = Table("Our layers, and the office's name and look for each", True, tuple(layer_rows()))
    return {**built_in_norms(), CAD_LAYERS: layers}


def _is_cad_value(column: str, value: object) -> bool:
    """AutoCAD discards a drawing with a layer that breaks these."""
    checks: dict[str, Callable[[Any], bool]] = {
        "name": lambda name: (
            len(name) < 256 and name != "0" and not re.search(r'[<>/\\":;?*|=`,\x00-\x1f]', name)
        ),
        "color": lambda color: color in range(1, 256),
        "lineweight": lambda weight: weight in LINEWEIGHTS,
    }
    return column not in checks or checks[column](value)


def write_catalogues(folder: Path) -> list[Path]:
    """Files that are there already are left alone."""
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    for name, table in _usual_tables().items():
        if not (path := folder / f"{name}.csv").exists():
            with path.open("w", encoding="utf-8-sig", newline="") as file:
                rows = ([_cell(value) for value in row.values()] for row in table.rows)
                csv.writer(file, delimiter=";").writerows([[table.source], table.rows[0], *rows])
            written.append(path)
    return written


def _cell(value: object) -> object:
    """With a decimal comma: the users' spreadsheets would take 1.5 for a date."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return json.dumps(value)
    return f"{value:.10g}".replace(".", ",") if isinstance(value, float) else value


def read_catalogues(folder: Path) -> Norms:
    if not folder.is_dir():
        raise RefusalError("no_file", path=folder)
    norms = _usual_tables()
    for path in sorted(path for path in folder.iterdir() if path.suffix.lower() == ".csv"):
        if (name := path.stem.lower()) not in norms:
            raise RefusalError("unknown_catalogue", path=path, names=", ".join(sorted(norms)))
        norms[name] = _read(path, norms[name])
    return MappingProxyType(norms)


def _read(path: Path, usual: Table) -> Table:
    columns = [name for name in usual.rows[0] if name != VERIFIED]
    published = FIRST_COLUMNS.get(path.stem.lower(), "").split()
    required = [name for name in columns if name in published] or columns

    def names(row: Sequence[str]) -> list[str]:
        return ["_".join(cell.lower().replace("-", " ").split()) for cell in row]

    def is_header(row: Sequence[str]) -> bool:
        return all(names(row).count(name.lower()) == 1 for name in required)

    rows = split_rows(decoded(path), is_header, path)
    if (start := header_row(rows, is_header)) is None:
        raise RefusalError("catalogue_columns", path=path, columns="; ".join(required))
    headers, samples = names(rows[start]), {name: [r[name] for r in usual.rows] for name in columns}
    places = {name: headers.index(name.lower()) for name in columns if name.lower() in headers}
    texts = [
        name for name in columns if any(isinstance(v, str | list | bool) for v in samples[name])
    ]
    numeric = [places[name] for name in places if name not in texts]
    found: list[Row] = []
    for number, cells in body_rows(rows, start, numeric, path):
        row = {}
        for name in places:
            try:
                row[name] = _value(cells[places[name]], name, samples[name])
                if path.stem.lower() == CAD_LAYERS and not _is_cad_value(name, row[name]):
                    raise ValueError(name)
            except (ValueError, KeyError, TypeError):
                example = _cell(
                    next((v for v in samples[name] if v not in (None, "")), CURVE.example)
                )
                facts = {"column": name, "text": cells[places[name]], "example": example}
                raise RefusalError("catalogue_value", (), path=path, row=number, **facts) from None
        row = {name: row[name] if name in row else _lacking(name, row, usual) for name in columns}
        flag = cells[headers.index(VERIFIED)].lower() if VERIFIED in headers else ""
        found.append(MappingProxyType(row | {VERIFIED: TRUTHS.get(flag, False)}))
    first = columns[0]
    lacking = {str(value) for value in samples[first]} - {str(row[first]) for row in found}
    if not found or (lacking and first in texts and first not in (*_FREE_TEXT, "layer")):
        raise RefusalError("catalogue_rows", path=path, names=", ".join(sorted(lacking)[:12]))
    if (
        first not in texts
        and None not in samples[first]
        and samples[first] == sorted(samples[first])
    ):
        found.sort(key=lambda row: row[first])
    if tuple(found) == usual.rows:
        return usual
    return Table(path.name, all(row[VERIFIED] for row in found), tuple(found))


def _lacking(column: str, row: Row, usual: Table) -> object:
    """For a column that an older file lacks: the value in the same built-in row.

    A row of the user's own is left empty if the column may be, or else takes its commonest value.
    """
    alike = usual.rows
    for name, value in row.items():
        if not (closer := tuple(one for one in alike if one[name] == value)):
            break
        alike = closer
    if alike is not usual.rows:
        return alike[0][column]
    values = [one[column] for one in usual.rows]
    return next((empty for empty in (None, "") if empty in values), max(values, key=values.count))


def _value(text: str, column: str, samples: Sequence[object]) -> object:
    """Of the kind that the built-in column holds: empty, zero or negative only where it is."""
    if not text and (None in samples or "" in samples):
        return "" if "" in samples else None
    if column == "curve":
        read_curve(text)
        return text
    if isinstance(samples[0], bool):
        return TRUTHS[text.lower()]
    if isinstance(samples[0], list):
        listed, usual = np.array(json.loads(text), dtype=float), np.array(samples[0])
        if (
            listed.ndim != usual.ndim
            or listed.shape[-1] != usual.shape[-1]
            or not (listed >= 0).all()
        ):
            raise ValueError(text)
        return json.loads(text)
    numbers = [value for value in samples if isinstance(value, int | float)]
    if not numbers:
        choices = {str(value).lower(): value for value in samples}
        if text and column in _FREE_TEXT:
            return text
        if text.lower() not in choices:
            raise ValueError(text)
        return choices[text.lower()]
    number = parse_number(text)
    if number is None or (number <= 0 < min(numbers)) or (number < 0 <= min(numbers)):
        raise ValueError(text)
    if abs(number) > 1000 * max(1, *map(abs, numbers)) or 0 < 200 * number < min(numbers):
        raise ValueError(text)
    return int(number) if number.is_integer() else number
