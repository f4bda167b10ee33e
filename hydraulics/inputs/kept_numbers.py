"""Finds what now bears each number that was handed in. It changes names, and never the design."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count

import numpy as np
import shapely

from hydraulics.inputs.features import XY, KeptNumber

WATER_NODE, WELL, HYDRANT, RING = "water_node", "well", "hydrant", "ring"
SEWER_NODE, MANHOLE, BLOCK = "sewer_node", "manhole", "block"
STORM_NODE, STORM_MANHOLE = "storm_node", "storm_manhole"
FIXED, SPACED, RETIRED = "fixed", "spaced", "retired"

REACH_M = 30.0  # a node that has moved no farther is the same node
_BESIDE_LINE_M = 50.0  # less than the way to the next street

# A claim on a number: the distance between the two, the claimant's index and the number's.
_Claim = tuple[float, int, int]


class KeptNumbers:
    """Those of one kind. Each method gives, for each claimant, its kept number or None."""

    def __init__(self, kept: Sequence[KeptNumber], kind: str) -> None:
        own = [one for one in kept if one.kind == kind and one.name]
        self.taken = {one.name for one in own if one.name}  # the retired ones too
        self._live = sorted(
            (one for one in own if one.state != RETIRED), key=lambda one: one.name or ""
        )
        self._index = shapely.STRtree([shapely.Point(one.position) for one in self._live])

    @property
    def in_use(self) -> set[str]:
        return {one.name for one in self._live if one.name}

    def at_points(
        self, positions: Sequence[XY], lines: Mapping[int, shapely.Geometry] | None = None
    ) -> list[str | None]:
        """`lines` has, for each point that the program spaces, the stretch it may have slid along.

        A branch that joins a line moves those points much farther than a user's correction does.
        """
        if not (self._live and positions):
            return [None] * len(positions)
        points = shapely.points(positions)
        near = self._index.query(points, "dwithin", REACH_M).T.tolist()
        slid = [
            (claimant, number)
            for claimant, line in (lines or {}).items()
            for number in self._index.query(line, "dwithin", _BESIDE_LINE_M).tolist()
            if self._live[number].state == SPACED
        ]
        return self._settled(self._claims(points, [*near, *slid]), len(points))

    def in_areas(self, areas: Sequence[shapely.Polygon]) -> list[str | None]:
        """Of two numbers in areas that have merged, the one nearer the middle stays."""
        if not (self._live and areas):
            return [None] * len(areas)
        inside = self._index.query(shapely.make_valid(areas), "intersects").T.tolist()
        return self._settled(self._claims(shapely.centroid(areas), inside), len(areas))

    def _claims(
        self, points: Sequence[shapely.Point], pairs: Sequence[Sequence[int]]
    ) -> list[_Claim]:
        claimants, numbers = np.array(pairs, dtype=int).reshape(-1, 2).T
        apart_m = shapely.distance(np.asarray(points)[claimants], self._index.geometries[numbers])
        return list(zip(apart_m.tolist(), claimants.tolist(), numbers.tolist(), strict=True))

    def _settled(self, claims: Sequence[_Claim], claimant_count: int) -> list[str | None]:
        """The nearest first, so that what has not moved never loses its number to a newcomer."""
        names: list[str | None] = [None] * claimant_count
        given: set[str | None] = set()
        for _, claimant, number in sorted(claims):
            name = self._live[number].name
            if names[claimant] is None and name not in given:
                names[claimant] = name
                given.add(name)
        return names


def free_numbers(taken: Collection[str | None], first: int = 1) -> Iterator[str]:
    return (str(number) for number in count(first) if str(number) not in taken)


def typed_kept_or_new(
    typed: Sequence[str | None], kept: Sequence[str | None], taken: Collection[str | None]
) -> list[str]:
    """A typed name wins, even over the same number kept for something else."""
    claimed = set(typed)
    new = free_numbers({*claimed, *taken})
    unclaimed = (None if name in claimed else name for name in kept)
    return [own or old or next(new) for own, old in zip(typed, unclaimed, strict=True)]
