"""The whole sewer calculation, from traced lines to levels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from hydraulics.crossings.clearances import (
    Crossing,
    check_plan_clearances,
    obstacles_of,
)
from hydraulics.crossings.keeping_off import KeepOff
from hydraulics.crossings.obstacles import Obstacle
from hydraulics.crossings.other_sewers import Laid, pass_own_sewers, sewers_across
from hydraulics.gravity.basis import GravityBasis
from hydraulics.gravity.checker import Built, check_sewers
from hydraulics.gravity.depths import MOST_YARD_RISE_M
from hydraulics.gravity.flow import Connection, Drainage, Flow
from hydraulics.gravity.grade import GRAVITY, Grade
from hydraulics.gravity.grading import Grading
from hydraulics.gravity.lifts import Lift, find_lifts
from hydraulics.gravity.manholes import Manhole, check_spacing, manholes_along, node_manholes
from hydraulics.gravity.plots import Plot
from hydraulics.gravity.pressure import LEAST_SIPHON_MS
from hydraulics.gravity.quantities import Quantity, quantities_of
from hydraulics.gravity.reaches import Section
from hydraulics.gravity.tracing import trace_sewers
from hydraulics.gravity.tree import SIPHON, SewerGraph, SewerTree, kind_of
from hydraulics.gravity.yards import Yard, start_falls_m, yards_of
from hydraulics.inputs.features import PipeFeature
from hydraulics.inputs.kept_numbers import BLOCK, KeptNumbers
from hydraulics.inputs.network import GravityNetwork
from hydraulics.pressure.laying import Lay
from hydraulics.problems import WARNING, Report
from hydraulics.recall import Recall
from hydraulics.site.topology.ground import GroundLine, ground_lines
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign

_HALF_A_DIGIT = 0.005


@dataclass(frozen=True)
class SewerDesign:
    """`grounds`, `flows`, `grades` and `line_manholes` run parallel to the graph's pipes."""

    basis: GravityBasis
    tree: SewerTree
    grounds: tuple[GroundLine, ...]
    flows: tuple[Flow, ...]
    grades: tuple[Grade, ...]
    line_manholes: tuple[tuple[Manhole, ...], ...]
    node_manholes: tuple[Manhole, ...]
    plots: tuple[Plot, ...]
    connections: tuple[Connection, ...]
    yard_falls_m: tuple[float, ...]
    obstacles: Sequence[Sequence[Obstacle]]
    lifts: tuple[Lift, ...]
    quantities: tuple[Quantity, ...]
    cost: float
    crossings: tuple[Crossing, ...] = ()  # once the mains have given way

    @property
    def network(self) -> GravityNetwork:
        return self.basis.network

    @property
    def leaving(self) -> list[Flow]:
        """At the network's ends."""
        return [self.flows[inlet] for end in self.tree.ends for inlet in self.tree.inlets[end]]

    @property
    def laid(self) -> list[Laid]:
        return [Laid(self.basis, *both) for both in zip(self.graph.pipes, self.grades, strict=True)]

    def beside(self, laid: Sequence[Laid]) -> SewerDesign:
        """Knowing where the sewers that were laid after it cross it."""
        kinds = {one.basis.network.key for one in laid}
        names = {one.pipe.name for one in laid}
        obstacles = [
            [one for one in met if not (one.kind in kinds and one.name in names)]
            for met in self.obstacles
        ]
        for index, sewer in sewers_across(self.graph.pipes, laid):
            obstacles[index].append(sewer)
        return replace(self, obstacles=obstacles)

    @property
    def graph(self) -> SewerGraph:
        return self.tree.graph

    @property
    def manholes(self) -> tuple[Manhole, ...]:
        return (*self.node_manholes, *(one for along in self.line_manholes for one in along))

    @property
    def new_manholes(self) -> list[Manhole]:
        """Those to be built: on new pipes, and where a new pipe meets an existing one."""
        at_nodes = (self.node_manholes[node] for node in self.graph.new_nodes)
        along = (one for index in self.graph.new_pipes for one in self.line_manholes[index])
        return [one for one in (*at_nodes, *along) if one.is_built]


