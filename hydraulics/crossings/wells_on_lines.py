"""Finds the wells and manholes that stand on another line, since a junction or a turn is there."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from hydraulics.crossings.keeping_off import Strip, utility_strips
from hydraulics.detailing.design import Detailing
from hydraulics.gravity.design import SewerDesign
from hydraulics.inputs.features import WaterNode
from hydraulics.inputs.network import Network
from hydraulics.networks import WATER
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


def report_wells_on_lines(
    town: Town,
    water: WaterDesign | None,
    detailing: Detailing | None,
    sewers: Sequence[SewerDesign],
    report: Report,
) -> None:
    strips: dict[Network, list[Strip]] = {}
    if water:
        strips[WATER] = _pipes(WATER, water.graph.pipes, (size.diameter_mm for size in water.sizes))
    for sewer in sewers:
        diameters_mm = (grade.channel.diameter_mm for grade in sewer.grades)
        strips[sewer.network] = _pipes(sewer.network, sewer.graph.pipes, diameters_mm)

    def others(own: Network) -> list[Strip]:
        laid = (one for network, some in strips.items() if network is not own for one in some)
        return [*utility_strips(town), *laid]

    for sewer in sewers:
        network, fids = sewer.network, {node.name: node.fid for node in sewer.graph.nodes}
        manholes = [
            _Structure(
                Place(m.name, m.position, fids.get(m.name)), m.chamber_mm, m.kind == "outfall"
            )
            for m in sewer.manholes
        ]
        for place, met in _on_lines(manholes, strips[network], others(network)):
            report.warn("manhole_on_line", network.node.LAYER, place, kind=met.kind, other=met.name)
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
        for place, met in _on_lines(wells, strips[WATER], others(WATER)):
            report.warn("well_on_line", WaterNode.LAYER, place, kind=met.kind, other=met.name)


def _pipes(network: Network, pipes: Sequence[Pipe[P]], diameters_mm: Iterable[int]) -> list[Strip]:
    sized = zip(pipes, diameters_mm, strict=True)
    return [
        Strip(network.key, pipe.name, pipe.line, diameter_mm / 2000) for pipe, diameter_mm in sized
    ]


def _on_lines(
    structures: Sequence[_Structure], own: Sequence[Strip], others: Sequence[Strip]
) -> list[tuple[Place, Strip]]:
    """Each structure once, with a line that it touches or whose casing reaches it."""
    if not (structures and others):
        return []
    points = shapely.points([one.place.position for one in structures])
    radii_m = np.array([one.width_mm / 2000 + _WALL_M for one in structures])
    reaches_m = radii_m.max() + [one.half_width_m + one.casing_beyond_m for one in others]
    near = shapely.STRtree(points).query([one.line for one in others], "dwithin", reaches_m)
    pipes, found = shapely.STRtree([pipe.line for pipe in own]), dict[int, Strip]()
    for number, index in sorted(near.T.tolist()):
        other, point = others[number], points[index]
        if structures[index].is_terminal and other.kind in ("river", own[0].kind):
            continue
        gap_m = point.distance(other.line) - other.half_width_m - radii_m[index]
        joined = pipes.geometries[pipes.query(point, "dwithin", _ON_A_PIPE_M)]
        is_cased = shapely.intersects(joined, other.line).any()
        if gap_m < (other.casing_beyond_m if is_cased else 0.0):
            found.setdefault(index, other)
    return [(structures[index].place, found[index]) for index in sorted(found)]
