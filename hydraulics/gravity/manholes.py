"""Manholes: at design points, at turns, and between them by spacing."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import count, pairwise

import numpy as np
import shapely

from hydraulics.crossings.keeping_off import Span, spaced
from hydraulics.gravity.grade import GRAVITY, Grade
from hydraulics.gravity.optimiser import DROP_M
from hydraulics.gravity.tree import SIPHON, SewerTree, kind_of
from hydraulics.inputs.features import XY, SewerPipe
from hydraulics.inputs.kept_numbers import KeptNumbers
from hydraulics.inputs.norms import Table
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Pipe, turn_deg, turns_of
from hydraulics.site.topology.ground import GroundLine

Stop = tuple[float, str]  # a manhole between a section's ends: its distance and its kind

_WOBBLE_M = 0.5
_LEAST_TURN_DEG = 2
_DEEP_M = 3.0
_DEEP_CHAMBER_MM = 1500


@dataclass(frozen=True)
class Manhole:
    name: str
    kind: str  # line, turn, junction, drop, siphon_chamber, stilling, station or outfall
    position: XY
    along_m: float  # from the upper end of its section
    ground_m: float
    invert_m: float
    chamber_mm: int
    pipe_mm: int
    drop_m: float = 0.0

    @property
    def is_built(self) -> bool:
        """As a manhole: a station is a building, and an outfall belongs to the works."""
        return self.kind not in ("station", "outfall")

    @property
    def depth_m(self) -> float:
        return round(self.ground_m - self.invert_m, 6)


def node_manholes(
    tree: SewerTree, grades: Sequence[Grade], lifted: Collection[int], table: Table
) -> tuple[Manhole, ...]:
    manholes = []
    for index, node in enumerate(tree.graph.nodes):
        inlets, pipes = tree.inlets[index], tree.graph.pipes_at[index]
        inverts_m = [grades[i].invert_end_m for i in inlets]
        inverts_m += [grades[i].invert_start_m for i in pipes if i not in inlets]
        drop_m, kinds = round(max(inverts_m) - inverts_m[-1], 6), {grades[i].kind for i in pipes}
        if kind_of(node) == "outfall":
            kind, drop_m = "outfall", 0.0
        elif index in lifted:
            kind, drop_m = "station", 0.0
        elif kinds != {GRAVITY}:
            kind = "siphon_chamber" if SIPHON in kinds else "stilling"
        elif drop_m > DROP_M:
            kind = "drop"
        else:
            kind = "junction" if len(inlets) > 1 else _plain_kind(tree, index)
        diameter_mm = max(grades[i].channel.diameter_mm for i in pipes)
        chamber_mm = _chamber_mm(table, diameter_mm, node.ground_m - min(inverts_m))
        levels_m = node.ground_m, min(inverts_m)
        manholes.append(
            Manhole(node.name, kind, node.position, 0.0, *levels_m, chamber_mm, diameter_mm, drop_m)
        )
    return tuple(manholes)


def stops_along(pipe: Pipe[SewerPipe], spacing_m: float, barred: Sequence[Span]) -> list[Stop]:
    stretch, stops = pipe.length_m / pipe.line.length, list[Stop]()
    turns_m = [along_m * stretch for along_m, _ in turns_of(pipe.line, _WOBBLE_M)]
    for from_m, to_m in pairwise([0.0, *turns_m, pipe.length_m]):
        stops += [(along_m, "line") for along_m in spaced(from_m, to_m, spacing_m, barred)]
        stops.append((to_m, "turn"))
    return stops[:-1]


def manholes_along(
    tree: SewerTree,
    grounds: Sequence[GroundLine],
    grades: Sequence[Grade],
    stops: Sequence[Sequence[Stop]],
    table: Table,
    numbers: KeptNumbers,
) -> tuple[tuple[Manhole, ...], ...]:
    """For each section, those between its ends."""
    pipes = tree.graph.pipes
    places = [_places(pipe, own) for pipe, own in zip(pipes, stops, strict=True)]
    names = _names(tree, places, numbers)
    sections = []
    for index, (ground, grade) in enumerate(zip(grounds, grades, strict=True)):
        diameter_mm, manholes = grade.channel.diameter_mm, []
        for (exact_m, kind), xy, name in zip(
            stops[index], places[index], names[index], strict=True
        ):
            along_m = round(exact_m, 2)
            ground_m, invert_m = round(ground.level_at(along_m), 2), grade.invert_at(along_m)
            chamber_mm = _chamber_mm(table, diameter_mm, ground_m - invert_m)
            manholes.append(
                Manhole(name, kind, xy, along_m, ground_m, invert_m, chamber_mm, diameter_mm)
            )
        sections.append(tuple(manholes))
    return tuple(sections)


def _places(pipe: Pipe[SewerPipe], stops: Sequence[Stop]) -> list[XY]:
    on_map_m = np.array([exact_m for exact_m, _ in stops]) * (pipe.line.length / pipe.length_m)
    points = shapely.get_coordinates(shapely.line_interpolate_point(pipe.line, on_map_m))
    return [(x, y) for x, y in points.tolist()]


def _names(
    tree: SewerTree, places: Sequence[Sequence[XY]], numbers: KeptNumbers
) -> list[list[str]]:
    """As kept, or else after the design point above: 4.1, 4.2."""
    graph = tree.graph
    kept = numbers.at_points([xy for section in places for xy in section])
    node_names = {node.name for node in graph.nodes}
    taken = node_names | numbers.taken
    unclaimed = numbers.in_use - node_names - set(kept)
    kept_in_turn, names = iter(kept), []
    for pipe, section in zip(graph.pipes, places, strict=True):
        above, own = graph.nodes[pipe.start].name, []
        for place in range(1, len(section) + 1):
            name = next(kept_in_turn)
            if name is None and f"{above}.{place}" in unclaimed:
                name = f"{above}.{place}"  # its whole section was moved out of reach
            if name is None or name in node_names:
                name = _first_free(above, taken)
            taken.add(name)
            own.append(name)
        names.append(own)
    return names


def _first_free(above: str, taken: Collection[str]) -> str:
    names = (f"{above}.{number}" for number in count(1))
    return next(name for name in names if name not in taken)


def check_spacing(
    pipe: Pipe[SewerPipe], grade: Grade, stops: Sequence[Stop], table: Table, report: Report
) -> None:
    """A wide crossing can leave no room for a manhole where one is due."""
    marks_m = [0.0, *(along_m for along_m, _ in stops), pipe.length_m]
    gap_m = max(after - before for before, after in pairwise(marks_m))
    limit_m = table.covering("diameter_mm", grade.channel.diameter_mm)["spacing_m"]
    if grade.kind == GRAVITY and gap_m > limit_m + 0.05:
        report.warn("manholes_too_far", pipe.feature.LAYER, pipe, value=gap_m, limit=limit_m)


def _plain_kind(tree: SewerTree, node: int) -> str:
    bearings_deg = [tree.graph.pipes[i].bearing_from(node) for i in tree.graph.pipes_at[node]]
    is_turn = len(bearings_deg) == 2 and abs(turn_deg(*bearings_deg)) < 180 - _LEAST_TURN_DEG
    return "turn" if is_turn else "line"


def _chamber_mm(table: Table, diameter_mm: int, depth_m: float) -> int:
    chamber_mm: int = table.covering("diameter_mm", diameter_mm)["chamber_mm"]
    return max(chamber_mm, _DEEP_CHAMBER_MM) if depth_m > _DEEP_M else chamber_mm
