"""The tables of pipes and nodes. A cell is worked out when it is asked for, as a city has many."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import shapely

from hydraulics.design import Design
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.inputs.network import GravityNetwork, Network
from hydraulics.problems import NOTE, Problem
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import kind_of
from hydraulics.water.regimes import Regime
from styles.wording import Wording
from vodotrasa.project.schema import Record
from vodotrasa.workbench.designed import Taken, for_node, for_section, networks_of
from vodotrasa.workbench.locks import (
    END,
    SLOPE,
    START,
    Designed,
    Edit,
    Values,
    lock_nodes,
    lock_sections,
    typed_value,
)


@dataclass(frozen=True)
class Column:
    """Its heading is `column.<key>`. If it can be typed in, its key is the field's name."""

    key: str
    value: Callable[[int], Any]  # of a row
    decimals: int | None = None  # none for a text
    is_typed: bool = False
    words: str = ""  # the prefix of the phrases for its values

    def text(self, row: int, say: Wording) -> str:
        value = self.value(row)
        if value is None:
            return ""
        if self.decimals is None:
            return say(f"{self.words}.{value}") if self.words else str(value)
        is_finer = self.key == SLOPE and round(value, self.decimals) != round(value, 5)
        return say.number(value, 5 if is_finer else self.decimals)


@dataclass(frozen=True)
class Listing:
    """The sections or the nodes of one network. A row is an index in its graph."""

    design: Design
    network: Network
    is_of_pipes: bool
    columns: Sequence[Column]

    @property
    def layer(self) -> str:
        return self.network.pipe.LAYER if self.is_of_pipes else self.network.node.LAYER

    @property
    def result_layer(self) -> str:
        if isinstance(self.network, GravityNetwork):
            names = self.network.result_layers
            return names.pipes if self.is_of_pipes else names.manholes
        return f"result_{self.layer}"

    @cached_property
    def designed(self) -> Designed:
        return networks_of(self.design)[self.network]

    @property
    def items(self) -> Sequence[Any]:
        return self.designed.graph.pipes if self.is_of_pipes else self.designed.graph.nodes

    @cached_property
    def shapes(self) -> shapely.STRtree:
        if self.is_of_pipes:
            return shapely.STRtree([pipe.line for pipe in self.items])
        return shapely.STRtree(shapely.points([node.position for node in self.items]))

    @cached_property
    def breaches(self) -> Mapping[str, list[Problem]]:
        """By the name of the section or node."""
        found: dict[str, list[Problem]] = {}
        for problem in self.design.problems:
            if problem.layer == self.layer and problem.severity != NOTE:
                found.setdefault(problem.feature, []).append(problem)
        return found

    def is_locked(self, row: int, name: str) -> bool:
        if self.is_of_pipes:
            return typed_value(self.designed, row, name) is not None
        return getattr(self.items[row].feature, name, None) is not None

    def taken(self, row: int) -> dict[str, Taken]:
        if self.is_of_pipes:
            taken = for_section(self.designed, row)
        else:
            taken = for_node(self.design, self.network, row)
        return {
            name: Taken(one.value, "why.typed") if self.is_locked(row, name) else one
            for name, one in taken.items()
        }

    def edit(self, traced: Sequence[Record], wanted: Mapping[int, Values]) -> list[Edit]:
        """`traced` are the network's lines."""
        if self.is_of_pipes:
            return [lock_sections(self.designed, traced, wanted)]
        return lock_nodes(self.network, self.designed, traced, wanted)


def listings(design: Design, regime: Regime | None) -> dict[str, Listing]:
    """By layer. The water network is given in this regime."""
    found = []
    for network, designed in networks_of(design).items():
        if isinstance(designed, SewerDesign):
            pipes, nodes = _sewer_columns(designed), _manhole_columns(designed)
        elif regime:
            pipes, nodes = _main_columns(designed, regime), _water_node_columns(designed, regime)
        else:
            continue
        found += [Listing(design, network, True, pipes), Listing(design, network, False, nodes)]
    return {one.layer: one for one in found}


