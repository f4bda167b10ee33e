"""Joins pipes that name their end nodes, as imported ones do, to those joined by the map."""

from __future__ import annotations

import shapely

from hydraulics.inputs.features import WaterNode, WaterPipe
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Graph, Node, Pipe
from hydraulics.site.topology.joining import join_lines
from hydraulics.site.town import Town


def join_water(town: Town, report: Report) -> Graph[WaterNode, WaterPipe]:
    layers, settings = town.layers, town.settings.town
    named = [pipe for pipe in layers.water_pipes if pipe.from_node or pipe.to_node]
    traced = [pipe for pipe in layers.water_pipes if not (pipe.from_node or pipe.to_node)]
    wanted = {name for pipe in named for name in (pipe.from_node, pipe.to_node) if name}
    ends = shapely.STRtree(shapely.boundary([pipe.geometry for pipe in traced]) if traced else [])
    # A node that pipes name is kept from the traced lines, unless one of them ends at it.
    on_traced = [
        node
        for node in layers.water_nodes
        if node.name not in wanted
        or len(ends.query(node.geometry, "dwithin", settings.join_tolerance_m))
    ]
    graph = join_lines(traced, on_traced, settings, report)
    return _with_named_pipes(
        graph, named, [node for node in layers.water_nodes if node.name in wanted], report
    )


def _with_named_pipes(
    graph: Graph[WaterNode, WaterPipe],
    named: list[WaterPipe],
    their_nodes: list[WaterNode],
    report: Report,
) -> Graph[WaterNode, WaterPipe]:
    nodes, pipes = list(graph.nodes), list(graph.pipes)
    index_of = {node.feature.name: i for i, node in enumerate(nodes) if node.feature}
    for feature in their_nodes:
        if feature.name not in index_of:
            index_of[feature.name] = len(nodes)
            nodes.append(Node(feature.position, feature))
    for pipe in named:
        start, end = (index_of.get(name or "") for name in (pipe.from_node, pipe.to_node))
        if start is None or end is None or start == end:
            name = pipe.from_node if start is None else pipe.to_node
            report.error("unknown_node", WaterPipe.LAYER, pipe, node=name or "")
            continue
        inner = shapely.get_coordinates(pipe.geometry)[1:-1]
        line = shapely.LineString([nodes[start].position, *inner, nodes[end].position])
        pipes.append(Pipe(start, end, line, pipe, (0.0, 1.0)))
    return Graph(tuple(nodes), tuple(pipes))
