"""The project file's tables, and the check that every value passes on its way in."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args, get_type_hints

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydraulics.inputs.declared import Declaration, declarations
from hydraulics.inputs.features import Feature, Layers, PipeFeature, position_of
from hydraulics.inputs.materials import with_materials
from hydraulics.inputs.norms import Norms, built_in_norms
from hydraulics.problems import Place, Report, Subject
from hydraulics.recall import Recall
from hydraulics.site.town import polygons_of
from styles.wording import phrases
from vodotrasa.refusal import RefusalError

FORMAT_VERSION = 1
INFO_TABLE = "vodotrasa"
SETTINGS_TABLE = "settings"
_PLAIN_TYPES = {
    "point": [shapely.GeometryType.POINT],
    "line": [shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING],
}
LAYERS: Mapping[str, type[Feature]] = {
    name: get_args(hint)[0] for name, hint in get_type_hints(Layers).items()
}
GEOMETRY_TYPES = {
    "point": "Point",
    "points": "MultiPoint",
    "line": "MultiLineString",
    "polygon": "MultiPolygon",
}
DIMENSIONS = {"point": 0, "points": 0, "line": 1, "polygon": 2}

LONGEST_PIPE_M = 100_000
TRUTHS = {"true": True, "yes": True, "on": True, "1": True, "так": True, "да": True}
TRUTHS |= {"false": False, "no": False, "off": False, "0": False, "ні": False, "нет": False}


@dataclass(frozen=True, slots=True)
class Record:
    """A row of a layer, as plain as both the plugin and the command line can give it."""

    fid: int
    geometry: BaseGeometry | None
    values: Mapping[str, object]


@dataclass(frozen=True)
class TableShape:
    geometry_type: str | None
    fields: Mapping[str, type]


KEY_VALUE_SHAPE = TableShape(None, {"key": str, "value": str})


def input_shape(layer: str) -> TableShape:
    fields = {field.name: field.kind for field in declarations(LAYERS[layer])}
    return TableShape(GEOMETRY_TYPES[LAYERS[layer].SHAPE], fields)


def check_format(info: Mapping[str, str], path: object) -> None:
    version = info.get("format_version", "")
    if not version.isdecimal():
        raise RefusalError("not_a_project", path=path)
    if int(version) > FORMAT_VERSION:
        raise RefusalError("newer_format", path=path, version=version)


class BadValueError(ValueError):
    def __init__(self, code: str, **values: object) -> None:
        super().__init__(code)
        self.code, self.values = code, values


def parse_value(field: Declaration, raw: object) -> Any:
    """The value in the field's type, or its default if empty."""
    text = "" if raw is None else str(raw).strip()
    if not text or (isinstance(raw, float) and math.isnan(raw)):
        return field.default
    facts = {"field": field.name, "text": text}
    listed = {choice.lower(): choice for choice in field.choices}
    choices: dict[str, Any] = TRUTHS if field.kind is bool else listed
    if choices:
        if text.lower() not in choices:
            other_names = {name.lower(): choice for name, choice in field.other_names}
            choices = _translated(field.choices) | other_names | choices
        if text.lower() not in choices:
            raise BadValueError(
                "not_a_choice", choices=", ".join(field.choices or ("true", "false")), **facts
            )
        return choices[text.lower()]
    if field.notation:
        try:
            field.notation.read(text)
        except ValueError:
            raise BadValueError("bad_notation", example=field.notation.example, **facts) from None
    if field.kind is str:
        return str(int(raw)) if isinstance(raw, float) and raw.is_integer() else text
    is_count = field.kind is int or field.name == "population"
    if is_count and isinstance(raw, str) and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        grouped = re.sub("[.,]", "", text)  # no one counts to three decimals
        text = grouped if field.limits and int(grouped) <= field.limits[1] else text
    number = parse_number(text)
    if number is None:
        raise BadValueError("not_a_number", **facts)
    if field.limits and not field.limits[0] <= number <= field.limits[1]:
        low, high = field.limits
        if field.name == "diameter_mm" and low <= 1000 * number <= high:
            raise BadValueError("typed_in_metres", meant=round(1000 * number), **facts)
        if field.name.endswith("slope") and low <= number / 1000 <= high:
            raise BadValueError("typed_per_mille", meant=number / 1000, **facts)
        raise BadValueError(
            "out_of_limits", low=low, high=high, unit=f" {field.unit}".rstrip(), **facts
        )
    if field.kind is int and not number.is_integer():
        raise BadValueError("not_whole", **facts)
    return field.kind(number)


def question_unusual(
    field: Declaration, value: Any, layer: str, subject: Subject, report: Report
) -> None:
    if field.usual is None or not field.is_unusual(value):
        return
    facts = {"field": field.name, "value": value, "low": field.usual[0], "high": field.usual[1]}
    if field.unit:
        report.warn("unusual_value", layer, subject, unit=field.unit, **facts)
    else:
        report.warn("unusual_number", layer, subject, **facts)