def _main_columns(water: WaterDesign, regime: Regime) -> list[Column]:
    pipes, sizes, losses_m = water.graph.pipes, water.sizes, regime.headlosses_m

    def lines(index: int) -> int:
        return pipes[index].feature.lines or 1

    return [
        Column("section", lambda i: pipes[i].name),
        Column("length_m", lambda i: pipes[i].length_m, 1),
        Column("material", lambda i: sizes[i].material, is_typed=True, words="choice"),
        Column("lines", lines, 0, is_typed=True),
        Column("diameter_mm", lambda i: sizes[i].diameter_mm, 0, is_typed=True),
        Column("sized_by", lambda i: water.size_reasons[i].cause, words="sized_by"),
        Column("line_flow_ls", lambda i: abs(regime.flows_ls[i]) / lines(i), 2),
        Column("velocity_ms", lambda i: regime.velocities_ms[i], 2),
        Column("gradient", lambda i: 1000 * losses_m[i] / pipes[i].length_m, 2),
        Column("headloss_m", lambda i: losses_m[i], 2),
    ]


def _water_node_columns(water: WaterDesign, regime: Regime) -> list[Column]:
    nodes, demands_ls, draws = water.graph.nodes, regime.load.demands_ls, water.draws
    return [
        Column("node", lambda i: nodes[i].name),
        Column("kind", lambda i: kind_of(water.graph, i), words="choice"),
        Column("ground_m", lambda i: nodes[i].ground_m, 2, is_typed=True),
        Column("draw_ls", lambda i: demands_ls[i], 2),
        Column("demand_ls", lambda i: getattr(nodes[i].feature, "demand_ls", None), 2, True),
        Column("storeys", lambda i: int(draws.storeys[i]) or None, 0, is_typed=True),
        Column("head_m", lambda i: regime.heads_m[i], 2),
        Column("free_head_m", lambda i: regime.free_heads_m[i], 2),
        Column("needed_head_m", lambda i: regime.required_heads_m[i] or None, 2),
    ]


def _sewer_columns(sewer: SewerDesign) -> list[Column]:
    pipes, grades, grounds = sewer.graph.pipes, sewer.grades, sewer.grounds

    def of_gravity(name: str) -> Callable[[int], float | None]:
        return lambda i: getattr(grades[i], name) if grades[i].kind == GRAVITY else None

    return [
        Column("section", lambda i: pipes[i].name),
        Column("length_m", lambda i: pipes[i].length_m, 1),
        Column("flow_ls", lambda i: sewer.flows[i].design_ls, 2, is_typed=True),
        Column("material", lambda i: grades[i].channel.material, is_typed=True, words="choice"),
        Column("diameter_mm", lambda i: grades[i].channel.diameter_mm, 0, is_typed=True),
        Column(SLOPE, of_gravity("slope"), 4, is_typed=True),
        Column("filling", of_gravity("filling"), 2),
        Column("velocity_ms", lambda i: grades[i].velocity_ms, 2),
        Column(START, lambda i: grades[i].invert_start_m, 2, is_typed=True),
        Column(END, lambda i: grades[i].invert_end_m, 2, is_typed=True),
        Column("depth_start_m", lambda i: grounds[i].levels_m[0] - grades[i].invert_start_m, 2),
        Column("depth_end_m", lambda i: grounds[i].levels_m[-1] - grades[i].invert_end_m, 2),
    ]


def _manhole_columns(sewer: SewerDesign) -> list[Column]:
    nodes, manholes = sewer.graph.nodes, sewer.node_manholes
    return [
        Column("node", lambda i: nodes[i].name),
        Column("kind", lambda i: manholes[i].kind, words="manhole"),
        Column("ground_m", lambda i: nodes[i].ground_m, 2, is_typed=True),
        Column("invert_m", lambda i: manholes[i].invert_m, 2),
        Column("depth_m", lambda i: manholes[i].depth_m, 2),
        Column("drop_m", lambda i: manholes[i].drop_m or None, 2),
        Column("chamber_mm", lambda i: manholes[i].chamber_mm if manholes[i].is_built else None, 0),
        Column("inflow_ls", lambda i: getattr(nodes[i].feature, "inflow_ls", None), 2, True),
    ]
