"""Where a sewage pressure main crosses the gravity sewers of its own network."""

from __future__ import annotations

from collections.abc import Sequence

import shapely

from hydraulics.crossings.obstacles import Obstacle, crossing_points, distance_along
from hydraulics.gravity.grade import Grade
from hydraulics.gravity.grading import pumped_grade
from hydraulics.gravity.reaches import Section
from hydraulics.gravity.tree import PRESSURE

_AT_A_NODE_M = 0.5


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
    invert_m = grade.invert_at(distance_along(section.pipe, point))
    return Obstacle(
        kind=section.basis.network.key,
        name=section.pipe.name,
        position=(point.x, point.y),
        along_m=distance_along(by.pipe, point),
        half_width_m=0.0,
        top_m=invert_m + grade.channel.diameter_m,
        underside_m=invert_m,
        clearance_m=section.basis.norms["crossings"].where(kind="sewer")[0]["clearance_m"],
        diameter_mm=grade.channel.diameter_mm,
    )
