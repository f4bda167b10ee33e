"""Manholes: at design points, at turns, and between them by spacing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, pairwise

from hydraulics.features import XY
from hydraulics.norms import Table
from hydraulics.sewer.grading import Grade
from hydraulics.sewer.tree import SewerTree, kind_of
from hydraulics.topology.graph import turns_of
from hydraulics.topology.ground import GroundLine

_WOBBLE_M = 0.5
_DEEP_M = 3.0
_DEEP_CHAMBER_MM = 1500
_DROP_M = 0.5  # a smaller step is taken up in an ordinary manhole's channel


@dataclass(frozen=True)
class Manhole:
    name: str
    kind: str  # line, turn, junction, drop, or its node's kind: station, outfall
    position: XY
    along_m: float  # from the upper end of its section
    ground_m: float
    invert_m: float
    chamber_mm: int

    @property
    def depth_m(self) -> float:
        return round(self.ground_m - self.invert_m, 6)


def node_manholes(tree: SewerTree, grades: Sequence[Grade], table: Table) -> tuple[Manhole, ...]:
    manholes = []
    for index, node in enumerate(tree.graph.nodes):
        inlets = tree.inlets[index]
        outlets = [i for i in tree.graph.pipes_at[index] if i not in inlets]
        inverts_m = [grades[i].invert_end_m for i in inlets]
        inverts_m += [grades[i].invert_start_m for i in outlets]
        kind = kind_of(node)
        if kind == "manhole":
            kind = "junction" if len(inlets) > 1 else "line"
            kind = "drop" if max(inverts_m) - inverts_m[-1] > _DROP_M else kind
        diameter_mm = max(grades[i].channel.diameter_mm for i in tree.graph.pipes_at[index])
        chamber_mm = _chamber_mm(table, diameter_mm, node.ground_m - min(inverts_m))
        manholes.append(
            Manhole(node.name, kind, node.position, 0.0, node.ground_m, min(inverts_m), chamber_mm)
        )
    return tuple(manholes)


def manholes_along(
    tree: SewerTree, grounds: Sequence[GroundLine], grades: Sequence[Grade], table: Table
) -> tuple[tuple[Manhole, ...], ...]:
    """For each section, those between its ends, named after the design point above: 4.1, 4.2."""
    taken = {node.name for node in tree.graph.nodes}
    sections = []
    for pipe, ground, grade in zip(tree.graph.pipes, grounds, grades, strict=True):
        diameter_mm = grade.channel.diameter_mm
        spacing_m = table.covering("diameter_mm", diameter_mm)["spacing_m"]
        stretch = pipe.length_m / pipe.line.length
        turns_m = [along_m * stretch for along_m, _ in turns_of(pipe.line, _WOBBLE_M)]
        stops: list[tuple[float, str]] = []
        for from_m, to_m in pairwise([0.0, *turns_m, pipe.length_m]):
            gaps = max(1, math.ceil((to_m - from_m) / spacing_m - 1e-9))
            stops += [(from_m + (to_m - from_m) * n / gaps, "line") for n in range(1, gaps)]
            stops.append((to_m, "turn"))
        numbers = count(1)
        manholes = []
        for exact_m, kind in stops[:-1]:
            while (name := f"{tree.graph.nodes[pipe.start].name}.{next(numbers)}") in taken:
                pass
            taken.add(name)
            along_m = round(exact_m, 2)
            ground_m = round(ground.level_at(along_m), 2)
            invert_m = round(grade.invert_start_m - round(grade.slope * along_m + 1e-9, 2), 6)
            position = pipe.line.interpolate(exact_m / stretch).coords[0]
            chamber_mm = _chamber_mm(table, diameter_mm, ground_m - invert_m)
            manholes.append(Manhole(name, kind, position, along_m, ground_m, invert_m, chamber_mm))
        sections.append(tuple(manholes))
    return tuple(sections)


def _chamber_mm(table: Table, diameter_mm: int, depth_m: float) -> int:
    chamber_mm: int = table.covering("diameter_mm", diameter_mm)["chamber_mm"]
    return max(chamber_mm, _DEEP_CHAMBER_MM) if depth_m > _DEEP_M else chamber_mm
