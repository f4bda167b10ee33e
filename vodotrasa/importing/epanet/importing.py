"""Puts an EPANET network into a project's water layers."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import median

import numpy as np
import shapely

from hydraulics.inputs.features import XY
from hydraulics.problems import ERROR, Report
from vodotrasa.importing.epanet.reading import Network, read_network
from vodotrasa.project.crs import in_crs
from vodotrasa.project.schema import Record, read_features
from vodotrasa.project.store import Store, read_project
from vodotrasa.refusal import RefusalError, WrongCallError

_TRUE_TO_SCALE = 0.7, 1.5
_STEP_ASIDE_M = 20.0


def import_epanet(
    store: Store, project: Path, path: Path, crs: str | None
) -> tuple[Mapping[str, Sequence[Record]], Mapping[str, list[str]]]:
    """Returns what was added, and what could not be carried over."""
    source = read_project(store, project)
    if not path.is_file():
        raise WrongCallError("no_file", path=path)
    if source.tables.get("water_pipes") or source.tables.get("water_nodes"):
        raise RefusalError("has_water", path=project)
    network = read_network(path)
    scale = 1.0 if crs else _metres_in_a_unit(network)
    positions = _placed(network, scale, _STEP_ASIDE_M * (1e-5 if crs and _is_small(network) else 1))
    nodes = [
        Record(fid, shapely.Point(positions[name]), values)
        for fid, (name, values) in enumerate(network.nodes.items(), 1)
    ]
    pipes = []
    for fid, (name, values) in enumerate(network.pipes.items(), 1):
        inner = np.reshape(network.vertices.get(name, []), (-1, 2)) * scale
        inner = inner[::-1] if values.pop("is_turned", False) else inner
        line = [positions[values["from_node"]], *inner, positions[values["to_node"]]]
        pipes.append(Record(fid, shapely.MultiLineString([line]), values))
    tables = {
        layer: in_crs(records, crs or source.crs, source.crs)
        for layer, records in (("water_nodes", nodes), ("water_pipes", pipes))
    }
    report = Report()
    for layer, records in tables.items():
        read_features(layer, records, report)
    if report.has_errors:
        errors = [problem for problem in report.problems if problem.severity == ERROR]
        raise RefusalError("bad_features", errors, path=path)
    store.append_features(project, tables, source.crs)
    store.store_settings(project, {"water.regimes": "max"})
    return tables, {kind: names for kind, names in network.lost.items() if names}


def _is_small(network: Network) -> bool:
    """As longitudes and latitudes are."""
    return all(abs(value) <= 180 for xy in network.positions.values() for value in xy)


def _metres_in_a_unit(network: Network) -> float:
    """EPANET's coordinates have no unit, so a sketch is scaled to its pipes' lengths."""
    ratios = []
    for values in network.pipes.values():
        start, end = (network.positions.get(values[key]) for key in ("from_node", "to_node"))
        if start and end and start != end and values["length_m"] > 1:
            ratios.append(values["length_m"] / math.dist(start, end))
    scale = median(ratios) if ratios else 1.0
    return 1.0 if _TRUE_TO_SCALE[0] <= scale <= _TRUE_TO_SCALE[1] else scale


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

    for name, (x, y) in network.positions.items():
        if name in network.nodes:
            put(name, x * scale, y * scale)
    for seeds in (list(placed), *([name] for name in network.nodes)):
        if seeds and seeds[0] not in placed:
            put(seeds[0], *next(iter(placed.values()), (0.0, 0.0)))
        for name in seeds:
            for other in (other for other in neighbours[name] if other not in placed):
                put(other, placed[name][0] + 5 * step, placed[name][1])
                seeds.append(other)
    return placed
