"""The water network as traced: joined, named, levelled and checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from hydraulics.inputs.features import WaterNode, WaterPipe
from hydraulics.inputs.kept_numbers import WATER_NODE, WELL, KeptNumbers
from hydraulics.problems import Report
from hydraulics.site.topology.faults import report_loose_parts, report_unjoined_crossings
from hydraulics.site.topology.graph import Graph, bridges_of
from hydraulics.site.topology.ground import with_ground
from hydraulics.site.topology.naming import name_in_order
from hydraulics.site.town import Town
from hydraulics.water.devices import CLOSED, Device, Zone, find_devices, find_zones
from hydraulics.water.named_links import join_water

WaterGraph = Graph[WaterNode, WaterPipe]

MAIN_SOURCE = 0  # nodes are numbered outward from it

_TANKS = ("tower", "reservoir")
_LEAST_SHARE = 0.005  # of the supply, left for the stations whose share is not typed
_SHARES_SLACK = 0.015  # typed shares may miss their sum by this: three at 0.33 mean thirds


@dataclass(frozen=True)
class WaterNetwork:
    graph: WaterGraph
    shares: dict[int, float]  # each station's part of the supply
    tanks: tuple[int, ...]
    vessel: int | None
    devices: Mapping[int, Device]  # by pipe
    zones: tuple[Zone, ...]

    @property
    def tank(self) -> int | None:
        """The one tower or reservoir, which takes the balance of the supply."""
        return self.tanks[0] if len(self.tanks) == 1 else None

    @property
    def has_pumped_tank(self) -> bool:
        """Only then can the pumps keep a schedule of their own."""
        return bool(self.shares and self.tanks)

    @cached_property
    def standing_levels_m(self) -> dict[int, float]:
        """With several tanks, their levels decide what each gives."""
        if len(self.tanks) < 2:
            return {}
        return {n: self.graph.nodes[n].ground_m + (self.typed_height_m(n) or 0) for n in self.tanks}

    @cached_property
    def sources(self) -> tuple[int, ...]:
        return (*self.shares, *self.tanks)

    @cached_property
    def feeds(self) -> set[int]:
        """Pipes that are a source's only link to the network."""
        links = (self.graph.pipes_at[source] for source in self.sources)
        return {pipes[0] for pipes in links if len(pipes) == 1}

    @cached_property
    def closed(self) -> set[int]:
        return {index for index, device in self.devices.items() if device.kind == CLOSED}

    @cached_property
    def bridges(self) -> dict[int, int]:
        """Open pipes in no ring, each with its end that is farther from the main source."""
        pipes = enumerate(self.graph.pipes)
        ends = {i: (pipe.start, pipe.end) for i, pipe in pipes if i not in self.closed}
        return bridges_of(len(self.graph.nodes), ends)

    @cached_property
    def ring_pipes(self) -> set[int]:
        return set(range(len(self.graph.pipes))) - set(self.bridges) - self.closed

    @cached_property
    def bare_nodes(self) -> set[int]:
        """Where drawing nothing means needing no head: imported nodes and boosters' inlets."""
        imported = (pipe for pipe in self.graph.pipes if pipe.feature.from_node)
        inlets = {device.inlet for device in self.devices.values() if device.lift}
        return inlets | {node for pipe in imported for node in (pipe.start, pipe.end)}

    def typed_height_m(self, tank: int) -> float | None:
        feature = self.graph.nodes[tank].feature
        return feature.height_m if feature else None


def kind_of(graph: WaterGraph, node: int) -> str:
    feature = graph.nodes[node].feature
    return feature.kind if feature else "junction"


def trace_water(town: Town, report: Report) -> WaterNetwork | None:
    graph = join_water(town, report)
    if not graph.pipes:
        return None
    sources = _of_kind(graph, "station") + _of_kind(graph, *_TANKS)
    graph = _named(town, graph, [node for node, _ in graph.walk(sources[:1])], report)
    graph = with_ground(graph, town.terrain, WaterNode.LAYER, report)
    stations, tanks = _of_kind(graph, "station"), sorted(_of_kind(graph, *_TANKS))
    vessels = _of_kind(graph, "vessel")

    _report_crossings(town, graph, report)
    if not sources:
        report.error("no_source", WaterPipe.LAYER, graph.pipes[0])
    _report_unfed_parts(graph, stations, tanks, report)
    _report_needless_vessels(graph, tanks, vessels, report)
    devices = find_devices(graph, [*stations, *tanks], report)
    network = WaterNetwork(
        graph=graph,
        shares=_shares(graph, stations, report),
        tanks=tuple(tanks),
        vessel=vessels[0] if vessels else None,
        devices=devices,
        zones=find_zones(graph, devices),
    )
    _report_undecided(network, report)
    return None if report.has_errors else network


