"""The ground's fall along a block's own sewer, which sets how deep the street's must lie."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from hydraulics.gravity.plots import Plot
from hydraulics.gravity.tree import SewerGraph
from hydraulics.site.terrain import Terrain


def yard_falls_m(
    graph: SewerGraph, plots: Sequence[Plot], terrain: Terrain, yard_length_m: float
) -> tuple[float, ...]:
    """z_start − z_end of formula 7.3 for each section: the least of the plots that drain to it.

    The yard's sewer runs from the street through the plot's middle, and no farther than the plot
    does. Where no plot drains, or its ground is not known, the yard is taken as level.
    """
    falls_m = np.full(len(graph.pipes), np.nan)
    if plots:
        sections = [plot.section for plot in plots]
        middles = shapely.centroid([plot.shape for plot in plots])
        ways = shapely.shortest_line([graph.pipes[index].line for index in sections], middles)
        street, middle = shapely.get_coordinates(ways).reshape(-1, 2, 2).transpose(1, 0, 2)
        shares = np.minimum(yard_length_m / np.maximum(shapely.length(ways), 1.0), 2.0)
        first_manhole = street + (middle - street) * shares[:, None]
        np.fmin.at(falls_m, sections, terrain.heights_m(first_manhole) - terrain.heights_m(street))
    return tuple(np.nan_to_num(falls_m).round(2).tolist())
