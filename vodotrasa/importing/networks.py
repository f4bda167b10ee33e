"""What EPANET and SWMM networks share: a map with no units, and things that cannot come in."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from statistics import median
from typing import Any, NamedTuple

import numpy as np
import shapely

from hydraulics.inputs.declared import declarations
from hydraulics.inputs.features import XY
from hydraulics.problems import Report
from vodotrasa.importing.epanet.inp import Line, SectionedFile
from vodotrasa.importing.features import append_checked, refuse_errors
from vodotrasa.importing.request import MOST_NAMES_TOLD, Request
from vodotrasa.project.crs import in_crs, short_name
from vodotrasa.project.schema import LAYERS, Record, read_features
from vodotrasa.refusal import WrongCallError

Values = dict[str, Any]
LeftBehind = dict[str, list[str]]  # by kind, the ids of what our layers cannot hold

_TRUE_TO_SCALE = 0.7, 1.5  # a pipe's length over the distance between its ends
_LEAST_TELLING_LENGTH_M = 1.0  # pumps and valves are shorter, however they are drawn
_STEP_ASIDE_M = 20.0
_STEPS_TO_A_NEIGHBOUR = 5
_DEGREES_IN_A_METRE = 1e-5  # roughly
_MOST_DEGREES = 180
_STRAY_M = 500_000  # a point so far from the network's middle is in other coordinates
_FARTHEST_M = 2e7  # from the origin, on any map of the Earth


class Link(NamedTuple):
    name: str
    start: str
    end: str
    length_m: float


@dataclass
class Drawing:
    positions: dict[str, XY] = field(default_factory=dict)  # by node
    vertices: dict[str, list[XY]] = field(default_factory=dict)  # by link: its bends

    def line(self, link: Link) -> list[XY]:
        bends = self.vertices.get(link.name, [])
        return [self.positions[link.start], *bends, self.positions[link.end]]


def read_map(file: SectionedFile, left_behind: LeftBehind) -> Drawing:
    """ID, x, y: of the nodes, and of the links' bends. The hydraulics need none of them."""
    drawing = Drawing()
    for section in ("COORDINATES", "VERTICES"):
        for line in file.lines(section):
            pointed = Line(word.replace(",", ".") for word in line)
            try:
                point = pointed.number(1), pointed.number(2)
            except (ValueError, IndexError):
                left_behind["map_points"].append(line[0])
                continue
            if section == "COORDINATES":
                drawing.positions[line[0]] = point
            else:
                drawing.vertices.setdefault(line[0], []).append(point)
    return drawing


def laid_out(
    request: Request, drawing: Drawing, links: Sequence[Link], left_behind: LeftBehind
) -> Drawing:
    """In the project's CRS, with a place for each linked node. A sketch is scaled to metres."""
    has_crs = bool(request.hints.crs)
    linked = {name for link in links for name in (link.start, link.end)}
    given = {name: xy for name, xy in drawing.positions.items() if name in linked}
    middle = np.median(list(given.values()) or [(0.0, 0.0)], axis=0)
    scale = 1.0 if has_crs else _metres_in_a_unit(given, links)
    is_in_degrees = has_crs and np.abs(middle).max() <= _MOST_DEGREES
    metre = _DEGREES_IN_A_METRE if is_in_degrees else 1.0
    is_off_the_earth = not has_crs and np.abs(middle).max() * scale > _FARTHEST_M
    x0, y0 = middle.tolist() if is_off_the_earth else (0.0, 0.0)

    def kept(name: str, points: Sequence[XY]) -> list[XY]:
        near = [xy for xy in points if math.dist(xy, middle) * scale < _STRAY_M * metre]
        if len(near) < len(points):
            left_behind["map_points"].append(name)
        return [((x - x0) * scale, (y - y0) * scale) for x, y in near]

    positions = {name: xy for name, point in given.items() for xy in kept(name, [point])}
    vertices = {name: kept(name, bends) for name, bends in drawing.vertices.items() if given}
    placed = Drawing(_placed(links, positions, _STEP_ASIDE_M * metre), vertices)
    return _in_project_crs(request, placed) if has_crs else placed


