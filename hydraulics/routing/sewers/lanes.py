"""Moves a proposed sewer aside from the pipes that already lie in its streets.

Every corner of the tree may stay, or step to one of the places round it. The cheapest choice for
all of them together is found from the heads down, so that a sewer keeps to one side of its street.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from hydraulics.inputs.network import GravityNetwork
from hydraulics.networks import GRAVITY_NETWORKS
from hydraulics.routing.offsets import Room
from hydraulics.site.town import Town

# Between axes, with room for a large storm collector.
_FROM_A_SEWER_M, _FROM_A_MAIN_M = 2.2, 2.9
_MANHOLE_ROOM_M = 2.3
_RINGS = (3.7, 16), (6.0, 8)  # the radius of each, and the places on it
# Costs, in metres of sewer.
_STEP_COST, _MANHOLE_COST, _SKEW_COST = 2.0, 2000.0, 150.0


def moved_corners(
    town: Town, network: GravityNetwork, lines: Sequence[shapely.LineString], fixed: Sequence[XY]
) -> dict[XY, XY]:
    """`lines` run downstream. Ends on what is traced stay, and so do the `fixed` ones."""
    others = [one for one in GRAVITY_NETWORKS if one is not network]
    sewers = [pipe.geometry for one in others for pipe in one.pipes_in(town.layers)]
    mains = [pipe.geometry for pipe in town.layers.water_pipes]
    if not (sewers or (mains and not network.is_foul)):
        return {}
    rooms = Room(town, sewers, _FROM_A_SEWER_M), Room(town, mains, _FROM_A_MAIN_M)
    held = shapely.STRtree(
        [*map(shapely.Point, fixed), *(pipe.geometry for pipe in network.pipes_in(town.layers))]
    )
    below = {one: other for line in lines for one, other in pairwise(line.coords)}
    order = _upstream_order(below)
    steps = {
        corner: np.zeros((1, 2))
        if len(held.query(shapely.Point(corner), "dwithin", 0.1))
        else _steps()
        for corner in order
    }
    costs = {corner: _corner_costs(corner, steps[corner], rooms) for corner in order}
    best_above = {}  # for each choice at the corner below
    for corner in (corner for corner in reversed(order) if corner in below):
        outlet = below[corner]
        totals = costs[corner][:, None] + _leg_costs(corner, outlet, steps, rooms)
        best_above[corner] = totals.argmin(axis=0)
        costs[outlet] = costs[outlet] + totals.min(axis=0)
    chosen: dict[XY, int] = {}
    for corner in order:
        if corner in below:
            chosen[corner] = int(best_above[corner][chosen[below[corner]]])
        else:
            chosen[corner] = int(costs[corner].argmin())
    places = {corner: (corner + steps[corner][chosen[corner]]).round(2) for corner in order}
    return {corner: (float(x), float(y)) for corner, (x, y) in places.items()}


def _upstream_order(below: dict[XY, XY]) -> list[XY]:
    above: dict[XY, list[XY]] = {}
    for corner, outlet in below.items():
        above.setdefault(outlet, []).append(corner)
    order = [corner for corner in above if corner not in below]
    for corner in order:
        order += above.get(corner, [])
    return order


def _steps() -> Floats:
    rings = [radius_m * np.exp(2j * np.pi * np.arange(count) / count) for radius_m, count in _RINGS]
    steps = np.concatenate([[0], *rings])
    return np.column_stack([steps.real, steps.imag])


def _corner_costs(corner: XY, steps: Floats, rooms: Sequence[Room]) -> Floats:
    points = shapely.points(corner + steps)
    room_m = np.min([room.at(points) for room in rooms], axis=0)
    return np.asarray(
        _STEP_COST * np.hypot(*steps.T) + _MANHOLE_COST * np.maximum(_MANHOLE_ROOM_M - room_m, 0)
    )


def _leg_costs(corner: XY, outlet: XY, steps: dict[XY, Floats], rooms: Sequence[Room]) -> Floats:
    """By the step at each end. Unlike steps turn a short leg, and with it the flow."""
    starts, ends = np.broadcast_arrays(steps[corner][:, None], steps[outlet][None])
    pieces = np.stack([starts + corner, ends + outlet], axis=2).reshape(-1, 2, 2)
    costs = np.sum([room.costs(pieces) for room in rooms], axis=0).reshape(starts.shape[:2])
    length_m = np.hypot(*np.subtract(outlet, corner))
    turns = np.linalg.norm(starts - ends, axis=2) / length_m
    return np.asarray(costs + _SKEW_COST * turns + _MANHOLE_COST * np.maximum(turns - 0.3, 0))
