"""Puts an OpenStreetMap extract's streets, rivers, railways and residents into their layers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from hydraulics.inputs.features import Consumer, Street, Utility
from hydraulics.problems import part_of
from vodotrasa.importing.cad.entities import tally
from vodotrasa.importing.features import append_checked, distance_told, in_project_crs, validated
from vodotrasa.importing.osm import people, tags
from vodotrasa.importing.osm.elements import Element, read_elements
from vodotrasa.importing.request import Request
from vodotrasa.importing.whereabouts import is_where_crs_is_used
from vodotrasa.project.crs import LON_LAT, short_name, suggested_crs
from vodotrasa.project.schema import Record
from vodotrasa.refusal import RefusalError, WrongCallError

OSM_LAYERS = Street.LAYER, Utility.LAYER, Consumer.LAYER

MOST_PEOPLE = 5_000_000
_BEYOND_TOWN_M = 2000.0  # an extract holds a river whole, however far it runs
_WIDTHS_M = 0.1, 5000.0
_READING_SHARE = 0.6
_MOST_TAGS_TOLD = 10


def import_osm(request: Request) -> list[str]:
    wanted, total, say = _wanted_layers(request), request.hints.population, request.say
    if total is not None and not 1 <= total <= MOST_PEOPLE:
        raise WrongCallError("bad_population", limit=MOST_PEOPLE)
    read = read_elements(request.store, request.path, part_of(request.progress, 0, _READING_SHARE))
    elements = _placed(request, [element for element in read if element.shape])
    lines = [one for one in elements if shapely.get_dimensions(one.shape) == 1]
    streets = [one for one in lines if tags.is_street(one.tags)]
    utilities = [one for one in lines if tags.utility_kind(one.tags)]
    dwellings = people.find_dwellings(elements)
    town = [*(one.shape for one in streets), *(one.point for one in dwellings)]
    housed = people.outside_peopled_districts(request, dwellings)
    found = {
        Street.LAYER: [Record(n, one.shape, _named(one)) for n, one in enumerate(streets, 1)],
        Utility.LAYER: list(_utility_records(utilities, town)),
        Consumer.LAYER: people.residents(housed, total),
    }
    if not any(found[layer] for layer in wanted):
        raise RefusalError("osm_empty", path=request.path)
    new = {layer: _not_yet_held(request, layer, found[layer]) for layer in wanted}
    checking = replace(request, progress=part_of(request.progress, _READING_SHARE, 1))
    append_checked(request, {name: validated(checking, name, new[name]) for name in wanted})

    told = [say("cli.imported", count=len(new[layer]), layer=layer) for layer in wanted]
    if repeated := sum(len(found[layer]) - len(new[layer]) for layer in wanted):
        told.append(say("import.already_held", count=repeated))
    if Consumer.LAYER in wanted:
        told += _dwellings_told(request, dwellings, housed)
    taken = {id(one) for one in (*streets, *utilities, *(one.element for one in dwellings))}
    if rest := [tags.telling_tag(one.tags) for one in elements if id(one) not in taken]:
        told.append(say("import.left_out", count=len(rest), names=tally(rest, _MOST_TAGS_TOLD)))
    if len(read) > len(elements):
        told.append(say("import.without_nodes", count=len(read) - len(elements)))
    return [*told, *distance_told(request, [one for layer in wanted for one in found[layer]])]


def _wanted_layers(request: Request) -> Sequence[str]:
    if request.role in OSM_LAYERS:
        return [request.role]
    asked = {name.strip() for text in request.hints.layers for name in text.split(",")}
    if not asked.issubset(OSM_LAYERS):
        raise WrongCallError("which_layer", path=request.path, layers=", ".join(OSM_LAYERS))
    return [layer for layer in OSM_LAYERS if layer in asked or not asked]


def _placed(request: Request, elements: Sequence[Element]) -> list[Element]:
    """Far from its zone a CRS stretches the map, and every length and area would be wrong."""
    if not elements:
        raise RefusalError("osm_empty", path=request.path)
    shapes = [element.shape for element in elements]
    lon, lat = np.median(shapely.get_coordinates(shapes), axis=0).tolist()
    if is_where_crs_is_used(request.source.crs, shapely.Point(lon, lat)) is False:
        crs, better = short_name(request.source.crs), suggested_crs((lon, lat))
        raise RefusalError("osm_elsewhere", path=request.path, crs=crs, better=better)
    placed = in_project_crs(request, [Record(0, shape, {}) for shape in shapes], LON_LAT)
    return [Element(e.tags, r.geometry) for e, r in zip(elements, placed, strict=True)]


def _named(element: Element) -> dict[str, object]:
    return {"name": element.tags.get("name")}


def _utility_records(
    utilities: Sequence[Element], town: Sequence[shapely.Geometry]
) -> Iterator[Record]:
    around = shapely.box(*shapely.total_bounds(town)).buffer(_BEYOND_TOWN_M) if town else None
    for number, element in enumerate(utilities, 1):
        kind, width_m = (
            tags.utility_kind(element.tags),
            tags.length_m(element.tags.get("width", "")),
        )
        has_width = kind != "rail" and width_m and _WIDTHS_M[0] <= width_m <= _WIDTHS_M[1]
        values = _named(element) | {"kind": kind, "width_m": width_m if has_width else None}
        is_cut = around is not None and around.boundary.intersects(element.shape)
        shape = shapely.line_merge(element.shape.intersection(around)) if is_cut else element.shape
        if shape.length:
            yield Record(number, shape, values)


def _not_yet_held(request: Request, layer: str, records: Sequence[Record]) -> list[Record]:
    """Extracts overlap, and each holds whole the ways that cross its border."""

    def key(record: Record) -> bytes:
        return bytes(shapely.get_coordinates(record.geometry).round(2).tobytes())

    held = set(map(key, request.source.tables.get(layer, ())))
    return [record for record in records if key(record) not in held]


def _dwellings_told(
    request: Request, dwellings: Sequence[people.Dwelling], housed: Sequence[people.Dwelling]
) -> Iterator[str]:
    if housed:
        yield from people.people_told(request, housed)
    elif not dwellings:
        yield request.say("import.no_dwellings")
    if len(housed) < len(dwellings):
        yield request.say("import.in_districts", count=len(dwellings) - len(housed))
