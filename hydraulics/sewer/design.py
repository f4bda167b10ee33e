"""The whole sewer calculation, from traced lines to levels."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.problems import Report
from hydraulics.sewer.checks import check_sewers
from hydraulics.sewer.flows import Flow, section_flows
from hydraulics.sewer.grading import Grade, grade_tree
from hydraulics.sewer.manholes import Manhole, manholes_along, node_manholes
from hydraulics.sewer.tree import SewerGraph, SewerTree, trace_sewers
from hydraulics.topology.ground import GroundLine, ground_lines
from hydraulics.town import Town


@dataclass(frozen=True)
class SewerDesign:
    """Every tuple but `node_manholes` runs parallel to the graph's pipes."""

    tree: SewerTree
    grounds: tuple[GroundLine, ...]
    flows: tuple[Flow, ...]
    grades: tuple[Grade, ...]
    line_manholes: tuple[tuple[Manhole, ...], ...]
    node_manholes: tuple[Manhole, ...]

    @property
    def graph(self) -> SewerGraph:
        return self.tree.graph

    @property
    def manholes(self) -> tuple[Manhole, ...]:
        return (*self.node_manholes, *(one for along in self.line_manholes for one in along))


def design_sewers(town: Town, report: Report) -> SewerDesign | None:
    tree = trace_sewers(town, report)
    if tree is None:
        return None
    grounds = ground_lines(tree.graph, town.terrain)
    flows = section_flows(town, tree, grounds, report)
    report.progress(0.8)
    grades = grade_tree(town, tree, grounds, flows)
    check_sewers(tree, grounds, flows, grades, town.settings, report)
    table = town.norms["manholes"]
    along = manholes_along(tree, grounds, grades, table)
    return SewerDesign(tree, grounds, flows, grades, along, node_manholes(tree, grades, table))
