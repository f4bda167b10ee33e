"""The pipe materials that an office adds or changes in its catalogue folder."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType

from hydraulics.inputs.materials import OWN_SIZES, SEWER_TABLE, WATER_TABLE
from hydraulics.inputs.norms import (
    MATERIALS,
    VERIFIED,
    Norms,
    Row,
    Table,
    built_in_materials,
    built_in_norms,
    materials_by,
)
from styles.wording import material_phrases, phrases, with_phrases
from vodotrasa.refusal import RefusalError

WATER_ORDER, SEWER_ORDER = "water_order", "sewer_order"

_KEY = re.compile(r"[a-z][a-z0-9_]{0,39}")
# A material with a place in a network's menu must have these.
_NEEDED = {
    WATER_ORDER: ("joint", "density_kg_m3", "k", "a", "c", "m", "ratio"),
    SEWER_ORDER: ("roughness_cm", "a2", "max_velocity_ms"),
}
_ROUGH_LAW = "rough_from_ms", "rough_k"


def _by_key(table: Table) -> dict[str, Row]:
    return {row["material"]: row for row in table.rows}


def check_materials(table: Table, path: Path) -> None:
    built_in, seen = _by_key(built_in_materials()), set()
    for row in table.rows:
        key = row["material"]
        # A key such as `clay` would rename the soil too.
        is_taken = key not in built_in and f"choice.{key}" in phrases()
        if key in seen or is_taken or not _KEY.fullmatch(key):
            raise RefusalError("material_key", path=path, material=key)
        seen.add(key)
        if empty := _empty_but_needed(row, built_in.get(key)):
            raise RefusalError("material_columns", path=path, material=key, columns=empty)


def _empty_but_needed(row: Row, built_in: Row | None) -> str:
    """A built-in material stays in its networks, since projects and defaults name it."""
    orders = [order for order in _NEEDED if row[order] or (built_in and built_in[order])]
    if not orders:
        return " / ".join(_NEEDED)
    needed = [column for order in orders for column in (order, *_NEEDED[order])]
    if any(row[column] for column in _ROUGH_LAW):
        needed += _ROUGH_LAW
    return ", ".join(column for column in needed if row[column] in (None, ""))


def all_materials(own: Table) -> dict[str, Row]:
    """By key. A built-in one that the office's file leaves out is kept."""
    return _by_key(built_in_materials()) | _by_key(own)


def extract_of(table: Table) -> Table:
    """A table drawn from the materials, with only the columns that its own file has."""
    columns = (*table.extract_columns, VERIFIED)
    rows = tuple(MappingProxyType({name: row[name] for name in columns}) for row in table.rows)
    return replace(table, rows=rows)


def redrawn(name: str, materials: Mapping[str, Row], extract: Table) -> Table:
    """A table drawn from the project's materials. A row changed in its own file wins."""
    usual = built_in_norms()[name]
    usual_rows, usual_extracts = _by_key(usual), _by_key(extract_of(usual))
    changed = {key: row for key, row in _by_key(extract).items() if row != usual_extracts[key]}
    built_in = _by_key(built_in_materials())
    rows, files = [], []
    for row in materials_by(usual.materials_order, materials.values()):
        key = row["material"]
        if row == built_in.get(key):
            row = usual_rows[key]
        else:
            files.append(f"{MATERIALS}.csv")
        if name == WATER_TABLE and (sizes := row.get(OWN_SIZES)):
            files.append(sizes.source)
            row = {**row, VERIFIED: row[VERIFIED] and sizes.verified}
        if key in changed:
            files.append(extract.source)
            row = {**row, **changed[key]}
        rows.append(MappingProxyType(dict(row)))
    if not files:
        return usual
    source = ", ".join(dict.fromkeys(files))
    verified = all(row[VERIFIED] for row in rows)
    return replace(usual, source=source, verified=verified, rows=tuple(rows))


def naming_materials(language: str, norms: Norms) -> str:
    """The language, with the names that these norms give to materials."""
    rows = (*norms[WATER_TABLE].rows, *norms[SEWER_TABLE].rows)
    own = {key: one for key, one in material_phrases(rows).items() if one != phrases().get(key)}
    return with_phrases(language, own) if own else language
