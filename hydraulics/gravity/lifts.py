"""Sewage pump stations: what each must deliver, and through what main."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hydraulics.gravity.basis import GravityBasis
from hydraulics.gravity.flow import Flow
from hydraulics.gravity.grade import Grade
from hydraulics.gravity.pressure import FullPipe, pressure_main
from hydraulics.gravity.tree import PRESSURE, SewerTree, kind_of
from hydraulics.problems import Report

_RISER_M = 15.0  # to the stilling manhole beside a station that lifts on the spot
_USUAL_WORKS_ABOVE_M = 5.0
_USUAL_MAIN_M = 200.0
_USUAL_INLET_DEPTH_M = 2.0


@dataclass(frozen=True)
class Lift:
    node: int
    is_placed: bool  # by the user
    flow_ls: float
    mean_ls: float
    inlet_invert_m: float
    inlet_mm: int
    delivery_m: float  # the highest level that the main reaches
    main: FullPipe
    main_length_m: float


def find_lifts(
    basis: GravityBasis,
    tree: SewerTree,
    flows: Sequence[Flow],
    grades: Sequence[Grade],
    report: Report,
) -> Iterator[Lift]:
    graph = tree.graph
    outlets = {pipe.start: index for index, pipe in enumerate(graph.pipes)}
    for number, node in enumerate(graph.nodes):
        feature, outlet, inlets = node.feature, outlets.get(number), tree.inlets[number]
        is_placed = kind_of(node) == "station" or bool(feature and feature.delivery_m is not None)
        if not (is_placed if outlet is None else grades[outlet].is_lifted):
            continue
        served = [flows[index] for index in (inlets if outlet is None else [outlet])]
        flow_ls, mean_ls = (
            sum(one.design_ls for one in served),
            sum(one.day_mean_ls for one in served),
        )
        main = None
        if outlet is None:
            length_m = (feature.main_length_m if feature else None) or _USUAL_MAIN_M
            delivery_m = feature.delivery_m if feature else None
            if delivery_m is None:
                delivery_m = node.ground_m + _USUAL_WORKS_ABOVE_M
                report.note("delivery_assumed", basis.network.node.LAYER, node, level=delivery_m)
        elif grades[outlet].kind == PRESSURE and (lay := grades[outlet].lay):
            main, length_m = grades[outlet].full, graph.pipes[outlet].length_m
            delivery_m = float(lay.levels_m.max()) + grades[outlet].channel.diameter_m
        else:
            length_m, delivery_m = (
                _RISER_M,
                grades[outlet].invert_start_m + grades[outlet].channel.diameter_m,
            )
        if not is_placed:
            report.note("lift_added", basis.network.node.LAYER, node, flow_ls=flow_ls)
        lowest = min(
            (grades[index] for index in inlets), key=lambda one: one.invert_end_m, default=None
        )
        yield Lift(
            number,
            is_placed,
            flow_ls,
            mean_ls,
            lowest.invert_end_m if lowest else node.ground_m - _USUAL_INLET_DEPTH_M,
            lowest.channel.diameter_mm if lowest else basis.rules.min_diameter_mm,
            delivery_m,
            main or pressure_main(basis, flow_ls, length_m, None),
            length_m,
        )
