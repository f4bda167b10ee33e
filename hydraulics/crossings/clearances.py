"""Where sewers cross water mains and other lines, and where they run too close beside them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import shapely

from hydraulics.crossings.giving_way import CASED_GAP_M, SLACK_M, Dip, casing_length_m, dip_depths_m
from hydraulics.crossings.obstacles import (
    CASING_OVER_PIPE_MM,
    Obstacle,
    crossing_points,
    distance_along,
    utilities_across,
    width_of,
)
from hydraulics.crossings.other_sewers import Laid
from hydraulics.gravity.grade import Grade
from hydraulics.gravity.tree import SewerGraph
from hydraulics.inputs.features import position_of
from hydraulics.inputs.network import GravityNetwork
from hydraulics.pressure.laying import Lay
from hydraulics.problems import Place, Report
from hydraulics.site.topology.ground import GroundLine
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign

_SMALL_MAIN_MM = 200
_BESIDE_A_SMALL_MAIN_M, _BESIDE_A_LARGE_MAIN_M = 1.5, 3.0  # Practical works, work 5
_LEAST_RUN_BESIDE_M = 10.0


@dataclass(frozen=True)
class Casing:
    on: str  # "sewer" or "water"
    diameter_mm: int
    length_m: float


@dataclass(frozen=True)
class Crossing:
    pipe: int
    obstacle: Obstacle
    invert_m: float
    gap_m: float  # clear, between the two; negative where they overlap
    is_below: bool
    casing: Casing | None


def beside_a_main_m(diameter_mm: int) -> float:
    return _BESIDE_A_LARGE_MAIN_M if diameter_mm > _SMALL_MAIN_MM else _BESIDE_A_SMALL_MAIN_M


def obstacles_of(
    town: Town,
    graph: SewerGraph,
    grounds: Sequence[GroundLine],
    water: WaterDesign | None,
    lays: Sequence[Lay],
) -> list[list[Obstacle]]:
    found = [utilities_across(town, *both) for both in zip(graph.pipes, grounds, strict=True)]
    if water is None:
        return found
    clearance_m = town.norms["crossings"].where(kind="water")[0]["clearance_m"]
    mains = shapely.STRtree([main.line for main in water.graph.pipes])
    for index, number in sorted(
        mains.query([pipe.line for pipe in graph.pipes], "intersects").T.tolist()
    ):
        pipe, main, diameter_mm = (
            graph.pipes[index],
            water.graph.pipes[number],
            water.sizes[number].diameter_mm,
        )
        for point in crossing_points(pipe.line, main.line):
            on_main_m = distance_along(main, point)
            underside_m = lays[number].level_at(on_main_m)
            found[index].append(
                Obstacle(
                    kind="water",
                    name=main.name,
                    position=(point.x, point.y),
                    along_m=distance_along(pipe, point),
                    half_width_m=0.0,
                    top_m=underside_m + diameter_mm / 1000,
                    underside_m=underside_m,
                    clearance_m=clearance_m,
                    diameter_mm=diameter_mm,
                    main=(number, on_main_m),
                    is_new=not main.feature.is_existing,
                )
            )
    return found


def with_mains_at(
    obstacles: Sequence[Sequence[Obstacle]], lays: Sequence[Lay]
) -> list[list[Obstacle]]:
    """The same, once our own mains have been laid anew."""

    def relaid(one: Obstacle) -> Obstacle:
        if one.main is None:
            return one
        underside_m = lays[one.main[0]].level_at(one.main[1])
        return replace(
            one, underside_m=underside_m, top_m=underside_m + one.top_m - one.underside_m
        )

    return [[relaid(one) for one in met] for met in obstacles]


def dips_needed(
    town: Town, grades: Sequence[Grade], obstacles: Sequence[Sequence[Obstacle]]
) -> Iterator[tuple[int, Dip]]:
    """Each main that a sewer would touch, with the dip that takes it clear."""
    for grade, met in zip(grades, obstacles, strict=True):
        for one in met:
            invert_m = grade.invert_at(one.along_m)
            if (
                one.main
                and one.can_give_way
                and (down_m := float(dip_depths_m(one, invert_m, grade.channel.diameter_mm)))
            ):
                yield one.main[0], Dip(one.main[1], casing_length_m(town), one.underside_m - down_m)


def check_crossings(
    town: Town,
    graph: SewerGraph,
    grades: Sequence[Grade],
    obstacles: Sequence[Sequence[Obstacle]],
    report: Report,
) -> Iterator[Crossing]:
    for index, (pipe, grade) in enumerate(zip(graph.pipes, grades, strict=True)):
        for one in sorted(obstacles[index], key=lambda one: one.along_m):
            invert_m, diameter_mm = grade.invert_at(one.along_m), grade.channel.diameter_mm
            under_m = one.highest_invert_m(diameter_mm) + one.clearance_m - invert_m
            gap_m, is_below = max(under_m, invert_m - one.top_m), under_m >= invert_m - one.top_m
            if pipe.feature.is_existing and not one.is_new:  # nothing is built here
                yield Crossing(index, one, invert_m, gap_m, is_below, casing=None)
                continue
            place, casing = Place(pipe.name, one.position, pipe.fid), None
            values = {"kind": one.kind, "other": one.name, "value": gap_m, "limit": one.clearance_m}
            is_clear = gap_m >= one.clearance_m - SLACK_M
            if one.casing_length_m:
                casing = Casing("sewer", diameter_mm + CASING_OVER_PIPE_MM, one.casing_length_m)
            elif one.kind == "water" and not (is_below and is_clear):
                cased_mm = (one.diameter_mm or _SMALL_MAIN_MM) + CASING_OVER_PIPE_MM
                casing = Casing("water", cased_mm, casing_length_m(town))
                facts = {"other": one.name, "length": casing.length_m}
                if is_below:
                    report.note("main_cased", pipe.feature.LAYER, place, **facts)
                else:
                    report.note("main_passes_under", pipe.feature.LAYER, place, **facts)
                is_clear = gap_m >= CASED_GAP_M - SLACK_M
            if not is_clear:
                report.warn("crossing_too_close", pipe.feature.LAYER, place, **values)
            if one.is_assumed:
                report.note("depth_assumed", pipe.feature.LAYER, place, **values)
            yield Crossing(index, one, invert_m, gap_m, is_below, casing)


def check_plan_clearances(
    town: Town,
    network: GravityNetwork,
    graph: SewerGraph,
    grades: Sequence[Grade],
    water: WaterDesign | None,
    laid: Sequence[Laid],
    report: Report,
) -> None:
    """Between the walls, away from where the two cross."""
    others = []  # kind, name, line, its half width, and the clearance
    for utility in town.layers.utilities:
        beside_m = town.norms["crossings"].where(kind=utility.kind)[0]["beside_m"]
        width_m = 0.0 if utility.kind == "rail" else width_of(town, utility)  # from a track's axis
        half_m = width_m / 2 + (utility.diameter_mm or 0) / 2000
        if beside_m := utility.clearance_m or beside_m:
            others.append((utility.kind, utility.name or "", utility.geometry, half_m, beside_m))
    for main, size in zip(water.graph.pipes, water.sizes, strict=True) if water else ():
        beside_m = beside_a_main_m(size.diameter_mm) if network.is_foul else _BESIDE_A_SMALL_MAIN_M
        others.append(("water", main.name, main.line, size.diameter_mm / 2000, beside_m))
    beside_m = town.norms["crossings"].where(kind="sewer")[0]["beside_m"]
    for one in laid:
        half_m = one.grade.channel.diameter_m / 2
        others.append((one.basis.network.key, one.pipe.name, one.pipe.line, half_m, beside_m))
    if not others:
        return
    index = shapely.STRtree([line for _, _, line, _, _ in others])
    reach_m = max(half_m + beside_m for *_, half_m, beside_m in others)
    reach_m += max(grade.channel.diameter_m for grade in grades) / 2
    for pipe, grade in zip(graph.pipes, grades, strict=True):
        for kind, name, line, half_m, beside_m in (
            others[i] for i in sorted(index.query(pipe.line, "dwithin", reach_m))
        ):
            limit_m = half_m + beside_m + grade.channel.diameter_m / 2
            close = pipe.line.intersection(line.buffer(limit_m - SLACK_M))
            if close.length > _LEAST_RUN_BESIDE_M:
                close = close.difference(
                    shapely.MultiPoint(crossing_points(pipe.line, line)).buffer(3 * limit_m)
                )
            if close.length > _LEAST_RUN_BESIDE_M:
                place = Place(pipe.name, position_of(close), pipe.fid)
                values = {"kind": kind, "other": name, "length": close.length, "limit": beside_m}
                report.warn("too_close_beside", pipe.feature.LAYER, place, **values)
