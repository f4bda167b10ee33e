"""The user's own norm tables and catalogues: CSV files that replace the built-in ones by name."""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from hydraulics.inputs.materials import OWN_SIZES, WATER_MATERIALS, sizes_table_name
from hydraulics.inputs.norms import (
    MATERIALS,
    VERIFIED,
    Norms,
    Row,
    Table,
    built_in_materials,
    built_in_norms,
)
from hydraulics.inputs.notation import CURVE, read_curve, read_efficiencies
from styles.cad import LINEWEIGHTS, layer_rows
from vodotrasa.importing.cells import body_rows, decoded, header_row, split_rows
from vodotrasa.project.first_columns import FIRST_COLUMNS
from vodotrasa.project.materials import (
    WATER_ORDER,
    all_materials,
    check_materials,
    extract_of,
    redrawn,
)
from vodotrasa.project.schema import TRUTHS, parse_number
from vodotrasa.refusal import RefusalError

CAD_LAYERS = "cad_layers"

_FREE_TEXT = "name", "origin"
_MATERIAL_TEXT = "material", "name_", "pipes_", "standard_"  # how its free columns begin


def _usual_tables() -> dict[str, Table]:
    layers = Table("Our layers, and the office's name and look for each", True, tuple(layer_rows()))
    norms = {
        name: extract_of(table) if table.materials_order else table
        for name, table in built_in_norms().items()
    }
    return {**norms, MATERIALS: built_in_materials(), CAD_LAYERS: layers}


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
    files = {
        path.stem.lower(): path
        for path in sorted(folder.iterdir())
        if path.suffix.lower() == ".csv"
    }
    norms = _usual_tables()
    for name in [name for name in files if name in norms]:
        path = files.pop(name)
        norms[name] = _read(path, norms[name])
        if name == MATERIALS:
            check_materials(norms[name], path)
    materials = all_materials(norms[MATERIALS])
    for key, row in materials.items():
        if row[WATER_ORDER] and key not in WATER_MATERIALS:
            name = sizes_table_name(key)
            if name not in files:
                raise RefusalError("material_sizes", path=folder / f"{name}.csv", material=key)
            materials[key] = {**row, OWN_SIZES: _read(files.pop(name), _all_pipe_sizes())}
    if files:
        path = next(iter(files.values()))
        raise RefusalError("unknown_catalogue", path=path, names=", ".join(sorted(norms)))
    del norms[MATERIALS]
    for name, table in built_in_norms().items():
        if table.materials_order:
            norms[name] = redrawn(name, materials, norms[name])
    return MappingProxyType(norms)


def project_norms(project: Path, settings: Mapping[str, str]) -> Norms:
    """From the folder that the project's stored settings link, or else the built-in ones."""
    link = settings.get("files.catalogues", "").strip()
    return read_catalogues(project.parent / link) if link else built_in_norms()


def readable_norms(project: Path, settings: Mapping[str, str]) -> Norms:
    """For work that must go on with a faulty folder. The next calculation reports the fault."""
    try:
        return project_norms(project, settings)
    except (RefusalError, OSError):
        return built_in_norms()


def _all_pipe_sizes() -> Table:
    """Shows what the sizes of an added material may look like."""
    norms = built_in_norms()
    rows = [row for key in WATER_MATERIALS for row in norms[sizes_table_name(key)].rows]
    return Table("", False, tuple(sorted(rows, key=lambda row: row["diameter_mm"])))


def _read(path: Path, usual: Table) -> Table:
    """The built-in table shows the columns, and the kind of value in each."""
    samples = {name: [row[name] for row in usual.rows] for name in usual.rows[0]}
    samples.pop(VERIFIED, None)
    found = list(_rows(path, usual, samples))
    first, keys = next(iter(samples.items()))
    is_by_name = _holds_text(keys)
    may_lack_rows = first in (*_FREE_TEXT, "layer", "material")
    lacking = {str(key) for key in keys} - {str(row[first]) for row in found}
    if not found or (lacking and is_by_name and not may_lack_rows):
        raise RefusalError("catalogue_rows", path=path, names=", ".join(sorted(lacking)[:12]))
    if not is_by_name and None not in keys and keys == sorted(keys):
        found.sort(key=lambda row: row[first])
    if tuple(found) == usual.rows:
        return usual
    return Table(path.name, all(row[VERIFIED] for row in found), tuple(found))


def _holds_text(samples: Sequence[object]) -> bool:
    return any(isinstance(value, str | list | bool) for value in samples)


def _rows(path: Path, usual: Table, samples: Mapping[str, Sequence[Any]]) -> Iterator[Row]:
    published = FIRST_COLUMNS.get(path.stem.lower(), "").split()
    required = [name for name in samples if name in published] or list(samples)

    def names(row: Sequence[str]) -> list[str]:
        return ["_".join(cell.lower().replace("-", " ").split()) for cell in row]

    def is_header(row: Sequence[str]) -> bool:
        return all(names(row).count(name.lower()) == 1 for name in required)

    rows = split_rows(decoded(path), is_header, path)
    if (start := header_row(rows, is_header)) is None:
        raise RefusalError("catalogue_columns", path=path, columns="; ".join(required))
    headers = names(rows[start])
    places = {name: headers.index(name.lower()) for name in samples if name.lower() in headers}
    numeric = [place for name, place in places.items() if not _holds_text(samples[name])]
    for number, cells in body_rows(rows, start, numeric, path):
        typed = {
            name: _checked_value(cells[place], name, samples[name], path, number)
            for name, place in places.items()
        }
        row = {
            name: typed[name] if name in typed else _lacking(name, typed, usual) for name in samples
        }
        flag = cells[headers.index(VERIFIED)].lower() if VERIFIED in headers else ""
        yield MappingProxyType(row | {VERIFIED: TRUTHS.get(flag, False)})


def _checked_value(text: str, column: str, samples: Sequence[Any], path: Path, row: int) -> object:
    table = path.stem.lower()
    if table == MATERIALS and text and column.startswith(_MATERIAL_TEXT):
        return text
    try:
        value = _value(text, column, samples)
        if table == CAD_LAYERS and not _is_cad_value(column, value):
            raise ValueError(column)
    except (ValueError, KeyError, TypeError):
        example = _cell(next((one for one in samples if one not in (None, "")), CURVE.example))
        facts = {"column": column, "text": text, "example": example}
        raise RefusalError("catalogue_value", (), path=path, row=row, **facts) from None
    return value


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
    if column == "efficiencies":
        read_efficiencies(text)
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
    if all(value is None for value in samples):  # a figure that we lack, such as a pipe's mass
        numbers = [1]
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
