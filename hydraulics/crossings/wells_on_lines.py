"""Finds the wells and manholes that stand on another line, since a junction or a turn is there."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from hydraulics.crossings.keeping_off import Barrier, utility_barriers
from hydraulics.detailing.design import Detailing
from hydraulics.gravity.design import SewerDesign
from hydraulics.inputs.features import SewerNode, WaterNode
from hydraulics.problems import Place, Report
from hydraulics.site.topology.graph import P, Pipe
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign

_WALL_M = 0.1
_ON_A_PIPE_M = 0.1


@dataclass(frozen=True)
class _Structure:
    place: Place
    width_mm: int  # inside
    is_terminal: bool  # a source or an outfall may stand on a river, or on the line that it joins


def report_clashes(
    town: Town,
    water: WaterDesign | None,
    detailing: Detailing | None,
    sewer: SewerDesign | None,
    report: Report,
) -> None:
    utilities = utility_barriers(town)
    mains = (
        _pipes("water", water.graph.pipes, (s.diameter_mm for s in water.sizes)) if water else []
    )
    sewers = []
    if sewer:
        sewers = _pipes("sewer", sewer.graph.pipes, (g.channel.diameter_mm for g in sewer.grades))
        fids = {node.name: node.fid for node in sewer.graph.nodes}
        manholes = [
            _Structure(
                Place(m.name, m.position, fids.get(m.name)), m.chamber_mm, m.kind == "outfall"
            )
            for m in sewer.manholes
        ]
        for place, met in _clashes(manholes, sewers, utilities + mains):
            report.warn("manhole_on_line", SewerNode.LAYER, place, kind=met.kind, other=met.name)
    if water and detailing:
        fids, sources = {node.name: node.fid for node in water.graph.nodes}, water.network.sources
        wells = [
            _Structure(
                Place(one.name, one.position, fids.get(one.name)),
                min(one.chamber.along_mm, one.chamber.across_mm or one.chamber.along_mm),
                one.node in sources,
            )
            for one in detailing.wells
        ]
        for place, met in _clashes(wells, mains, utilities + sewers):
            report.warn("well_on_line", WaterNode.LAYER, place, kind=met.kind, other=met.name)


def _pipes(kind: str, pipes: Sequence[Pipe[P]], diameters_mm: Iterable[int]) -> list[Barrier]:
    sized = zip(pipes, diameters_mm, strict=True)
    return [Barrier(kind, pipe.name, pipe.line, diameter_mm / 2000) for pipe, diameter_mm in sized]


def _clashes(
    structures: Sequence[_Structure], own: Sequence[Barrier], others: Sequence[Barrier]
) -> list[tuple[Place, Barrier]]:
    """Each structure once, with a line that it touches or whose casing reaches it."""
    if not (structures and others):
        return []
    points = shapely.points([one.place.position for one in structures])
    radii_m = np.array([one.width_mm / 2000 + _WALL_M for one in structures])
    reaches_m = radii_m.max() + [one.half_width_m + one.casing_beyond_m for one in others]
    near = shapely.STRtree(points).query([one.line for one in others], "dwithin", reaches_m)
    pipes, found = shapely.STRtree([pipe.line for pipe in own]), dict[int, Barrier]()
    for number, index in sorted(near.T.tolist()):
        other, point = others[number], points[index]
        if structures[index].is_terminal and other.kind in ("river", own[0].kind):
            continue
        gap_m = point.distance(other.line) - other.half_width_m - radii_m[index]
        joined = pipes.geometries[pipes.query(point, "dwithin", _ON_A_PIPE_M)]
        if gap_m < other.casing_beyond_m * shapely.intersects(joined, other.line).any():
            found.setdefault(index, other)
    return [(structures[index].place, found[index]) for index in sorted(found)]
