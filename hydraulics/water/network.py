"""The water network as traced: joined, named, levelled and checked."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.features import WaterNode, WaterPipe
from hydraulics.problems import Report
from hydraulics.topology.faults import report_loose_parts, report_unjoined_crossings
from hydraulics.topology.graph import Graph
from hydraulics.topology.ground import with_ground
from hydraulics.topology.joining import join_lines
from hydraulics.topology.naming import name_in_order
from hydraulics.town import Town

WaterGraph = Graph[WaterNode, WaterPipe]

_TANKS = ("tower", "reservoir")


@dataclass(frozen=True)
class WaterNetwork:
    graph: WaterGraph  # node 0 is the main source
    shares: dict[int, float]  # each station's part of the supply
    tank: int | None  # the tower or reservoir that takes the balance

    @property
    def sources(self) -> tuple[int, ...]:
        return (*self.shares, *(() if self.tank is None else (self.tank,)))

    @property
    def feeds(self) -> set[int]:
        """Pipes that are a source's only link to the network."""
        links = (self.graph.pipes_at[source] for source in self.sources)
        return {pipes[0] for pipes in links if len(pipes) == 1}


def kind_of(graph: WaterGraph, node: int) -> str:
    feature = graph.nodes[node].feature
    return feature.kind if feature else "junction"


def trace_water(town: Town, report: Report) -> WaterNetwork | None:
    layers, settings = town.layers, town.settings.town
    graph = join_lines(layers.water_pipes, layers.water_nodes, settings, report)
    if not graph.pipes:
        return None
    roots = _of_kind(graph, "station") + _of_kind(graph, *_TANKS)
    graph = name_in_order(graph, [node for node, _ in graph.walk(roots[:1])], report)
    graph = with_ground(graph, town.terrain, WaterNode.LAYER, report)
    report_unjoined_crossings(graph, settings.join_tolerance_m, report)
    stations, tanks = _of_kind(graph, "station"), _of_kind(graph, *_TANKS)
    if not roots:
        report.error("no_source", WaterPipe.LAYER, graph.pipes[0])
    lengths: dict[int, float] = {}
    for pipe in graph.pipes:
        part = graph.components[pipe.start]
        lengths[part] = lengths.get(part, 0) + pipe.length_m
    candidates = stations or tanks or range(len(graph.nodes))
    report_loose_parts(graph, [max(candidates, key=lambda n: lengths[graph.components[n]])], report)
    for extra in tanks[1:]:
        first = graph.nodes[tanks[0]].name
        report.error("several_tanks", WaterNode.LAYER, graph.nodes[extra], other=first)
    shares = _shares(graph, stations, report)
    return None if report.has_errors else WaterNetwork(graph, shares, next(iter(tanks), None))


def _of_kind(graph: WaterGraph, *kinds: str) -> list[int]:
    found = [node for node in range(len(graph.nodes)) if kind_of(graph, node) in kinds]
    return sorted(found, key=lambda node: graph.nodes[node].position)


def _shares(graph: WaterGraph, stations: list[int], report: Report) -> dict[int, float]:
    features = {node: graph.nodes[node].feature for node in sorted(stations)}
    typed = {node: f.supply_share for node, f in features.items() if f and f.supply_share}
    rest = 1 - sum(typed.values())
    untyped = len(stations) - len(typed)
    if typed and (rest < 0.005 if untyped else abs(rest) > 0.015):
        node = graph.nodes[next(iter(typed))]
        report.error("shares_do_not_sum", WaterNode.LAYER, node, total=1 - rest)
    if not untyped:  # three stations at 0.33 mean thirds
        return {node: share / (1 - rest) for node, share in typed.items()}
    return {node: typed.get(node, rest / untyped) for node in features}
