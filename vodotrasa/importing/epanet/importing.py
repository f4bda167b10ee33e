"""Puts an EPANET network into a project's water layers."""

from __future__ import annotations

import shapely

from vodotrasa.importing.epanet.inp import Inp
from vodotrasa.importing.epanet.reading import Network, read_network
from vodotrasa.importing.networks import Link, laid_out, store_network
from vodotrasa.importing.request import Request
from vodotrasa.project.schema import Record
from vodotrasa.refusal import RefusalError


def import_epanet(request: Request) -> list[str]:
    if request.source.tables.get("water_pipes") or request.source.tables.get("water_nodes"):
        raise RefusalError("has_water", path=request.project)
    inp = Inp(request.path, request.hints.encoding)
    if any(inp.lines("CONDUITS")):
        raise RefusalError("inp_is_swmm", path=request.path)
    network = read_network(inp)
    tables = _drawn(request, network)
    told = store_network(request, inp, tables, network.left_behind)
    request.store.store_settings(request.project, {"water.regimes": "max"})
    return [*told, request.say("cli.first_step_only")]


def _drawn(request: Request, network: Network) -> dict[str, list[Record]]:
    """By layer, its features."""
    links = [
        Link(name, values["from_node"], values["to_node"], values["length_m"])
        for name, values in network.pipes.items()
    ]
    drawing = laid_out(request, network.drawing, links, network.left_behind)
    nodes = [
        Record(fid, shapely.Point(drawing.positions[name]), values)
        for fid, (name, values) in enumerate(network.nodes.items(), 1)
    ]
    pipes = [
        Record(fid, shapely.MultiLineString([drawing.line(link)]), network.pipes[link.name])
        for fid, link in enumerate(links, 1)
    ]
    return {"water_nodes": nodes, "water_pipes": pipes}
