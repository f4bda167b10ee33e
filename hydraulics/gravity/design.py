"""The whole sewer calculation, from traced lines to levels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from hydraulics.crossings.clearances import (
    Crossing,
    check_crossings,
    check_plan_clearances,
    obstacles_of,
)
from hydraulics.crossings.keeping_off import Barriers
from hydraulics.gravity.checker import Built, check_sewers
from hydraulics.gravity.grade import GRAVITY, Grade
from hydraulics.gravity.grading import Grading
from hydraulics.gravity.lifts import Lift, find_lifts
from hydraulics.gravity.manholes import Manhole, check_spacing, manholes_along, node_manholes
from hydraulics.gravity.plots import Plot
from hydraulics.gravity.pressure import LEAST_SIPHON_MS
from hydraulics.gravity.quantities import Quantity, quantities_of
from hydraulics.gravity.reaches import Section
from hydraulics.gravity.tree import SIPHON, SewerGraph, SewerTree, kind_of, trace_sewers
from hydraulics.inputs.features import SewerPipe
from hydraulics.inputs.kept_numbers import BLOCK, SEWER_NODE
from hydraulics.pressure.laying import Lay
from hydraulics.problems import WARNING, Report
from hydraulics.recall import Recall
from hydraulics.sewer.flows import Flow, section_flows
from hydraulics.site.topology.ground import GroundLine, ground_lines
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign

_TRACED_LAYERS = "sewer_pipes", "sewer_nodes", "water_pipes", "utilities", "kept_numbers"
_DRAINED_LAYERS = "districts", "blocks", "consumers", "kept_numbers"


@dataclass(frozen=True)
class SewerDesign:
    """`grounds`, `flows`, `grades` and `line_manholes` run parallel to the graph's pipes."""

    tree: SewerTree
    grounds: tuple[GroundLine, ...]
    flows: tuple[Flow, ...]
    grades: tuple[Grade, ...]
    line_manholes: tuple[tuple[Manhole, ...], ...]
    node_manholes: tuple[Manhole, ...]
    plots: tuple[Plot, ...]
    lifts: tuple[Lift, ...]
    crossings: tuple[Crossing, ...]
    quantities: tuple[Quantity, ...]
    cost: float

    @property
    def graph(self) -> SewerGraph:
        return self.tree.graph

    @property
    def manholes(self) -> tuple[Manhole, ...]:
        return (*self.node_manholes, *(one for along in self.line_manholes for one in along))


def design_sewers(
    town: Town, water: WaterDesign | None, lays: Sequence[Lay], report: Report, recall: Recall
) -> SewerDesign | None:
    traced = town.with_numbers_of(SEWER_NODE).seen_in(*_TRACED_LAYERS)
    tree = recall.told((), report, trace_sewers, traced, recall)
    if tree is None:
        return None
    tree = recall.steady("sewer tree", tree)
    graph = tree.graph
    grounds = recall.of("sewers", ground_lines, graph, town.terrain)
    drained = town.with_numbers_of(BLOCK).seen_in(*_DRAINED_LAYERS)
    flows, plots = recall.told((), report, section_flows, drained, tree, grounds)
    report.progress(0.8)
    obstacles = obstacles_of(town, graph, grounds, water, lays)
    barred = Barriers(town, town.layers.water_pipes).spans_on(graph.pipes)
    basis, is_station = town.basis, [kind_of(node) == "station" for node in graph.nodes]
    sections = [
        recall.of(
            i,
            Section,
            basis,
            pipe,
            grounds[i],
            flows[i].design_ls,
            is_station[pipe.start],
            barred[i],
        )
        for i, pipe in enumerate(graph.pipes)
    ]
    grading = Grading(tree, sections, obstacles, recall)
    report.progress(0.9)
    grades = grading.grades
    grading.blame(_check(town, graph, grounds, flows, grades, report), report)
    check_plan_clearances(town, graph, grades, water, report)
    lifts = tuple(find_lifts(town, tree, flows, grades, report))
    table = town.norms["manholes"]
    stops = [
        section.stops(grade.channel.diameter_mm) if grade.kind == GRAVITY else []
        for section, grade in zip(sections, grades, strict=True)
    ]
    for pipe, grade, own in zip(graph.pipes, grades, stops, strict=True):
        check_spacing(pipe, grade, own, table, report)
    return SewerDesign(
        tree,
        grounds,
        flows,
        grades,
        manholes_along(tree, grounds, grades, stops, table, town.layers.kept_numbers),
        node_manholes(tree, grades, {lift.node for lift in lifts}, table),
        plots,
        lifts,
        tuple(check_crossings(town, graph, grades, obstacles, report)),
        quantities_of(grounds, grades, town.settings.town.soil),
        grading.cost,
    )


def _check(
    town: Town,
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
            if grade.velocity_ms < LEAST_SIPHON_MS - 0.005:
                report.warn("siphon_too_slow", SewerPipe.LAYER, pipe, value=grade.velocity_ms)
            fall_m, loss_m = grade.invert_start_m - grade.invert_end_m, grade.full.headloss_m
            if fall_m < loss_m - 0.005:
                found.warn("siphon_lacks_fall", SewerPipe.LAYER, pipe, value=fall_m, limit=loss_m)
    check_sewers(sections, town.settings, town.norms, found)
    report.problems += found.problems
    names = {p.feature for p in found.problems if p.severity == WARNING and p.code != "sharp_turn"}
    return {index for index, pipe in enumerate(graph.pipes) if pipe.name in names}
