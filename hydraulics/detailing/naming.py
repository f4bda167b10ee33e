"""Numbers for the wells and the hydrants: those of the nodes first, then along each main."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely

from hydraulics.detailing.assembly import HYDRANT
from hydraulics.detailing.sites import Site, Sites
from hydraulics.inputs import kept_numbers
from hydraulics.inputs.features import KeptNumber
from hydraulics.inputs.kept_numbers import KeptNumbers, free_numbers
from hydraulics.site.topology.graph import piece_of
from hydraulics.water.network import WaterGraph


@dataclass(frozen=True)
class WellName:
    name: str  # its node's; between nodes a further number, or H and its hydrant's number
    hydrant_number: int | None


def name_wells(graph: WaterGraph, sites: Sites, kept: Sequence[KeptNumber]) -> dict[Site, WellName]:
    node_names = {site: node.name for site, node in zip(sites.at_nodes, graph.nodes, strict=True)}
    between = [site for index in range(len(graph.pipes)) for _, site in sites.line_of(index)[1:-1]]
    stretches = _stretches(graph, sites) if kept else {}

    def numbered(
        wells: Sequence[Site], numbers: KeptNumbers, claimed: set[str], first: int
    ) -> dict[Site, str]:
        lines = {n: stretches[site] for n, site in enumerate(wells) if site in stretches}
        found = numbers.at_points([site.position for site in wells], lines)
        new = free_numbers(numbers.taken | claimed, first)
        return {
            site: name if name and name not in claimed else next(new)
            for site, name in zip(wells, found, strict=True)
        }

    hydrants = numbered(
        [site for site in (*node_names, *between) if HYDRANT in site.wanted],
        KeptNumbers(_hydrants_now(graph, kept), kept_numbers.HYDRANT),
        claimed={name[1:] for name in node_names.values() if name.startswith("H")},
        first=1,
    )
    plain = numbered(
        [site for site in between if site not in hydrants],
        KeptNumbers(kept, kept_numbers.WELL),
        claimed={*node_names.values(), *KeptNumbers(kept, kept_numbers.WATER_NODE).taken},
        first=len(node_names) + 1,
    )
    return {
        site: WellName(
            node_names.get(site) or plain.get(site) or f"H{hydrants[site]}",
            int(hydrants[site]) if site in hydrants else None,
        )
        for site in (*node_names, *between)
    }


def _stretches(graph: WaterGraph, sites: Sites) -> dict[Site, shapely.Geometry]:
    """For each well between nodes, its main from the well before it to the one after."""
    stretches = {}
    for index, pipe in enumerate(graph.pipes):
        line, to_map = sites.line_of(index), pipe.line.length / pipe.length_m
        for (before_m, _), (_, site), (after_m, _) in zip(line, line[1:], line[2:], strict=False):
            stretches[site] = piece_of(pipe.line, before_m * to_map, after_m * to_map)
    return stretches


def _hydrants_now(graph: WaterGraph, kept: Sequence[KeptNumber]) -> list[KeptNumber]:
    """Those at nodes, moved to where their nodes now are. A hydrant's name can only be a number."""
    places = {node.name: node.position for node in graph.nodes}
    return [
        replace(one, geometry=shapely.Point(places[one.node])) if one.node in places else one
        for one in kept
        if one.kind == kept_numbers.HYDRANT and (one.name or "").isdecimal()
    ]
