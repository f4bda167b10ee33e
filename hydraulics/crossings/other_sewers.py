"""Where a sewer crosses another: a pressure main its own network, or a foul sewer a storm one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import shapely

from hydraulics.crossings.obstacles import Obstacle, crossing_points, distance_along
from hydraulics.gravity.basis import GravityBasis
from hydraulics.gravity.grade import Grade
from hydraulics.gravity.grading import pumped_grade
from hydraulics.gravity.reaches import Section
from hydraulics.gravity.tree import PRESSURE
from hydraulics.inputs.features import SewerPipe
from hydraulics.site.topology.graph import Pipe

_AT_A_NODE_M = 0.5


@dataclass(frozen=True)
class Laid:
    """A sewer whose levels are settled."""

    basis: GravityBasis
    pipe: Pipe[SewerPipe]
    grade: Grade

    def seen_by(self, other: Pipe[SewerPipe], point: shapely.Point) -> Obstacle:
        invert_m = self.grade.invert_at(distance_along(self.pipe, point))
        return Obstacle(
            kind=self.basis.network.key,
            name=self.pipe.name,
            position=(point.x, point.y),
            along_m=distance_along(other, point),
            half_width_m=0.0,
            top_m=invert_m + self.grade.channel.diameter_m,
            underside_m=invert_m,
            clearance_m=self.basis.norms["crossings"].where(kind="sewer")[0]["clearance_m"],
            diameter_mm=self.grade.channel.diameter_mm,
            is_new=not self.pipe.feature.is_existing,
        )


def sewers_across(
    pipes: Sequence[Pipe[SewerPipe]], laid: Sequence[Laid]
) -> Iterator[tuple[int, Obstacle]]:
    """Each with the index of the pipe that meets it."""
    if not laid:
        return
    index = shapely.STRtree([one.pipe.line for one in laid])
    for own, other in sorted(index.query([pipe.line for pipe in pipes], "intersects").T.tolist()):
        for point in crossing_points(pipes[own].line, laid[other].pipe.line):
            yield own, laid[other].seen_by(pipes[own], point)


def pass_own_sewers(
    sections: Sequence[Section], grades: Sequence[Grade], obstacles: Sequence[Sequence[Obstacle]]
) -> tuple[tuple[Grade, ...], list[list[Obstacle]]]:
    """Each pressure main is laid again to clear them, and both learn of the crossing."""
    laid, met = list(grades), [list(own) for own in obstacles]
    mains = [index for index, grade in enumerate(grades) if grade.kind == PRESSURE]
    lines = shapely.STRtree([section.pipe.line for section in sections] if mains else [])
    for main in mains:
        line = sections[main].pipe.line
        crossed = [
            (other, point)
            for other in sorted(lines.query(line, "intersects").tolist())
            if other < main or grades[other].kind != PRESSURE
            for point in crossing_points(line, sections[other].pipe.line)
            if point.distance(line.boundary) > _AT_A_NODE_M
            and point.distance(sections[other].pipe.line.boundary) > 0
        ]
        met[main] += [_seen(sections[i], laid[i], sections[main], point) for i, point in crossed]
        if crossed:
            laid[main] = pumped_grade(sections[main], met[main])
        for other, point in crossed:
            met[other].append(_seen(sections[main], laid[main], sections[other], point))
    return tuple(laid), met


def _seen(section: Section, grade: Grade, by: Section, point: shapely.Point) -> Obstacle:
    return Laid(section.basis, section.pipe, grade).seen_by(by.pipe, point)
