"""The sewers as traced: joined, turned to run toward their outfalls, named and checked."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from hydraulics.crossings.keeping_off import KeepOff, Span
from hydraulics.gravity.sections import cuts_m, siphon_spans_m
from hydraulics.gravity.tree import SIPHON, SewerGraph, SewerTree, kind_of, spaced_points
from hydraulics.inputs.features import PipeFeature, SewerPipe
from hydraulics.inputs.kept_numbers import KeptNumbers
from hydraulics.inputs.network import GravityNetwork
from hydraulics.problems import Report
from hydraulics.recall import Recall
from hydraulics.site.doubts.levels import question_levels
from hydraulics.site.topology.faults import report_loose_parts, report_unjoined_crossings
from hydraulics.site.topology.graph import Graph, Node, Pipe, piece_of
from hydraulics.site.topology.ground import with_ground
from hydraulics.site.topology.joining import join_lines
from hydraulics.site.topology.naming import name_in_order
from hydraulics.site.town import Town


def trace_sewers(
    town: Town,
    network: GravityNetwork,
    others: Sequence[PipeFeature],
    recall: Recall,
    report: Report,
) -> SewerTree | None:
    """`others` are the other networks' lines, on which no design point may stand."""
    settings = town.settings.town
    graph = recall.reported(
        (),
        report,
        join_lines,
        network.pipes_in(town.layers),
        network.nodes_in(town.layers),
        settings,
    )
    if not graph.pipes:
        return None
    visits = graph.walk(_outfalls(graph))
    arrivals = {pipe: node for node, pipe in visits if pipe is not None}
    if len(arrivals) == len(graph.pipes):
        pipes = [p if p.start == arrivals[i] else p.reversed() for i, p in enumerate(graph.pipes)]
        graph = _divided(town, network, Graph(graph.nodes, tuple(pipes)), others, recall)
        order = _numbering(SewerTree(graph))
    else:
        order = [node for node, _ in visits]
    graph = _named(town, network, graph, order, report)
    graph = with_ground(graph, town.terrain, network.node.LAYER, report)
    report_unjoined_crossings(graph, settings.join_tolerance_m, report)
    _report_faults(network, graph, report)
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


def _report_faults(network: GravityNetwork, graph: SewerGraph, report: Report) -> None:
    outfalls = _outfalls(graph)
    if outfalls:
        report_loose_parts(graph, outfalls, report)
    else:
        tips = [node for node, pipes in enumerate(graph.pipes_at) if len(pipes) == 1] or [0]
        lowest = min(tips, key=lambda n: np.nan_to_num(graph.nodes[n].ground_m, nan=math.inf))
        report.error("no_outfall", network.node.LAYER, graph.nodes[lowest])
    first_of: dict[int, int] = {}
    for outfall in outfalls:
        first = first_of.setdefault(graph.components[outfall], outfall)
        if first != outfall:
            other = graph.nodes[first].name
            report.error("several_outfalls", network.node.LAYER, graph.nodes[outfall], other=other)
    arrival = dict(graph.walk(outfalls))
    for index in sorted(set(range(len(graph.pipes))) - set(arrival.values())):
        pipe = graph.pipes[index]
        loop = {index} | _way_out(graph, arrival, pipe.start) ^ _way_out(graph, arrival, pipe.end)
        names = ", ".join(graph.pipes[i].name for i in sorted(loop))
        report.error("sewer_loop", network.pipe.LAYER, pipe, pipes=names)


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


def _named(
    town: Town, network: GravityNetwork, graph: SewerGraph, order: list[int], report: Report
) -> SewerGraph:
    numbers = KeptNumbers(town.layers.kept_numbers, network.node_numbers)
    stretches = {
        node: shapely.MultiLineString([graph.pipes[index].line for index in graph.pipes_at[node]])
        for node in (spaced_points(graph) if numbers.taken else ())
    }
    kept = numbers.at_points([node.position for node in graph.nodes], stretches)
    return name_in_order(graph, order, kept, numbers.taken, report, directed=True)


def _numbering(tree: SewerTree) -> list[int]:
    return list(dict.fromkeys(node for route in tree.collectors for node in route.nodes))


def _divided(
    town: Town,
    network: GravityNetwork,
    graph: SewerGraph,
    others: Sequence[PipeFeature],
    recall: Recall,
) -> SewerGraph:
    """Lines cut into design sections, so that flow and slope can change along them."""
    nodes, pipes = list(graph.nodes), []
    spans = KeepOff(town, others).spans_along([p.line for p in graph.pipes])
    longest_m = network.settings_in(town.settings).section_length_m
    crossed = town.seen_in("utilities")
    for index, (pipe, barred) in enumerate(zip(graph.pipes, spans, strict=True)):
        pieces = recall.result(index, _pieces, crossed, pipe, barred, longest_m)
        ends = [pipe.start, *range(len(nodes), len(nodes) + len(pieces) - 1), pipe.end]
        nodes += [Node(piece.line.coords[0]) for piece in pieces[1:]]
        pipes += [
            replace(piece, start=start, end=end)
            for piece, (start, end) in zip(pieces, pairwise(ends), strict=True)
        ]
    return Graph(tuple(nodes), tuple(pipes))


def _pieces(
    town: Town, pipe: Pipe[SewerPipe], barred: Sequence[Span], longest_m: float
) -> list[Pipe[SewerPipe]]:
    siphons = siphon_spans_m(town, pipe, barred)
    marks_m = [0.0, *cuts_m(town, pipe, siphons, barred, longest_m), pipe.line.length]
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
