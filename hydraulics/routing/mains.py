"""A looped water network: a lattice over the town, each link laid along the streets."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import numpy as np
import shapely
from numpy.typing import NDArray

from hydraulics.inputs.features import XY, Consumer
from hydraulics.problems import Progress, no_progress, part_of
from hydraulics.routing.main_nodes import cut_at_nodes
from hydraulics.routing.offsets import moved_aside
from hydraulics.routing.rings import Rings
from hydraulics.routing.streets import Streets
from hydraulics.site.topology.graph import bridges_of
from hydraulics.site.town import FAR_FROM_NETWORK_M, Town

_SPACING_M = 500.0
_INSET_M = 120.0  # the outer mains run a block inside the town, built up on both sides
# How far from a main each may be, the rest being left to the distribution lines.
_BUILDING_REACH_M, _BLOCK_REACH_M = 150.0, 300.0
_RESIDENTS_REACH_M = FAR_FROM_NETWORK_M - 60.0
_CLOSE_SHARE = 0.6  # of that reach, where a branch ends
_LEAST_GAIN_M = 50.0  # a branch that gets no nearer than this is not laid


def propose_mains(
    town: Town, sources: Sequence[XY], progress: Progress = no_progress
) -> list[shapely.LineString]:
    streets = Streets(town, [pipe.geometry for pipe in town.layers.water_pipes], sources)
    rings, lattice = Rings(town, streets), _lattice(town, streets)
    for number, ((column, row), node) in enumerate(lattice.items()):
        progress(0.4 * number / len(lattice))
        for neighbour in ((column + 1, row), (column, row + 1)):
            if neighbour in lattice:
                rings.lay(node, [lattice[neighbour]])
    if not rings.laid:
        rings.lay(streets.anchors[0], list(lattice.values()))
    rings.join_up()
    for may_return in (True, True, False):  # tidying may take a main from those it had reached
        rings.tidy()
        _reach_consumers(town, rings, may_return=may_return)
    progress(0.5)
    lines = moved_aside(
        town,
        streets.new_lines(rings.laid),
        sources={(x, y) for x, y in streets.points[streets.anchors]},
        joints={(x, y) for x, y in streets.points[streets.ends[streets.is_traced].ravel()]},
        progress=part_of(progress, 0.5, 1.0),
    )
    return cut_at_nodes(town, lines, [(one.position, _reach_m(one)) for one in _drawing(town)])


def beyond_reach(town: Town, mains: Sequence[shapely.LineString]) -> list[Consumer]:
    """The consumers that no street let these mains, or the traced ones, come near."""
    lines = shapely.GeometryCollection([*mains, *(p.geometry for p in town.layers.water_pipes)])
    return [one for one in _drawing(town) if lines.distance(one.geometry) > FAR_FROM_NETWORK_M]


def _drawing(town: Town) -> list[Consumer]:
    return [one for one in town.layers.consumers if one.population or one.is_building]


def _reach_m(consumer: Consumer) -> float:
    return _BUILDING_REACH_M if consumer.is_building else _RESIDENTS_REACH_M


def _reach_consumers(town: Town, rings: Rings, *, may_return: bool) -> None:
    """The farthest first, since its branch may pass the others."""
    streets = rings.streets
    wanted = [(one.geometry, _reach_m(one)) for one in _drawing(town)]
    wanted += [(block, _BLOCK_REACH_M) for block in town.built_blocks]
    if not wanted or not rings.laid:
        return
    shapes, reaches_m = np.array([one for one, _ in wanted]), np.array([m for _, m in wanted])
    corners = shapely.points(streets.points[streets.usable])
    least_m = shapely.distance(shapes, corners[shapely.STRtree(corners).nearest(shapes)])
    # Where the nearest street is itself out of reach, it is enough to come close to that.
    enough_m = np.maximum(reaches_m, least_m + _LEAST_GAIN_M)
    is_reachable = least_m < _RESIDENTS_REACH_M
    enough_m[is_reachable] = enough_m[is_reachable].clip(max=_RESIDENTS_REACH_M)
    while (lacking_m := shapely.distance(shapes, rings.shape) - enough_m).max() > 0:
        worst = int(lacking_m.argmax())
        close_m = max(least_m[worst] + 1, _CLOSE_SHARE * reaches_m[worst])
        close = streets.usable[shapely.dwithin(corners, shapes[worst], close_m)]
        rings.branch_to(close.tolist(), may_return=may_return)
        enough_m[worst] = np.inf


def _crossings_on_rings(streets: Streets) -> NDArray[np.int_]:
    """Or, where the streets have too few, any of their points."""
    bridges = bridges_of(len(streets.points), dict(enumerate(map(tuple, streets.ends.tolist()))))
    on_rings = np.delete(streets.ends, list(bridges), axis=0)
    degrees = np.bincount(on_rings.ravel(), minlength=len(streets.points))[streets.usable]
    for least in (3, 2):
        if np.count_nonzero(degrees >= least) >= 4:
            return np.asarray(streets.usable[degrees >= least])
    return streets.usable


def _lattice(town: Town, streets: Streets) -> dict[tuple[int, int], int]:
    """Street crossings nearest to a grid that is square with the town."""
    crossings = _crossings_on_rings(streets)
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
