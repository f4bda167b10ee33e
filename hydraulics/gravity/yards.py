"""The ground's fall along a block's own sewer, which sets how deep the street's must lie."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from hydraulics.gravity.plots import Plot
from hydraulics.gravity.tree import SewerGraph, SewerTree
from hydraulics.inputs.features import each_along
from hydraulics.site.terrain import Terrain


@dataclass(frozen=True)
class Yard:
    along_m: float  # where it joins its section
    fall_m: float  # z_start − z_end of formula 7.3


def yards_of(
    graph: SewerGraph, plots: Sequence[Plot], terrain: Terrain, yard_length_m: float
) -> tuple[tuple[Yard, ...], ...]:
    """For each section. Where a yard's ground is not known it is taken as level.

    A yard runs from the street through its plot's middle, and no farther than the plot does.
    """
    yards: list[list[Yard]] = [[] for _ in graph.pipes]
    if plots:
        pipes = [graph.pipes[plot.section] for plot in plots]
        lines, middles = [pipe.line for pipe in pipes], shapely.centroid([p.shape for p in plots])
        ways = shapely.shortest_line(lines, middles)
        street, middle = shapely.get_coordinates(ways).reshape(-1, 2, 2).transpose(1, 0, 2)
        reaches = np.minimum(yard_length_m / np.maximum(shapely.length(ways), 1.0), 2.0)
        first_manhole = street + (middle - street) * reaches[:, None]
        falls_m = np.nan_to_num(terrain.heights_m(first_manhole) - terrain.heights_m(street))
        shares = each_along(lines, middles, as_share=True)
        for plot, pipe, share, fall_m in zip(plots, pipes, shares, falls_m.round(2), strict=True):
            yards[plot.section].append(Yard(float(share * pipe.length_m), float(fall_m)))
    return tuple(map(tuple, yards))


def start_falls_m(tree: SewerTree, yards: Sequence[Sequence[Yard]]) -> tuple[float, ...]:
    """The fall that sets each section's start depth: its yards' least, or none with no yards.

    Below a sewer's head, a block that lies under the street deepens only the place where it joins.
    """
    falls_m = [min((yard.fall_m for yard in own), default=0.0) for own in yards]
    return tuple(
        max(fall_m, 0.0) if tree.inlets[pipe.start] else fall_m
        for pipe, fall_m in zip(tree.graph.pipes, falls_m, strict=True)
    )
