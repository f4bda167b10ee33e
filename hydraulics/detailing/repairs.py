"""Checks the hydrants as they finally stand: how many a repair shuts off, and their spacing."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise

from hydraulics.detailing.assembly import HYDRANT
from hydraulics.detailing.sites import MOST_HYDRANTS_SHUT, Sites
from hydraulics.inputs.features import WaterPipe
from hydraulics.problems import Place, Report
from hydraulics.site.topology.graph import group_linked
from hydraulics.water.network import WaterGraph


def check_hydrants(graph: WaterGraph, sites: Sites, spacing_m: float, report: Report) -> None:
    numbers = {
        site: n
        for n, site in enumerate((*sites.at_nodes, *(s for line in sites.along for s in line)))
    }
    links, pipe_of = [], {}
    for index in range(len(graph.pipes)):
        line = [site for _, site in sites.line_of(index)]
        for before, after in pairwise(line):
            pipe_of[before] = pipe_of[after] = index
            if index not in before.valves and not (after is line[-1] and index in after.valves):
                links.append((numbers[before], numbers[after]))
    groups = group_linked(len(numbers), links)
    hydrants = [site for site in numbers if HYDRANT in site.wanted]
    counts = Counter(groups[numbers[site]] for site in hydrants)
    for site in hydrants:
        if (count := counts.pop(groups[numbers[site]], 0)) > MOST_HYDRANTS_SHUT:
            pipe = graph.pipes[pipe_of[site]]
            report.warn(
                "too_many_hydrants",
                WaterPipe.LAYER,
                Place(pipe.name, site.position, pipe.fid),
                count=count,
            )

    fire_mains = set(sites.fire_mains)
    served = {n for n, pipes in enumerate(graph.pipes_at) if fire_mains.issuperset(pipes)}

    def to_hydrant_m(node: int, but: int) -> float:
        """From a node to the nearest hydrant on its other pipes; nothing where they have none."""
        distance_m = min(
            (
                abs(at_m - graph.pipes[other].length_m * (graph.pipes[other].end == node))
                for other in graph.pipes_at[node]
                for at_m, site in sites.line_of(other)
                if other != but and HYDRANT in site.wanted
            ),
            default=0.0,
        )
        return min(distance_m, spacing_m if node in served else spacing_m / 2)

    for index in sites.fire_mains:
        pipe, line_m = graph.pipes[index], sites.line_of(index)
        marks_m = [at_m for at_m, site in line_m if HYDRANT in site.wanted]
        for node, at_m, sign in ((pipe.start, 0.0, -1), (pipe.end, pipe.length_m, 1)):
            if at_m not in marks_m:
                marks_m.append(at_m + sign * to_hydrant_m(node, index))
        gap_m = max(after - before for before, after in pairwise(sorted(marks_m)))
        if gap_m > spacing_m + 0.05:
            report.warn("hydrants_too_far", WaterPipe.LAYER, pipe, value=gap_m, limit=spacing_m)