def _report_crossings(town: Town, graph: WaterGraph, report: Report) -> None:
    """Pipes that name their end nodes may cross as they like."""
    traced = Graph(graph.nodes, tuple(pipe for pipe in graph.pipes if not pipe.feature.from_node))
    if traced.pipes:
        report_unjoined_crossings(traced, town.settings.town.join_tolerance_m, report)


def _report_unfed_parts(
    graph: WaterGraph, stations: list[int], tanks: list[int], report: Report
) -> None:
    """Several tanks may each feed a part. Otherwise the longest part with a source is the town."""
    if len(tanks) > 1:
        report_loose_parts(graph, tanks, report)
        return
    lengths_m: dict[int, float] = {}
    for pipe in graph.pipes:
        part = graph.components[pipe.start]
        lengths_m[part] = lengths_m.get(part, 0) + pipe.length_m
    candidates = stations or tanks or range(len(graph.nodes))
    main = max(candidates, key=lambda node: lengths_m.get(graph.components[node], 0))
    report_loose_parts(graph, [main], report)


def _report_needless_vessels(
    graph: WaterGraph, tanks: list[int], vessels: list[int], report: Report
) -> None:
    """A network takes one vessel, and none beside a tank."""
    for extra in vessels if tanks else vessels[1:]:
        other = graph.nodes[(tanks or vessels)[0]].name
        report.error("needless_vessel", WaterNode.LAYER, graph.nodes[extra], other=other)


def _named(town: Town, graph: WaterGraph, order: list[int], report: Report) -> WaterGraph:
    """Nodes and the wells between them share one series of numbers."""
    nodes, wells = (KeptNumbers(town.layers.kept_numbers, kind) for kind in (WATER_NODE, WELL))
    kept = nodes.at_points([node.position for node in graph.nodes])
    return name_in_order(graph, order, kept, nodes.taken | wells.taken, report)


def _report_undecided(network: WaterNetwork, report: Report) -> None:
    """Levels that are left empty, where nothing could decide them."""
    graph = network.graph
    for tank in network.standing_levels_m:
        if kind_of(graph, tank) == "tower" and network.typed_height_m(tank) is None:
            report.error("tank_needs_height", WaterNode.LAYER, graph.nodes[tank])
    decided = {
        inlet
        for zone in network.zones
        if network.standing_levels_m.keys().isdisjoint(zone.nodes)
        for inlet in zone.inlets
    }
    for index, device in network.devices.items():
        if device.is_designed and index not in decided:
            report.error("device_needs_setting", WaterPipe.LAYER, graph.pipes[index])


def _of_kind(graph: WaterGraph, *kinds: str) -> list[int]:
    found = [node for node in range(len(graph.nodes)) if kind_of(graph, node) in kinds]
    return sorted(found, key=lambda node: graph.nodes[node].position)


def _shares(graph: WaterGraph, stations: list[int], report: Report) -> dict[int, float]:
    """Stations with no typed share divide the rest equally."""
    features = {node: graph.nodes[node].feature for node in sorted(stations)}
    typed = {node: f.supply_share for node, f in features.items() if f and f.supply_share}
    rest = 1 - sum(typed.values())
    untyped = len(stations) - len(typed)
    is_wrong = rest < _LEAST_SHARE if untyped else abs(rest) > _SHARES_SLACK
    if typed and is_wrong:
        node = graph.nodes[next(iter(typed))]
        report.error("shares_do_not_sum", WaterNode.LAYER, node, total=1 - rest)
    if not untyped:
        return {node: share / (1 - rest) for node, share in typed.items()}
    return {node: typed.get(node, rest / untyped) for node in features}