def design_sewers(
    town: Town,
    network: GravityNetwork,
    others: Sequence[PipeFeature],
    water: WaterDesign | None,
    lays: Sequence[Lay],
    report: Report,
    recall: Recall,
    laid: Sequence[Laid] = (),
) -> SewerDesign | None:
    """`others` are the other networks' lines; `lays` and `laid` the levels of mains and sewers."""
    basis = recall.steady("basis", GravityBasis(town.settings, town.norms, network))
    tree = _traced(town, network, others, report, recall)
    if tree is None:
        return None
    graph = tree.graph
    grounds = recall.result((), ground_lines, graph, town.terrain)
    drained = town.with_numbers_of(BLOCK).seen_in(*network.flow_layers, "kept_numbers")
    drainage: Drainage = recall.reported((), report, network.find_flows, drained, tree, grounds)
    joining = drainage.plots if network.branch.follows_ground else ()
    yards = yards_of(graph, joining, town.terrain, basis.rules.yard_length_m)
    falls_m = start_falls_m(tree, yards)
    report.progress(0.8)

    obstacles = obstacles_of(town, graph, grounds, water, lays)
    for index, sewer in sewers_across(graph.pipes, laid):
        obstacles[index].append(sewer)
    sections = _sections(
        basis, graph, grounds, drainage.flows, yards, falls_m, KeepOff(town, others), recall
    )
    grading = Grading(tree, sections, obstacles, recall, drainage)
    flows = grading.flows
    grades, obstacles = pass_own_sewers(sections, grading.grades, obstacles)
    report.progress(0.9)

    grading.blame(_check(basis, graph, grounds, flows, grades, report), report)
    _note_low_blocks(graph, yards, report)
    check_plan_clearances(town, network, graph, grades, water, laid, report)
    lifts = tuple(find_lifts(basis, tree, flows, grades, report))
    table, numbers = (
        town.norms["manholes"],
        KeptNumbers(town.layers.kept_numbers, network.manhole_numbers),
    )
    stops = [
        section.stops(grade.channel.diameter_mm) if grade.kind == GRAVITY else []
        for section, grade in zip(sections, grades, strict=True)
    ]
    for pipe, grade, own in zip(graph.pipes, grades, stops, strict=True):
        check_spacing(pipe, grade, own, table, report)
    return SewerDesign(
        basis=basis,
        tree=tree,
        grounds=grounds,
        flows=flows,
        grades=grades,
        line_manholes=manholes_along(tree, grounds, grades, stops, table, numbers),
        node_manholes=node_manholes(tree, grades, {lift.node for lift in lifts}, table),
        plots=drainage.plots,
        connections=drainage.connections,
        yard_falls_m=falls_m,
        obstacles=obstacles,
        lifts=lifts,
        quantities=quantities_of(graph, grounds, grades, town.settings.town.soil),
        cost=grading.cost,
    )


def _traced(
    town: Town,
    network: GravityNetwork,
    others: Sequence[PipeFeature],
    report: Report,
    recall: Recall,
) -> SewerTree | None:
    seen = town.with_numbers_of(network.node_numbers).seen_in(
        *network.layers, "utilities", "kept_numbers"
    )
    return recall.steady(
        "tree", recall.reported((), report, trace_sewers, seen, network, others, recall)
    )


def _sections(
    basis: GravityBasis,
    graph: SewerGraph,
    grounds: Sequence[GroundLine],
    flows: Sequence[Flow],
    yards: Sequence[Sequence[Yard]],
    falls_m: Sequence[float],
    keep_off: KeepOff,
    recall: Recall,
) -> list[Section]:
    barred = keep_off.spans_on(graph.pipes)
    at_start_m = {pipe.start: fall_m for pipe, fall_m in zip(graph.pipes, falls_m, strict=True)}
    return [
        recall.result(
            index,
            Section,
            basis=basis,
            pipe=pipe,
            ground=grounds[index],
            flow_ls=flows[index].design_ls,
            starts_at_station=kind_of(graph.nodes[pipe.start]) == "station",
            barred=barred[index],
            ends_in_the_open=not basis.network.is_foul
            and kind_of(graph.nodes[pipe.end]) == "outfall",
            low_yards=tuple(yard for yard in yards[index] if yard.fall_m < 0),
            yard_falls_m=(falls_m[index], at_start_m.get(pipe.end, max(falls_m[index], 0.0))),
        )
        for index, pipe in enumerate(graph.pipes)
    ]


def _note_low_blocks(graph: SewerGraph, yards: Sequence[Sequence[Yard]], report: Report) -> None:
    for pipe, own in zip(graph.pipes, yards, strict=True):
        fall_m = min((yard.fall_m for yard in own), default=0.0)
        if -fall_m > MOST_YARD_RISE_M:
            report.note("block_below_sewer", pipe.feature.LAYER, pipe, value=-fall_m)


def _check(
    basis: GravityBasis,
    graph: SewerGraph,
    grounds: Sequence[GroundLine],
    flows: Sequence[Flow],
    grades: Sequence[Grade],
    report: Report,
) -> set[int]:
    """Returns the sections whose sizes or levels break a rule."""
    sections, found = [], Report()
    for pipe, ground, flow, grade in zip(graph.pipes, grounds, flows, grades, strict=True):
        size = grade.channel.diameter_mm, grade.channel.material
        levels = grade.slope, grade.invert_start_m, grade.invert_end_m
        if grade.kind == GRAVITY:
            sections.append(Built(pipe, ground, flow.design_ls, *size, *levels, grade.is_lifted))
        elif grade.kind == SIPHON and grade.full:
            if grade.velocity_ms < LEAST_SIPHON_MS - _HALF_A_DIGIT:
                report.warn("siphon_too_slow", pipe.feature.LAYER, pipe, value=grade.velocity_ms)
            fall_m, loss_m = grade.invert_start_m - grade.invert_end_m, grade.full.headloss_m
            if fall_m < loss_m - _HALF_A_DIGIT:
                found.warn(
                    "siphon_lacks_fall", pipe.feature.LAYER, pipe, value=fall_m, limit=loss_m
                )
    check_sewers(sections, basis, found)
    report.problems += found.problems
    names = {p.feature for p in found.problems if p.severity == WARNING and p.code != "sharp_turn"}
    return {index for index, pipe in enumerate(graph.pipes) if pipe.name in names}
