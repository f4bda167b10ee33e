"""All the settings of a project, by key: `GROUP.NAME`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any, get_type_hints

from dxf_export.options import SheetSettings
from hydraulics.inputs.declared import Declaration, declarations, declared
from hydraulics.inputs.materials import with_materials
from hydraulics.inputs.norms import Norms, built_in_norms
from hydraulics.inputs.settings import Settings
from hydraulics.problems import Place, Report
from vodotrasa.project.crs import UNITS_M
from vodotrasa.project.dems import SEPARATOR
from vodotrasa.project.schema import SETTINGS_TABLE, BadValueError, parse_value, question_unusual


@dataclass(frozen=True)
class FileSettings:
    terrain: str = declared(
        "",
        "DEMs, by their paths from the project's folder, parted by a bar; the first is preferred",
    )
    terrain_crs: str = declared("", "The CRS of all or of each, in place of the one in its file")
    terrain_units: str = declared("", "The unit of their heights, likewise: m, cm, mm or ft")
    genplan: str = declared("", "A georeferenced image of the town plan, by its path likewise")
    genplan_crs: str = declared("", "The image's CRS, in place of the one in its file")
    variants: str = declared("", "Other project files to compare it with, parted by a bar")
    catalogues: str = declared("", "A folder of CSV files that replace built-in tables")
    drawing: str = declared("", "A DXF of the town plan, drawn as the base of the plan sheet")
    drawing_crs: str = declared("", "The drawing's CRS; the project's if empty")
    drawing_units: str = declared("m", "The drawing's units", choices=tuple(UNITS_M))
    drawing_layers: str = declared(
        "", "Its layers to draw, parted by a bar; if empty, all that are on"
    )


@dataclass(frozen=True)
class ProjectSettings:
    design: Settings
    sheets: SheetSettings
    files: FileSettings


_DESIGN_GROUPS: Mapping[str, type] = get_type_hints(Settings)
_GROUPS = {**_DESIGN_GROUPS, "sheets": SheetSettings, "files": FileSettings}
SETTINGS: Mapping[str, Declaration] = {
    f"{group}.{field.name}": replace(field, name=f"{group}.{field.name}")
    for group, owner in _GROUPS.items()
    for field in declarations(owner)
}


def read_settings(
    stored: Mapping[str, str], report: Report, norms: Norms | None = None
) -> ProjectSettings:
    """With the materials of a project's `norms`, or else the built-in ones."""
    norms = norms or built_in_norms()
    values: dict[str, dict[str, Any]] = {group: {} for group in _GROUPS}
    for key, text in stored.items():
        if key not in SETTINGS:
            report.warn("unknown_setting", SETTINGS_TABLE, Place(key), similar=similar_key(key))
            continue
        group, name = key.split(".")
        try:
            values[group][name] = parse_value(with_materials(SETTINGS[key], norms), text)
        except BadValueError as fault:
            report.error(fault.code, SETTINGS_TABLE, Place(key), **fault.values)
        else:
            question_unusual(SETTINGS[key], values[group][name], SETTINGS_TABLE, Place(key), report)
    groups = {group: owner(**values[group]) for group, owner in _GROUPS.items()}
    design = Settings(**{group: groups[group] for group in _DESIGN_GROUPS})
    return ProjectSettings(design, groups["sheets"], groups["files"])


def listed(text: str) -> list[str]:
    """The names in a setting that holds several."""
    return [name.strip() for name in text.split(SEPARATOR) if name.strip()]


def similar_key(key: str) -> str:
    return get_close_matches(key, SETTINGS, n=1, cutoff=0)[0]


def as_text(value: object) -> str:
    """As it is typed on the command line."""
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
