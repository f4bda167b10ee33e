"""Tracing faults that both networks can have."""

from __future__ import annotations

from collections.abc import Iterable

import shapely

from hydraulics.inputs.features import position_of
from hydraulics.problems import Place, Report
from hydraulics.site.topology.graph import Graph, N, P, Pipe


def report_loose_parts(graph: Graph[N, P], anchors: Iterable[int], report: Report) -> None:
    """One error for each piece of network that holds no anchor, placed at its narrowest gap."""
    anchored = {graph.components[node] for node in anchors}
    body = shapely.MultiLineString(
        [pipe.line for pipe in graph.pipes if graph.components[pipe.start] in anchored]
    )
    loose: dict[int, list[Pipe[P]]] = {}
    for pipe in graph.pipes:
        if graph.components[pipe.start] not in anchored:
            loose.setdefault(graph.components[pipe.start], []).append(pipe)
    for pipes in loose.values():
        nearest = min(pipes, key=lambda pipe: body.distance(pipe.line))
        gap = shapely.shortest_line(nearest.line, body)
        place = Place(nearest.name, gap.coords[0], nearest.fid)
        report.error(
            "loose_pipe",
            nearest.feature.LAYER,
            place,
            count=len(pipes),
            gap_m=gap.length,
            target=gap.coords[1],
        )


def report_unjoined_crossings(graph: Graph[N, P], tolerance_m: float, report: Report) -> None:
    index = shapely.STRtree([pipe.line for pipe in graph.pipes])
    pairs = index.query(index.geometries).T
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    share_more_than_ends = shapely.relate_pattern(*index.geometries[pairs.T], "T********")
    for first, second in sorted(pairs[share_more_than_ends].tolist()):
        one, other = graph.pipes[first], graph.pipes[second]
        shared = one.line.intersection(other.line)
        if shared.length > tolerance_m:
            place = Place(other.name, position_of(shared))
            report.warn("doubled_line", other.feature.LAYER, place, other=one.name)
            continue
        if any(getattr(pipe.feature, "kind", None) == "pressure" for pipe in (one, other)):
            continue  # a pressure main passes over the sewers on its way
        ends = shapely.MultiPoint([one.line.coords[0], one.line.coords[-1]])
        crossings = [p for p in shapely.get_parts(shared) if p.distance(ends) > tolerance_m]
        if crossings:
            place = Place(other.name, position_of(crossings[0]))
            report.warn("unjoined_crossing", other.feature.LAYER, place, other=one.name)