def _in_project_crs(request: Request, drawing: Drawing) -> Drawing:
    points = [*drawing.positions.values(), *chain(*drawing.vertices.values())]
    crs = request.source.crs
    [record] = in_crs([Record(1, shapely.MultiPoint(points), {})], request.hints.crs or crs, crs)
    coordinates = shapely.get_coordinates(record.geometry)
    if not np.isfinite(coordinates).all():
        raise WrongCallError(
            "outside_crs", path=request.path, crs=short_name(request.hints.crs or crs)
        )
    moved = ((x, y) for x, y in coordinates.tolist())
    return Drawing(
        {name: next(moved) for name in drawing.positions},
        {name: [next(moved) for _ in bends] for name, bends in drawing.vertices.items()},
    )


def store_network(
    request: Request,
    file: SectionedFile,
    tables: Mapping[str, list[Record]],
    left_behind: LeftBehind,
) -> list[str]:
    """Returns what to tell the user."""
    say, report = request.say, Report()
    for layer, records in tables.items():
        _bring_within_limits(layer, records, left_behind)
        read_features(layer, records, report)
    refuse_errors(request, report)
    append_checked(request, tables)
    told = [say("cli.imported", count=len(rows), layer=layer) for layer, rows in tables.items()]
    if file.guessed_encoding:
        told.append(say("cli.guessed_encoding", encoding=file.guessed_encoding))
    for kind, all_names in left_behind.items():
        if names := list(dict.fromkeys(all_names)):
            listed = ", ".join(names[:MOST_NAMES_TOLD])
            if len(names) > MOST_NAMES_TOLD:
                listed += "…"
            told.append(say("cli.not_carried", kind=kind, count=len(names), names=listed))
    return told


def _bring_within_limits(layer: str, records: Sequence[Record], left_behind: LeftBehind) -> None:
    """The engines take any number. One beyond its field's limits becomes the nearest limit."""
    limits = {one.name: one.limits for one in declarations(LAYERS[layer]) if one.limits}
    for record in records:
        values: Values = record.values  # type: ignore[assignment]
        for name in values.keys() & limits.keys():
            value, (least, most) = values[name], limits[name]
            if value is not None and not least <= value <= most:
                values[name] = min(max(value, least), most)
                left_behind["values"].append(f"{values['name']} ({value:g} → {values[name]:g})")


def _metres_in_a_unit(positions: Mapping[str, XY], links: Sequence[Link]) -> float:
    """The coordinates have no unit, so a sketch is scaled to its pipes' lengths."""
    ratios = []
    for link in links:
        start, end = positions.get(link.start), positions.get(link.end)
        if start and end and start != end and link.length_m > _LEAST_TELLING_LENGTH_M:
            ratios.append(link.length_m / math.dist(start, end))
    scale = median(ratios) if ratios else 1.0
    least, most = _TRUE_TO_SCALE
    return 1.0 if least <= scale <= most else scale


def _placed(links: Sequence[Link], positions: Mapping[str, XY], step: float) -> dict[str, XY]:
    """A node with no place, or on top of another, goes beside a neighbour."""
    neighbours: dict[str, list[str]] = defaultdict(list)
    for link in links:
        neighbours[link.start].append(link.end)
        neighbours[link.end].append(link.start)
    placed: dict[str, XY] = {}
    taken: set[XY] = set()

    def put(name: str, x: float, y: float) -> None:
        while (x, y) in taken:
            y += step
        placed[name] = x, y
        taken.add((x, y))

    def spread_from(queue: list[str]) -> None:
        for name in queue:  # it grows meanwhile
            x, y = placed[name]
            for other in neighbours[name]:
                if other not in placed:
                    put(other, x + _STEPS_TO_A_NEIGHBOUR * step, y)
                    queue.append(other)

    for name, (x, y) in positions.items():
        if name in neighbours:
            put(name, x, y)
    spread_from(list(placed))
    for name in neighbours:
        if name not in placed:  # a part of the network in which no node has a place
            put(name, *next(iter(placed.values()), (0.0, 0.0)))
            spread_from([name])
    return placed
