"""The numbers of a design as the contents of the layer `kept_numbers`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from hydraulics.design import Design
from hydraulics.detailing.design import Detailing
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.tree import spaced_points
from hydraulics.inputs import kept_numbers as kinds
from hydraulics.inputs.features import XY, position_of
from hydraulics.inputs.kept_numbers import FIXED, RETIRED, SPACED
from hydraulics.water.design import WaterDesign
from hydraulics.water.routes import ring_area
from vodotrasa.project.schema import Record

_WATER_KINDS = kinds.WATER_NODE, kinds.WELL, kinds.HYDRANT, kinds.RING


@dataclass(frozen=True)
class _Number:
    kind: str
    name: str
    position: XY
    state: str = FIXED
    node: str | None = None


def numbers_to_keep(design: Design) -> list[Record]:
    """The layer's whole new contents. Earlier numbers that nothing bears now are retired.

    Those of a network that was not calculated stay as they were.
    """
    numbers: list[_Number] = []
    calculated: list[str] = []
    if design.water and design.detailing:
        numbers += _of_water(design.water, design.detailing)
        calculated += _WATER_KINDS
    for sewer in design.sewers:
        numbers += _of_sewers(sewer)
        calculated += sewer.network.node_numbers, sewer.network.manhole_numbers, kinds.BLOCK
    for old in design.town.layers.kept_numbers:
        if old.name:
            state = RETIRED if old.kind in calculated else old.state
            numbers.append(_Number(old.kind, old.name, old.position, state, old.node))
    unique: dict[tuple[str, str], _Number] = {}
    for number in numbers:
        unique.setdefault((number.kind, number.name), number)
    return [
        Record(
            fid,
            shapely.Point(one.position),
            {"name": one.name, "kind": one.kind, "state": one.state, "node": one.node},
        )
        for fid, one in enumerate(unique.values(), 1)
    ]


def _of_water(water: WaterDesign, detailing: Detailing) -> Iterator[_Number]:
    for node in water.graph.nodes:
        yield _Number(kinds.WATER_NODE, node.name, node.position)
    for well in detailing.wells:
        if well.hydrant_number is None:
            if well.node is None:
                yield _Number(kinds.WELL, well.name, well.position, SPACED)
        elif well.node is None:
            yield _Number(kinds.HYDRANT, str(well.hydrant_number), well.position, SPACED)
        else:
            yield _Number(kinds.HYDRANT, str(well.hydrant_number), well.position, node=well.name)
    for name, ring in zip(water.ring_names, water.rings, strict=True):
        yield _Number(kinds.RING, name, position_of(ring_area(water.graph, ring)))


def _of_sewers(sewer: SewerDesign) -> Iterator[_Number]:
    spaced = set(spaced_points(sewer.graph))
    for index, node in enumerate(sewer.graph.nodes):
        state = SPACED if index in spaced else FIXED
        yield _Number(sewer.network.node_numbers, node.name, node.position, state)
    for section in sewer.line_manholes:
        for manhole in section:
            yield _Number(sewer.network.manhole_numbers, manhole.name, manhole.position, SPACED)
    largest_parts: dict[str, shapely.Geometry] = {}
    for plot in sewer.plots:
        if plot.block not in largest_parts or plot.shape.area > largest_parts[plot.block].area:
            largest_parts[plot.block] = plot.shape
    for name, shape in largest_parts.items():
        yield _Number(kinds.BLOCK, name, position_of(shape))
