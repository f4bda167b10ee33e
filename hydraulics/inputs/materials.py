"""Pipe materials. Each is one row of data/materials.json, or of a project's pipe_materials.csv.

The design reads a material's row through the tables below, each of which cites its own source.
"""

from __future__ import annotations

from dataclasses import replace

from hydraulics.inputs.declared import Declaration
from hydraulics.inputs.norms import Norms, Row, Table, built_in_norms

WATER_TABLE, SEWER_TABLE = "headloss_laws", "sewer_materials"
OWN_SIZES = "sizes"  # in the row of a water material that a project adds: its table of sizes

# What is laid where the user has not chosen.
USUAL_FOR_MAINS = "cast_iron"
USUAL_FOR_SMALL_SEWERS, USUAL_FOR_LARGE_SEWERS = "ceramic", "concrete"
LARGEST_SMALL_SEWER_MM = 600
USUAL_FOR_SEWERS_UNDER_PRESSURE = "steel"


def keys_in(table: Table) -> tuple[str, ...]:
    return tuple(row["material"] for row in table.rows)


WATER_MATERIALS = keys_in(built_in_norms()[WATER_TABLE])
SEWER_MATERIALS = keys_in(built_in_norms()[SEWER_TABLE])


def water_material(norms: Norms, key: str) -> Row:
    return norms[WATER_TABLE].where(material=key)[0]


def sewer_material(norms: Norms, key: str) -> Row:
    return norms[SEWER_TABLE].where(material=key)[0]


def sizes_table_name(key: str) -> str:
    return f"pipes_{key}"


def water_sizes(norms: Norms, key: str) -> Table:
    return norms.get(sizes_table_name(key)) or water_material(norms, key)[OWN_SIZES]


def with_materials(field: Declaration, norms: Norms) -> Declaration:
    """A field for a material, with the choices that these norms offer. Any other is unchanged."""
    if not field.materials_in:
        return field
    table = norms[field.materials_in]
    names = tuple(
        (name, row["material"])
        for row in table.rows
        for column, name in row.items()
        if column.startswith("name_")
    )
    return replace(field, choices=keys_in(table), other_names=names)
