"""Checks the fittings as they finally stand: each repair section, and the spacing of hydrants.

The limits on hydrants are in the Water networks course text, 4.3.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from hydraulics.detailing.assembly import HYDRANT, WASHOUT
from hydraulics.detailing.extremes import Stretch, repair_sections
from hydraulics.detailing.sites import MOST_HYDRANTS_SHUT, Sites
from hydraulics.inputs.features import WaterPipe
from hydraulics.pressure.laying import Lay
from hydraulics.problems import Place, Report
from hydraulics.water.network import WaterGraph

_SPACING_SLACK_M = 0.05
_LEVEL_SLACK_M = 0.5


def check_hydrants(graph: WaterGraph, sites: Sites, spacing_m: float, report: Report) -> None:
    _check_repair_sections(graph, sites, report)
    fire_mains = set(sites.fire_mains)
    for index in sites.fire_mains:
        gap_m = _widest_gap_m(graph, sites, index, spacing_m, fire_mains)
        if gap_m > spacing_m + _SPACING_SLACK_M:
            pipe = graph.pipes[index]
            report.warn("hydrants_too_far", WaterPipe.LAYER, pipe, value=gap_m, limit=spacing_m)


def _check_repair_sections(graph: WaterGraph, sites: Sites, report: Report) -> None:
    """The user's marks may have joined sections, or taken a washout away."""
    for section in repair_sections(sites.stretches()):
        pipe = graph.pipes[section[0].pipe]
        inner = dict.fromkeys(site for stretch in section for site in stretch.open_ends)
        hydrants = [site for site in inner if HYDRANT in site.wanted]
        if len(hydrants) > MOST_HYDRANTS_SHUT:
            place = Place(pipe.name, hydrants[0].position, pipe.fid)
            report.warn("too_many_hydrants", WaterPipe.LAYER, place, count=len(hydrants))
        if not _is_drained(section, sites.lays):
            place = Place(pipe.name, section[0].ends[0].position, pipe.fid)
            report.warn("section_not_drained", WaterPipe.LAYER, place)


def _is_drained(section: Sequence[Stretch], lays: Sequence[Lay]) -> bool:
    """A washout at the upper end drains the next section, so one must be in the lower half."""
    levels_m = {
        site: lays[stretch.pipe].level_at(at_m)
        for stretch in section
        for site, at_m in zip(stretch.ends, (stretch.from_m, stretch.to_m), strict=True)
    }
    middle_m = (min(levels_m.values()) + max(levels_m.values())) / 2
    return any(
        WASHOUT in site.wanted and level_m <= middle_m + _LEVEL_SLACK_M
        for site, level_m in levels_m.items()
    )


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
