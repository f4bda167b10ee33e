"""The residents of the buildings, by their floor area."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from vodotrasa.importing.osm import tags
from vodotrasa.importing.osm.elements import Element
from vodotrasa.importing.request import Request
from vodotrasa.project.schema import Record, parse_number

FLOOR_A_HEAD_M2 = 35.0  # within the outer walls. Our assumption, not a norm

_LEAST_RING_POINTS = 4
_LEAST_RESIDENTS = 0.01
_PEOPLE_FIELDS = "population", "density_per_ha"


@dataclass(frozen=True)
class Dwelling:
    element: Element
    point: shapely.Point
    area_m2: float

    @property
    def storeys(self) -> float:
        return tags.stated_storeys(self.element.tags) or tags.usual_storeys(self.element.tags)

    @property
    def address(self) -> str | None:
        parts = (self.element.tags.get(key) for key in ("addr:street", "addr:housenumber"))
        return ", ".join(filter(None, parts)) or self.element.tags.get("name")


def find_dwellings(elements: Sequence[Element]) -> list[Dwelling]:
    """The elements are in metres."""
    grounds = shapely.STRtree(
        [_area(one.shape) for one in elements if tags.is_unpeopled_ground(one.tags)]
    )
    dwellings = []
    for element in (one for one in elements if tags.is_building(one.tags)):
        if area := _area(element.shape):
            point = area.representative_point()
            is_on_unpeopled_ground = len(grounds.query(point, "within")) > 0
            if tags.is_dwelling(element.tags, area.area, is_on_unpeopled_ground):
                dwellings.append(Dwelling(element, point, area.area))
    return dwellings


def outside_peopled_districts(request: Request, dwellings: Sequence[Dwelling]) -> list[Dwelling]:
    """Residents at points add to those of the districts, so the others would count twice."""
    peopled = shapely.STRtree(
        [
            district.geometry
            for district in request.source.tables.get("districts", ())
            if any(parse_number(str(district.values.get(name))) for name in _PEOPLE_FIELDS)
        ]
    )
    return [one for one in dwellings if not len(peopled.query(one.point, "intersects"))]


def residents(dwellings: Sequence[Dwelling], total: float | None) -> list[Record]:
    """A given total is shared out by floor area, and is kept to the hundredth."""
    floors_m2 = np.array([one.area_m2 * one.storeys for one in dwellings])
    people = floors_m2 / FLOOR_A_HEAD_M2 if total is None else total * floors_m2 / floors_m2.sum()
    rounded = np.diff(people.cumsum().round(2), prepend=0).round(2).tolist()
    return [
        Record(number, dwelling.point, {"name": dwelling.address, "population": count})
        for number, (dwelling, count) in enumerate(zip(dwellings, rounded, strict=True), 1)
        if count >= _LEAST_RESIDENTS
    ]


def people_told(request: Request, dwellings: Sequence[Dwelling]) -> Iterator[str]:
    say, total = request.say, request.hints.population
    floor_m2 = sum(one.area_m2 * one.storeys for one in dwellings)
    if total is None:
        yield say("import.people_by_floor", count=floor_m2 / FLOOR_A_HEAD_M2, floor=FLOOR_A_HEAD_M2)
    else:
        yield say("import.people_shared", count=total, floor=floor_m2 / total)
    if guessed := sum(tags.stated_storeys(one.element.tags) is None for one in dwellings):
        yield say("import.storeys_guessed", count=guessed)
    yield say("import.tallest", storeys=float(max(one.storeys for one in dwellings)))


def _area(shape: Any) -> Any:
    """Empty for a line that is not closed."""
    if isinstance(shape, shapely.LineString):
        is_ring = shape.is_closed and len(shape.coords) >= _LEAST_RING_POINTS
        shape = shapely.Polygon(shape.coords if is_ring else None)
    return shape if shape.is_valid and shape.area else shapely.make_valid(shape).buffer(0)
