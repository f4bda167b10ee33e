"""A station as built, of either kind: all that its plans and sections are views of."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import shapely

from hydraulics.station.hall import Path
from hydraulics.station.pipework import Piece
from hydraulics.station.solids import XYZ, Solid

GROUND_Z = -150
WALL = 510
BASEMENT_WALL = 750
PARTITION = 250
FLOOR = 200
ROOF = 300
PARAPET = 500
BEYOND_WALL = 1300  # the mains are drawn this far
DOOR_Z = 0, 2400

# In the order of the equipment list.
_KINDS = (
    "pump", "motor", "vacuum_pump", "drainage_pump", "screen", "grinder", "crane", "hoist",
    "transformer", "panel", "switchgear", "powered_valve", "gate_valve", "check_valve", "meter",
    "insert", "eccentric", "reducer", "bell", "walkway",
)  # fmt: skip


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
    paths: tuple[Path, ...]  # by group of pumps
    grids: tuple[tuple[float, ...], tuple[float, ...]]  # along x and y
    chains: tuple[tuple[float, ...], tuple[float, ...]]  # what else is dimensioned, likewise
    cuts: tuple[float, float]  # x of the cross section, y of the long one
    plan_zs: tuple[float, ...]
    levels: Mapping[str, float]  # floor, shaft, suction, pressure, eaves, top, and more for sewage
    rooms: tuple[Room, ...]
    ends: tuple[tuple[str, int, XYZ], ...]  # where pipes come in and go out: what, DN and place
    row_axis: int
    crane_tonnes: float
    volumes_m3: tuple[float, float]  # above and below ground
    wet_well_m3: float = 0.0

    @property
    def equipment(self) -> tuple[tuple[str, int], ...]:
        """Items with their quantities, in order of position."""
        counts = Counter(solid.item for solid in self.solids if solid.item)

        def order(item: str) -> tuple[int, ...]:
            kind, *sizes = item.split()
            is_machine = kind in ("pump", "motor")
            return (
                (0, int(sizes[0]), _KINDS.index(kind))
                if is_machine
                else (_KINDS.index(kind), *map(int, sizes))
            )

        return tuple((item, counts[item]) for item in sorted(counts, key=order))
