"""A station as built, of either kind: all that its plans and sections are views of."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import shapely

from hydraulics.station.hall import FlowPath
from hydraulics.station.pipework import Piece
from hydraulics.station.solids import XYZ, Solid

GROUND_Z = -150
WALL = 510  # of brick, section 4.17
BASEMENT_WALL = 750  # the least of section 4.17
PARTITION = 250
THIN_PARTITION = 120
FLOOR = 200
ROOF = 300
PARAPET = 500
MODULE = 3000  # of spans and lengths
HALF_MODULE = 1500  # of the last bay of a hall or an annex
BEYOND_WALL = 1000  # the mains are drawn this far
PLAN_CUT = 1500  # a plan is cut this far over its floor
DOOR_Z = 0, 2400  # doors and the windows' height follow section 4.17
DOOR = 1000
DOUBLE_DOOR = 1500
WINDOW_Z = 1200, 3000

# In the order of the equipment list.
_KINDS = (
    "pump", "motor", "vacuum_pump", "drainage_pump", "screen", "grinder", "grinder_screen",
    "basket", "bridge_crane", "crane", "hoist", "davit", "transformer", "panel", "cabinet",
    "floats", "switchgear", "powered_valve", "gate_valve", "check_valve", "meter", "insert",
    "eccentric", "reducer", "bell", "coupling", "guide_rails", "walkway", "ladder",
    "hatch", "vent",
)  # fmt: skip


def zero_level_m(ground_m: float) -> float:
    """Of the entrance floor, where z = 0."""
    return round(ground_m - GROUND_Z / 1000, 2)


class PipeEnd(NamedTuple):
    """Where a pipe comes in or goes out."""

    name: str
    dn: int
    at: XYZ


@dataclass(frozen=True)
class Room:
    name: str
    plan: shapely.Geometry
    floor_z: float = 0.0

    @property
    def area_m2(self) -> float:
        return float(self.plan.area) / 1e6


@dataclass(frozen=True)
class Building:
    """Grid axes lie on the inner faces of the walls. Openings are solids that cut the walls."""

    solids: tuple[Solid, ...]
    pieces: tuple[Piece, ...]
    paths: tuple[FlowPath, ...]  # by group of pumps
    grids: tuple[tuple[float, ...], tuple[float, ...]]  # along x and y
    chains: tuple[tuple[float, ...], tuple[float, ...]]  # what else is dimensioned, likewise
    cuts: tuple[float, float]  # x of the cross section, y of the long one
    plan_zs: tuple[float, ...]  # where the plans are cut
    levels: Mapping[str, float]  # floor, shaft, and those of its kind
    rooms: tuple[Room, ...]
    ends: tuple[PipeEnd, ...]
    row_axis: int  # along which the units stand
    crane_tonnes: float
    volumes_m3: tuple[float, float]  # above and below ground
    wet_well_m3: float = 0.0
    is_submersible: bool = False  # a wet well and a valve chamber, with nothing built over them

    @property
    def size_m(self) -> tuple[float, float]:
        """Its length and width inside."""
        xs, ys = self.grids
        return (xs[-1] - xs[0]) / 1000, (ys[-1] - ys[0]) / 1000

    @property
    def equipment(self) -> tuple[tuple[str, int], ...]:
        """Items with their quantities, in order of position."""
        counts = Counter(solid.item for solid in self.solids if solid.item)

        def order(item: str) -> tuple[int, ...]:
            kind, *sizes = item.split()
            if kind in ("pump", "motor"):  # by group, each pump with its motor
                return 0, int(sizes[0]), _KINDS.index(kind)
            return _KINDS.index(kind), *map(int, sizes)

        return tuple((item, counts[item]) for item in sorted(counts, key=order))
