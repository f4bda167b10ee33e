"""A looped water network: a lattice over the town, each link laid along the streets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import product

import numpy as np
import shapely

from hydraulics.inputs.features import XY
from hydraulics.routing.offsets import moved_aside
from hydraulics.routing.streets import Streets
from hydraulics.site.town import Town

_SPACING_M = 500.0
_INSET_M = 120.0  # the outer mains run a block inside the town, built up on both sides
_SHARED_COST = 0.6  # sharing a street beats a second main beside the first
_TRACED_COST = 0.3
_JOINED_COST = 1e-6


def propose_mains(town: Town, sources: Sequence[XY]) -> list[shapely.LineString]:
    streets = Streets(town, [pipe.geometry for pipe in town.layers.water_pipes], sources)
    lattice = _lattice(town, streets)
    laid = set(np.flatnonzero(streets.is_traced).tolist())

    def lay(root: int, goals: Sequence[int], laid_cost: float) -> None:
        factors = np.ones(len(streets.lengths_m))
        factors[list(laid)] = laid_cost
        factors[streets.is_traced] = min(laid_cost, _TRACED_COST)
        costs = factors * streets.lengths_m
        laid.update(streets.ways(root, goals, costs, costs))

    for (column, row), node in lattice.items():
        for neighbour in ((column + 1, row), (column, row + 1)):
            if neighbour in lattice:
                lay(node, [lattice[neighbour]], _SHARED_COST)
    reached = streets.ends[sorted(laid)].ravel().tolist()
    lay(streets.anchors[0], [*streets.anchors, *lattice.values(), *reached], _JOINED_COST)
    lines = streets.new_lines(_without_spurs(streets, laid))
    fixed = [
        *streets.points[streets.anchors],
        *streets.points[streets.ends[streets.is_traced].ravel()],
    ]
    return moved_aside(town, lines, {(x, y) for x, y in fixed})


def _lattice(town: Town, streets: Streets) -> dict[tuple[int, int], int]:
    """Street crossings nearest to a grid that is square with the town."""
    crossings = streets.usable[
        np.bincount(streets.ends.ravel(), minlength=len(streets.points))[streets.usable] > 2
    ]
    crossings = crossings if len(crossings) >= 4 else streets.usable
    built = shapely.GeometryCollection(list(town.built_blocks))
    outline = (
        shapely.MultiPoint(streets.points[streets.usable]) if built.is_empty else built
    ).convex_hull
    origin, across, _, up = np.array(
        outline.buffer(1).minimum_rotated_rectangle.exterior.coords[:4]
    )
    shares = []
    for side_m in (np.hypot(*(across - origin)), np.hypot(*(up - origin))):
        inset = min(_INSET_M / side_m, 0.2)
        shares.append(
            np.linspace(inset, 1 - inset, max(1, round(side_m * (1 - 2 * inset) / _SPACING_M)) + 1)
        )
    lattice = {}
    for (column, u), (row, v) in product(enumerate(shares[0]), enumerate(shares[1])):
        point = origin + u * (across - origin) + v * (up - origin)
        if built.is_empty or built.distance(shapely.Point(point)) <= _SPACING_M / 3:
            lattice[column, row] = int(
                crossings[np.hypot(*(streets.points[crossings] - point).T).argmin()]
            )
    return lattice


def _without_spurs(streets: Streets, laid: set[int]) -> set[int]:
    """Drops dead ends that lead to no source, unless the streets allow no ring at all."""
    if len(laid) < len(set(streets.ends[list(laid)].ravel())):
        return laid
    kept = set(laid)
    while True:
        degrees = Counter(streets.ends[list(kept)].ravel().tolist())
        tips = {node for node, degree in degrees.items() if degree == 1} - set(streets.anchors)
        spurs = {
            link for link in kept if not streets.is_traced[link] and tips & set(streets.ends[link])
        }
        if not spurs:
            return kept
        kept -= spurs