def _translated(choices: Sequence[str]) -> dict[str, Any]:
    return {
        text.lower(): choice
        for choice in choices
        for text in phrases().get(f"choice.{choice}", {}).values()
    }


def parse_number(text: str) -> float | None:
    """Takes a decimal comma, and marks between thousands."""
    text = text.strip().lstrip("'").replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    for mark, decimal in ((r"[\s'’]", "[.,]"), (",", r"\."), (r"\.", ",")):
        grouped = re.fullmatch(rf"[-+]?\d{{1,3}}({mark}\d{{3}})+({decimal}\d+)?", text)
        if grouped and not re.fullmatch(r"[-+]?\d+[.,]\d+", text):
            text = re.sub(mark, "", text)
    try:
        number = float(text.replace(",", ".").replace("_", " "))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def layer_fields(layer: str, norms: Norms | None = None) -> tuple[Declaration, ...]:
    """With the materials of a project's `norms`, or else the built-in ones."""
    norms = norms or built_in_norms()
    return tuple(with_materials(field, norms) for field in declarations(LAYERS[layer]))


def read_layers(
    tables: Mapping[str, Sequence[Record]], report: Report, recall: Recall, norms: Norms
) -> Layers:
    layers = {}
    for name in LAYERS:
        records, fields = tables.get(name, ()), layer_fields(name, norms)
        layers[name] = recall.reported(name, report, _features, name, records, fields)
    return Layers(**layers)


def read_features(
    layer: str, records: Sequence[Record], report: Report, norms: Norms | None = None
) -> tuple[Any, ...]:
    return _features(layer, records, layer_fields(layer, norms), report)


def _features(
    layer: str, records: Sequence[Record], fields: Sequence[Declaration], report: Report
) -> tuple[Any, ...]:
    """A feature with a bad value is kept without it, so that it causes no second complaint."""
    kind, features = LAYERS[layer], []
    for record, is_plain in zip(records, _are_plain(kind, records), strict=True):
        values, faults = {}, []
        for field in fields:
            try:
                values[field.name] = parse_value(field, record.values.get(field.name))
            except BadValueError as fault:
                faults.append(fault)
        label = values.get("name") or f"#{record.fid}"
        geometry = record.geometry
        if not is_plain:
            geometry = _usable_geometry(kind, geometry, Place(label, None, record.fid), report)
        if geometry is None:
            continue
        for bad in faults:
            report.error(
                bad.code, layer, Place(label, position_of(geometry), record.fid), **bad.values
            )
        feature = kind(record.fid, geometry, **values)
        for field in fields:
            question_unusual(field, values.get(field.name), layer, feature, report)
        features.append(feature)
    return tuple(features)


def _are_plain(kind: type[Feature], records: Sequence[Record]) -> list[bool]:
    """Flat points and lines of the right shape. Most are, and they are quick to check together."""
    shapes = np.array([record.geometry for record in records], dtype=object)
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    is_plain = np.isin(shapely.get_type_id(shapes), _PLAIN_TYPES.get(kind.SHAPE, []))
    is_plain[owners[~np.isfinite(points).all(axis=1)]] = False
    is_plain &= ~(shapely.is_empty(shapes) | shapely.has_z(shapes))
    is_plain[is_plain] = shapely.length(shapes[is_plain]) <= LONGEST_PIPE_M
    return list(is_plain)


def _usable_geometry(
    kind: type[Feature], geometry: BaseGeometry | None, place: Place, report: Report
) -> BaseGeometry | None:
    if geometry is None or geometry.is_empty:
        report.warn("no_geometry", kind.LAYER, place)
        return None
    coordinates = shapely.get_coordinates(geometry)
    if not np.isfinite(coordinates).all():
        report.error("wrong_geometry", kind.LAYER, place, shape=kind.SHAPE)
        return None
    place = replace(place, position=(float(coordinates[0, 0]), float(coordinates[0, 1])))
    geometry = shapely.force_2d(geometry)
    is_sound = isinstance(geometry, shapely.MultiPolygon) and geometry.is_valid
    if kind.SHAPE == "polygon" and shapely.get_dimensions(geometry) == 2 and not is_sound:
        geometry = shapely.MultiPolygon(polygons_of([shapely.make_valid(geometry)]))
    is_mixed = isinstance(geometry, shapely.GeometryCollection) or geometry.is_empty
    parts = shapely.get_parts(geometry) if is_mixed else [geometry]
    if set(map(shapely.get_dimensions, parts)) != {DIMENSIONS[kind.SHAPE]}:
        report.error("wrong_geometry", kind.LAYER, place, shape=kind.SHAPE)
        return None
    if issubclass(kind, PipeFeature) and geometry.length > LONGEST_PIPE_M:
        report.error("line_too_long", kind.LAYER, place, length_km=geometry.length / 1000)
        return None
    return geometry
