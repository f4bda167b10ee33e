"""Puts a SWMM network into a project's sewer layers."""

from __future__ import annotations

from collections import Counter, defaultdict

import shapely

from hydraulics.gravity.tree import PRESSURE
from hydraulics.inputs.declared import declarations
from hydraulics.inputs.features.networks import EXISTING, NEW
from hydraulics.inputs.settings import SewerSettings
from hydraulics.problems import Report
from vodotrasa.importing.epanet.inp import SectionedFile
from vodotrasa.importing.networks import Drawing, Link, Values, laid_out, store_network
from vodotrasa.importing.request import Request
from vodotrasa.importing.swmm.draining import Outlets, find_outlets, join_pumps_to_mains
from vodotrasa.importing.swmm.drawing import diagram, keep_apart
from vodotrasa.importing.swmm.reading import CONDUIT, PUMP, Conduit, Sewers, read_sewers
from vodotrasa.project.schema import Record
from vodotrasa.project.settings import read_settings
from vodotrasa.refusal import RefusalError

_ASSUMED_COVER_M = 1.0
_SAME_FLOW_LS = 1e-6
_DECIMALS = 6


def import_swmm(request: Request) -> list[str]:
    if request.source.tables.get("sewer_pipes") or request.source.tables.get("sewer_nodes"):
        raise RefusalError("has_sewers", path=request.project)
    file = SectionedFile(request.path, request.hints.encoding)
    if not any(file.lines(CONDUIT)):
        raise RefusalError("swmm_empty", path=request.path)
    sewers = read_sewers(file)
    outlets = find_outlets(sewers)
    if not outlets:
        raise RefusalError("swmm_empty", path=request.path)
    stations = join_pumps_to_mains(sewers, outlets)
    links = [Link(one.name, one.start, one.end, one.length_m or 0) for one in outlets.values()]
    drawing = _drawn(request, sewers, links)
    grounds_m, flows_ls = _grounds_m(sewers, outlets), _lessened_flows_ls(sewers, outlets)
    nodes = [
        Record(fid, shapely.Point(xy), _node_values(sewers, name, grounds_m[name], stations))
        for fid, (name, xy) in enumerate(drawing.positions.items(), 1)
    ]
    pipes = [
        Record(
            fid,
            shapely.MultiLineString([drawing.line(link)]),
            {**_pipe_values(outlets[link.start]), "flow_ls": flows_ls.get(link.start)},
        )
        for fid, link in enumerate(links, 1)
    ]
    settings = _manning_settings(sewers, outlets)
    tables = {"sewer_nodes": nodes, "sewer_pipes": pipes}
    told = store_network(request, file, tables, sewers.left_behind)
    request.store.store_settings(request.project, settings)
    listed = ", ".join(f"{key}={value}" for key, value in settings.items())
    return [*told, request.say("cli.swmm_steady", settings=listed)]


def _drawn(request: Request, sewers: Sewers, links: list[Link]) -> Drawing:
    if sewers.drawing.positions:
        drawing = laid_out(request, sewers.drawing, links, sewers.left_behind)
    else:
        drawing = Drawing(diagram(links))
    tolerance_m = read_settings(request.source.settings, Report()).design.town.join_tolerance_m
    sewers.left_behind["moved_nodes"] += keep_apart(drawing, links, tolerance_m)
    return drawing


def _node_values(sewers: Sewers, name: str, ground_m: float, stations: set[str]) -> Values:
    node, kind = sewers.nodes[name], "station" if name in stations else "manhole"
    return {
        "name": name,
        "kind": "outfall" if node.is_outfall else kind,
        "ground_m": round(ground_m, _DECIMALS),
        "inflow_ls": round(node.inflow_ls, _DECIMALS) if node.inflow_ls > 0 else None,
    }


def _pipe_values(link: Conduit) -> Values:
    """A link of no known size cannot be kept as it is, so it is designed."""
    values = {
        "name": link.name,
        "status": EXISTING if link.diameter_m else NEW,
        "kind": PRESSURE if link.kind == PUMP else None,
        "length_m": link.length_m and round(link.length_m, _DECIMALS),
        "diameter_mm": link.diameter_m and round(1000 * link.diameter_m),
        "invert_end_m": round(link.invert_end_m, _DECIMALS),
    }
    if link.kind != PUMP or link.length_m:  # a pump alone starts at its wet well's floor
        values["invert_start_m"] = round(link.invert_start_m, _DECIMALS)
    return values


def _grounds_m(sewers: Sewers, outlets: Outlets) -> dict[str, float]:
    """A node with no depth, as every outfall is, gets a usual cover over its highest pipe."""
    crowns_m: dict[str, list[float]] = defaultdict(list)
    for link in outlets.values():
        crowns_m[link.start].append(link.invert_start_m + (link.diameter_m or 0))
        crowns_m[link.end].append(link.invert_end_m + (link.diameter_m or 0))
    grounds_m = {}
    for name, own_m in crowns_m.items():
        node = sewers.nodes[name]
        if node.depth_m > 0:
            grounds_m[name] = node.invert_m + node.depth_m
        else:
            grounds_m[name] = max(own_m) + _ASSUMED_COVER_M
            sewers.left_behind["grounds"].append(name)
    return grounds_m


def _lessened_flows_ls(sewers: Sewers, outlets: Outlets) -> dict[str, float]:
    """By node, its outlet's flow if a negative inflow lessens it: our nodes only add flow."""
    net_ls = {name: node.inflow_ls for name, node in sewers.nodes.items()}
    added_ls = {name: max(flow_ls, 0.0) for name, flow_ls in net_ls.items()}
    for name, link in reversed(outlets.items()):
        net_ls[name] = max(net_ls[name], 0.0)
        net_ls[link.end] += net_ls[name]
        added_ls[link.end] += added_ls[name]
    return {
        name: round(net_ls[name], _DECIMALS)
        for name in outlets
        if added_ls[name] - net_ls[name] > _SAME_FLOW_LS
    }


def _manning_settings(sewers: Sewers, outlets: Outlets) -> dict[str, str]:
    """A project has one n, so it takes the commonest."""
    given = {one.name: one.roughness_n for one in outlets.values() if one.kind == CONDUIT}
    counts = Counter(n for n in given.values() if n)
    if not counts:
        return {"sewer.formula": "manning"}
    limits = next(one.limits for one in declarations(SewerSettings) if one.name == "roughness_n")
    assert limits
    common_n = min(max(counts.most_common(1)[0][0], limits[0]), limits[1])
    sewers.left_behind["roughness"] += [name for name, n in given.items() if n != common_n]
    return {"sewer.formula": "manning", "sewer.roughness_n": f"{common_n:g}"}
