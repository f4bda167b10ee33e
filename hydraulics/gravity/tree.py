"""The sewers as traced: joined, turned to run toward their outfalls, named and checked."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from hydraulics.crossings.keeping_off import Barriers, Span
from hydraulics.gravity.sections import cuts_m, siphon_spans_m
from hydraulics.inputs.features import SewerNode, SewerPipe
from hydraulics.inputs.kept_numbers import SEWER_NODE, KeptNumbers
from hydraulics.problems import Report
from hydraulics.recall import Recall
from hydraulics.site.doubts.levels import question_levels
from hydraulics.site.topology.faults import report_loose_parts, report_unjoined_crossings
from hydraulics.site.topology.graph import Graph, Node, Pipe, Route, piece_of
from hydraulics.site.topology.ground import with_ground
from hydraulics.site.topology.joining import join_lines
from hydraulics.site.topology.naming import name_in_order
from hydraulics.site.town import Town

SewerGraph = Graph[SewerNode, SewerPipe]
PRESSURE, SIPHON = "pressure", "siphon"


@dataclass(frozen=True)
class SewerTree:
    graph: SewerGraph  # every pipe starts at its upper end

    @cached_property
    def inlets(self) -> tuple[tuple[int, ...], ...]:
        """The pipes into each node, the one with the longest way above it first."""
        inlets: list[list[int]] = [[] for _ in self.graph.nodes]
        reach_m: dict[int, float] = {}
        for index in self.downstream_order:
            pipe = self.graph.pipes[index]
            above_m = max((reach_m[i] for i in inlets[pipe.start]), default=0.0)
            reach_m[index] = above_m + pipe.length_m
            inlets[pipe.end].append(index)
        return tuple(
            tuple(sorted(found, key=lambda i: (-reach_m[i], self.graph.pipes[i].position)))
            for found in inlets
        )

    @cached_property
    def ends(self) -> tuple[int, ...]:
        starts = {pipe.start for pipe in self.graph.pipes}
        return tuple(node for node in range(len(self.graph.nodes)) if node not in starts)

    @cached_property
    def downstream_order(self) -> tuple[int, ...]:
        """Every pipe after all the pipes above it."""
        return tuple(pipe for _, pipe in self.graph.walk(self.ends)[::-1] if pipe is not None)

    @cached_property
    def collectors(self) -> tuple[Route, ...]:
        """The main collector, which is the longest, then its side collectors from the top down."""
        mains = [self._collector_above(self.inlets[end][0]) for end in self.ends]
        found = sorted(mains, key=lambda r: -sum(self.graph.pipes[i].length_m for i in r.pipes))
        for route in found:
            sides = route.nodes if route in mains else route.nodes[:-1]
            found += [self._collector_above(i) for node in sides for i in self.inlets[node][1:]]
        return tuple(found)

    def kind_of_pipe(self, index: int) -> str | None:
        return self.graph.pipes[index].feature.kind

    def _collector_above(self, last: int) -> Route:
        pipes = [last]
        while above := self.inlets[self.graph.pipes[pipes[-1]].start]:
            pipes.append(above[0])
        pipes.reverse()
        nodes = [self.graph.pipes[i].start for i in pipes] + [self.graph.pipes[last].end]
        return Route(tuple(nodes), tuple(pipes))


def kind_of(node: Node[SewerNode]) -> str:
    return node.feature.kind if node.feature else "manhole"


def trace_sewers(town: Town, recall: Recall, report: Report) -> SewerTree | None:
    settings = town.settings.town
    graph = recall.told(
        (), report, join_lines, town.layers.sewer_pipes, town.layers.sewer_nodes, settings
    )
    if not graph.pipes:
        return None
    visits = graph.walk(_outfalls(graph))
    arrivals = {pipe: node for node, pipe in visits if pipe is not None}
    if len(arrivals) == len(graph.pipes):
        pipes = [p if p.start == arrivals[i] else p.reversed() for i, p in enumerate(graph.pipes)]
        graph = _divided(town, Graph(graph.nodes, tuple(pipes)), recall)
        order = _numbering(SewerTree(graph))
    else:
        order = [node for node, _ in visits]
    graph = _named(town, graph, order, report)
    graph = with_ground(graph, town.terrain, SewerNode.LAYER, report)
    report_unjoined_crossings(graph, settings.join_tolerance_m, report)
    _report_faults(graph, report)
    _question_typed_levels(graph, report)
    return None if report.has_errors else SewerTree(graph)


def _outfalls(graph: SewerGraph) -> list[int]:
    """The outfalls; a piece of network with none may end at its only station."""
    kinds = [kind_of(node) for node in graph.nodes]
    found = [node for node, kind in enumerate(kinds) if kind == "outfall"]
    drained = {graph.components[node] for node in found}
    stations = [node for node, kind in enumerate(kinds) if kind == "station"]
    parts = [graph.components[node] for node in stations]
    found += [
        station
        for station, part in zip(stations, parts, strict=True)
        if part not in drained and parts.count(part) == 1
    ]
    return sorted(found, key=lambda node: graph.nodes[node].position)


def _report_faults(graph: SewerGraph, report: Report) -> None:
    outfalls = _outfalls(graph)
    if outfalls:
        report_loose_parts(graph, outfalls, report)
    else:
        tips = [node for node, pipes in enumerate(graph.pipes_at) if len(pipes) == 1] or [0]
        lowest = min(tips, key=lambda n: np.nan_to_num(graph.nodes[n].ground_m, nan=math.inf))
        report.error("no_outfall", SewerNode.LAYER, graph.nodes[lowest])
    first_of: dict[int, int] = {}
    for outfall in outfalls:
        first = first_of.setdefault(graph.components[outfall], outfall)
        if first != outfall:
            other = graph.nodes[first].name
            report.error("several_outfalls", SewerNode.LAYER, graph.nodes[outfall], other=other)
    arrival = dict(graph.walk(outfalls))
    for index in sorted(set(range(len(graph.pipes))) - set(arrival.values())):
        pipe = graph.pipes[index]
        loop = {index} | _way_out(graph, arrival, pipe.start) ^ _way_out(graph, arrival, pipe.end)
        names = ", ".join(graph.pipes[i].name for i in sorted(loop))
        report.error("sewer_loop", SewerPipe.LAYER, pipe, pipes=names)


def _question_typed_levels(graph: SewerGraph, report: Report) -> None:
    under_lines: dict[int, tuple[SewerPipe, list[float]]] = {}
    for node, pipes in zip(graph.nodes, graph.pipes_at, strict=True):
        if math.isnan(node.ground_m):
            continue
        if node.feature:
            question_levels(node.feature, [node.ground_m], report)
        for pipe in (graph.pipes[index] for index in pipes):
            under_lines.setdefault(pipe.fid, (pipe.feature, []))[1].append(node.ground_m)
    for line, grounds_m in under_lines.values():
        question_levels(line, grounds_m, report)


def _way_out(graph: SewerGraph, arrival: dict[int, int | None], node: int) -> set[int]:
    pipes = set()
    while (pipe := arrival[node]) is not None:
        pipes.add(pipe)
        node = graph.pipes[pipe].other_end(node)
    return pipes


def _named(town: Town, graph: SewerGraph, order: list[int], report: Report) -> SewerGraph:
    numbers = KeptNumbers(town.layers.kept_numbers, SEWER_NODE)
    stretches = {
        node: shapely.MultiLineString([graph.pipes[index].line for index in graph.pipes_at[node]])
        for node in (spaced_points(graph) if numbers.taken else ())
    }
    kept = numbers.at_points([node.position for node in graph.nodes], stretches)
    return name_in_order(graph, order, kept, numbers.taken, report, directed=True)


def spaced_points(graph: SewerGraph) -> list[int]:
    """The design points that only divide a long line, and that the user did not put there."""
    return [
        node
        for node, pipes in enumerate(graph.pipes_at)
        if len(pipes) == 2
        and graph.nodes[node].feature is None
        and graph.pipes[pipes[0]].fid == graph.pipes[pipes[1]].fid
    ]


def _numbering(tree: SewerTree) -> list[int]:
    return list(dict.fromkeys(node for route in tree.collectors for node in route.nodes))


def _divided(town: Town, graph: SewerGraph, recall: Recall) -> SewerGraph:
    """Lines cut into design sections, so that flow and slope can change along them."""
    nodes, pipes = list(graph.nodes), []
    spans = Barriers(town, town.layers.water_pipes).spans_along([p.line for p in graph.pipes])
    crossed = town.seen_in("utilities")
    for index, (pipe, barred) in enumerate(zip(graph.pipes, spans, strict=True)):
        pieces = recall.of(index, _pieces, crossed, pipe, barred)
        ends = [pipe.start, *range(len(nodes), len(nodes) + len(pieces) - 1), pipe.end]
        nodes += [Node(piece.line.coords[0]) for piece in pieces[1:]]
        pipes += [
            replace(piece, start=start, end=end)
            for piece, (start, end) in zip(pieces, pairwise(ends), strict=True)
        ]
    return Graph(tuple(nodes), tuple(pipes))


def _pieces(town: Town, pipe: Pipe[SewerPipe], barred: Sequence[Span]) -> list[Pipe[SewerPipe]]:
    siphons = siphon_spans_m(town, pipe, barred)
    marks_m = [0.0, *cuts_m(town, pipe, siphons, barred), pipe.line.length]
    shares = np.interp(marks_m, [0, pipe.line.length], pipe.span).tolist()
    # What is typed for the sewer's size is not meant for its siphon.
    under_river = replace(pipe.feature, kind=SIPHON, diameter_mm=None, material=None, slope=None)
    return [
        replace(
            pipe,
            line=piece_of(pipe.line, *marks) if len(marks_m) > 2 else pipe.line,
            feature=under_river if marks in siphons else pipe.feature,
            span=span,
        )
        for marks, span in zip(pairwise(marks_m), pairwise(shares), strict=True)
    ]


def typed_inverts_m(pipe: Pipe[SewerPipe]) -> tuple[float | None, float | None]:
    """The typed levels at this section's ends; a line cut at tees shares them out."""
    upper_m, lower_m = pipe.feature.invert_start_m, pipe.feature.invert_end_m
    first, last = pipe.span
    is_traced_upstream = first > last
    if is_traced_upstream:
        first, last = 1 - first, 1 - last
    if upper_m is None or lower_m is None:
        return (upper_m if first < 1e-6 else None), (lower_m if last > 1 - 1e-6 else None)
    if is_traced_upstream and upper_m < lower_m and pipe.feature.kind != PRESSURE:
        upper_m, lower_m = lower_m, upper_m  # typed for the line as drawn
    start_m, end_m = np.interp([first, last], [0, 1], [upper_m, lower_m]).round(6)
    return float(start_m), float(end_m)
