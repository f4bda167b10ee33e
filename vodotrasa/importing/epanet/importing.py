"""Puts an EPANET network into a project's water layers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from statistics import median

import numpy as np
import shapely

from hydraulics.inputs.features import XY
from hydraulics.problems import Report
from vodotrasa.importing.epanet.reading import Network, read_network
from vodotrasa.importing.features import refuse_errors
from vodotrasa.importing.request import MOST_NAMES_TOLD, Request
from vodotrasa.project.crs import in_crs
from vodotrasa.project.schema import Record, read_features
from vodotrasa.refusal import RefusalError

_TRUE_TO_SCALE = 0.7, 1.5  # a pipe's length over the distance between its ends
_LEAST_TELLING_LENGTH_M = 1.0  # pumps and valves are shorter, however they are drawn
_STEP_ASIDE_M = 20.0
_STEPS_TO_A_NEIGHBOUR = 5
_DEGREES_IN_A_METRE = 1e-5  # roughly
_MOST_DEGREES = 180


def import_epanet(request: Request) -> list[str]:
    source, store, say = request.source, request.store, request.say
    if source.tables.get("water_pipes") or source.tables.get("water_nodes"):
        raise RefusalError("has_water", path=request.project)
    network, file_crs = read_network(request.path), request.hints.crs
    tables = {
        layer: in_crs(records, file_crs or source.crs, source.crs)
        for layer, records in _drawn(network, has_crs=bool(file_crs)).items()
    }
    report = Report()
    for layer, records in tables.items():
        read_features(layer, records, report)
    refuse_errors(request, report)
    store.append_features(request.project, tables, source.crs)
    store.store_settings(request.project, {"water.regimes": "max"})
    return [
        *(say("cli.imported", count=len(rows), layer=layer) for layer, rows in tables.items()),
        *_left_behind_told(request, network),
        say("cli.first_step_only"),
    ]


def _left_behind_told(request: Request, network: Network) -> Iterator[str]:
    for kind, names in network.left_behind.items():
        if names:
            listed = ", ".join(names[:MOST_NAMES_TOLD])
            if len(names) > MOST_NAMES_TOLD:
                listed += "…"
            yield request.say("cli.not_carried", kind=kind, count=len(names), names=listed)


def _drawn(network: Network, has_crs: bool) -> dict[str, list[Record]]:
    """By layer, its features."""
    scale = 1.0 if has_crs else _metres_in_a_unit(network)
    step = _STEP_ASIDE_M
    if has_crs and _is_in_degrees(network):
        step *= _DEGREES_IN_A_METRE
    positions = _placed(network, scale, step)
    nodes = [
        Record(fid, shapely.Point(positions[name]), values)
        for fid, (name, values) in enumerate(network.nodes.items(), 1)
    ]
    pipes = []
    for fid, (name, values) in enumerate(network.pipes.items(), 1):
        bends = np.reshape(network.vertices.get(name, []), (-1, 2)) * scale
        if name in network.reversed_pipes:
            bends = bends[::-1]
        line = [positions[values["from_node"]], *bends, positions[values["to_node"]]]
        pipes.append(Record(fid, shapely.MultiLineString([line]), values))
    return {"water_nodes": nodes, "water_pipes": pipes}


def _is_in_degrees(network: Network) -> bool:
    return all(abs(value) <= _MOST_DEGREES for xy in network.positions.values() for value in xy)


def _metres_in_a_unit(network: Network) -> float:
    """EPANET's coordinates have no unit, so a sketch is scaled to its pipes' lengths."""
    ratios = []
    for values in network.pipes.values():
        start, end = (network.positions.get(values[key]) for key in ("from_node", "to_node"))
        if start and end and start != end and values["length_m"] > _LEAST_TELLING_LENGTH_M:
            ratios.append(values["length_m"] / math.dist(start, end))
    scale = median(ratios) if ratios else 1.0
    least, most = _TRUE_TO_SCALE
    return 1.0 if least <= scale <= most else scale


def _placed(network: Network, scale: float, step: float) -> dict[str, XY]:
    """A node with no place, or on top of another, goes beside a neighbour."""
    neighbours: dict[str, list[str]] = {name: [] for name in network.nodes}
    for values in network.pipes.values():
        neighbours[values["from_node"]].append(values["to_node"])
        neighbours[values["to_node"]].append(values["from_node"])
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

    for name, (x, y) in network.positions.items():
        if name in network.nodes:
            put(name, x * scale, y * scale)
    spread_from(list(placed))
    for name in network.nodes:
        if name not in placed:  # a part of the network in which no node has a place
            put(name, *next(iter(placed.values()), (0.0, 0.0)))
            spread_from([name])
    return placed
