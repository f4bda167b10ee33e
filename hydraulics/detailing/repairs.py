"""Checks the hydrants as they finally stand: how many a repair shuts off, and their spacing.

Both limits are in the Water networks course text, 4.3.
"""

from __future__ import annotations

from collections import Counter
from itertools import pairwise

from hydraulics.detailing.assembly import HYDRANT
from hydraulics.detailing.sites import MOST_HYDRANTS_SHUT, Sites
from hydraulics.inputs.features import WaterPipe
from hydraulics.problems import Place, Report
from hydraulics.site.topology.graph import group_linked
from hydraulics.water.network import WaterGraph

_SPACING_SLACK_M = 0.05


def check_hydrants(graph: WaterGraph, sites: Sites, spacing_m: float, report: Report) -> None:
    _check_repair_sections(graph, sites, report)
    fire_mains = set(sites.fire_mains)
    for index in sites.fire_mains:
        gap_m = _widest_gap_m(graph, sites, index, spacing_m, fire_mains)
        if gap_m > spacing_m + _SPACING_SLACK_M:
            pipe = graph.pipes[index]
            report.warn("hydrants_too_far", WaterPipe.LAYER, pipe, value=gap_m, limit=spacing_m)


def _check_repair_sections(graph: WaterGraph, sites: Sites, report: Report) -> None:
    """A repair section is a group of wells with no valve between them."""
    all_sites = (*sites.at_nodes, *(site for line in sites.along for site in line))
    numbers = {site: number for number, site in enumerate(all_sites)}
    open_links, pipe_of = [], {}
    for index in range(len(graph.pipes)):
        line = [site for _, site in sites.line_of(index)]
        for before, after in pairwise(line):
            pipe_of[before] = pipe_of[after] = index
            has_valve = index in before.valves or (after is line[-1] and index in after.valves)
            if not has_valve:
                open_links.append((numbers[before], numbers[after]))
    section_of = group_linked(len(numbers), open_links)
    hydrants = [site for site in all_sites if HYDRANT in site.wanted]
    counts = Counter(section_of[numbers[site]] for site in hydrants)
    for site in hydrants:
        count = counts.pop(section_of[numbers[site]], 0)  # so each section is reported once
        if count > MOST_HYDRANTS_SHUT:
            pipe = graph.pipes[pipe_of[site]]
            place = Place(pipe.name, site.position, pipe.fid)
            report.warn("too_many_hydrants", WaterPipe.LAYER, place, count=count)


def _widest_gap_m(
    graph: WaterGraph, sites: Sites, index: int, spacing_m: float, fire_mains: set[int]
) -> float:
    """Between hydrants along a main. Past a node with none, it runs on to the next one."""
    pipe = graph.pipes[index]
    hydrants_m = [at_m for at_m, site in sites.line_of(index) if HYDRANT in site.wanted]
    for node, at_m, outward in ((pipe.start, 0.0, -1), (pipe.end, pipe.length_m, 1)):
        if at_m not in hydrants_m:
            is_within_housing = fire_mains.issuperset(graph.pipes_at[node])
            most_m = spacing_m if is_within_housing else spacing_m / 2
            beyond_m = min(_to_next_hydrant_m(graph, sites, node, index), most_m)
            hydrants_m.append(at_m + outward * beyond_m)
    return max(after - before for before, after in pairwise(sorted(hydrants_m)))


def _to_next_hydrant_m(graph: WaterGraph, sites: Sites, node: int, but: int) -> float:
    """From a node to the nearest hydrant on its other pipes; nothing where they have none."""
    distances_m = []
    for index in graph.pipes_at[node]:
        if index != but:
            pipe = graph.pipes[index]
            node_m = pipe.length_m if pipe.end == node else 0.0
            distances_m += [
                abs(at_m - node_m) for at_m, site in sites.line_of(index) if HYDRANT in site.wanted
            ]
    return min(distances_m, default=0.0)
