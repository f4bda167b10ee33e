"""The second-lift station: a sunken hall, an assembly bay, and an annex of service rooms."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import shapely

from hydraulics.inputs.norms import Norms
from hydraulics.station.building import (
    BASEMENT_WALL,
    BEYOND_WALL,
    DOOR_Z,
    FLOOR,
    GROUND_Z,
    PARAPET,
    PARTITION,
    ROOF,
    WALL,
    Building,
    Room,
)
from hydraulics.station.hall import Row
from hydraulics.station.pipework import Piece
from hydraulics.station.power import PANEL, SWITCHGEAR, Power
from hydraulics.station.solids import Solid, Span, X, Y, Z, box, extent, owned, round_up, shifted
from hydraulics.station.structures import (
    CRANE_AND_HOOK,
    PAIR,
    RISER,
    STAIR,
    STAIR_TOWER,
    crane,
    crane_tonnes,
    rail,
    small_pair,
    stair_tower,
    straight_stairs,
)
from hydraulics.station.units import AISLE, Model

_SLAB = 400
_ROOF_BEAM = 600
_BAY = 6000
_MODULE = 3000
_LORRY = 1200
_SLING = 750
_OVER_LOAD = 500
_SWITCH_AISLE = 2000
_LEAST_ROOM = 2400


def water_house(
    norms: Norms,
    models: Sequence[Model],
    main_dns: tuple[int, int],
    power: Power,
    highest: tuple[float, float, float],
    lowest_water_z: float,
) -> Building:
    """`highest` limits the levels of the pressure mains, of the pumps' tops and of their shafts."""
    row = Row(norms, models, main_dns, has_walkway=True)
    mains = {(x, sign): row.start_main(x, sign) for sign in (-1, 1) for x in row.main_xs}
    for (_, sign), main in mains.items():
        if sign > 0:
            main.pipe(100)
            main.meter()
    near = max(-main.at[Y] + 400 for main in mains.values())
    far = max(main.at[Y] + 400 for main in mains.values())
    near, far = (
        max(room, abs(y) + dn + AISLE)
        for room, y, dn in zip((near, far), row.header_ys, main_dns, strict=True)
    )
    span = max(round_up(max(near + far, 2 * power.chamber_mm[1] + PARTITION), _MODULE), 2 * _MODULE)
    pumps_y = round((near + (span - near - far) / 2) / 50) * 50
    for (_, sign), main in mains.items():
        main.pipe_to((span if sign > 0 else 0) - pumps_y + sign * (BASEMENT_WALL + BEYOND_WALL))
        if sign < 0:
            main.pieces.append(Piece("entry", main.at, main.at, main.dn, main.dn))
        row.add_main(main, sign)
    row.finish()
    shaft_z, pump_top = max(unit.shaft_z for unit in row.units), row.top_of("pump")
    floor_z = -round_up(
        max(row.pressure_z - highest[0], pump_top - highest[1], shaft_z - highest[2], 1200), RISER
    )

    left, right = extent(row.solids, X)
    first_x = round_up(PAIR[0] + AISLE - left, 100)
    is_straight = STAIR - floor_z + AISLE <= span
    stairs_width = STAIR if is_straight else STAIR_TOWER[0]
    hall_end = round_up(first_x + right + AISLE + stairs_width, 100)
    widest = 1000 * max(model.pump.width_m for model in models)
    crane_end = round_up(hall_end + max(3600, widest + 2 * AISLE + 600), _MODULE)
    hall_end += max(0, (crane_end - hall_end - 4800) // 100 * 100)
    # The hook must lift a unit off a lorry in the assembly bay, and over all that is installed.
    load = (
        1000 * max(model.pump.height_m for model in models) + _SLING + _OVER_LOAD + CRANE_AND_HOOK
    )
    eaves_z = round_up(max(_LORRY, floor_z + row.top_of("")) + load, 500)
    annex, rooms = _annex(power, crane_end, span, eaves_z + _ROOF_BEAM)
    length = max(room.plan.bounds[2] for room in rooms)
    grid_xs = (*range(0, crane_end, _BAY), crane_end, length)
    origin = first_x, pumps_y, floor_z
    stairs_x = hall_end - stairs_width
    solids = [
        *shifted(row.solids, origin),
        box("pit", (100, 800), (100, 800), (floor_z, floor_z + 1)),
        *small_pair(0, 1000, floor_z, "drainage_pump"),
        *(
            small_pair(0, 2800, floor_z, "vacuum_pump")
            if floor_z + pump_top > lowest_water_z
            else ()
        ),
        *(
            straight_stairs(stairs_x, span, floor_z)
            if is_straight
            else stair_tower(stairs_x, 0, 0, floor_z)
        ),
        *owned(
            rail(
                (hall_end + 30, hall_end + 70),
                (0, span - STAIR) if is_straight else (STAIR, span),
                0,
            ),
            "rail",
        ),
        *crane(crane_end, span, eaves_z, (hall_end + crane_end) / 2),
        *_basement(hall_end, length, span, floor_z),
        *_shell(grid_xs, span, eaves_z),
        *_hall_openings(grid_xs, hall_end, span, eaves_z),
        *annex,
    ]
    top_z = eaves_z + _ROOF_BEAM + ROOF + PARAPET
    unit_xs = tuple(first_x + x for x in row.xs)
    foundation_y = min(solid.low[Y] for solid in row.solids if solid.role == "foundation")
    ends = [
        (("inflow", "outflow")[sign > 0], main.dn, main.at)
        for (x, sign), main in mains.items()
        if x == row.xs[-1]
    ]
    heights = {
        "shaft": row.units[0].shaft_z,
        "suction": row.suction_z,
        "pressure": row.pressure_z,
        "floor": 0,
    }
    return Building(
        tuple(solids),
        tuple(piece.shifted(origin) for piece in row.pieces),
        tuple(row.path(group) for group in sorted({model.group for model in models})),
        (grid_xs, (0, span)),
        (
            (0, *unit_xs, hall_end, crane_end),
            (0, *(pumps_y + y for y in (row.header_ys[0], 0, row.header_ys[1])), span),
        ),
        (unit_xs[0], pumps_y + foundation_y - 5),
        (1500,),
        {name: floor_z + z for name, z in heights.items()} | {"eaves": eaves_z, "top": top_z},
        (
            Room("hall", shapely.box(0, 0, hall_end, span), floor_z),
            Room("assembly_bay", shapely.box(hall_end, 0, crane_end, span)),
            *rooms,
        ),
        tuple(
            (key, dn, (first_x + at[X], pumps_y + at[Y], floor_z + at[Z])) for key, dn, at in ends
        ),
        X,
        crane_tonnes(max(model.pump.mass_kg for model in models)),
        (
            (length + 2 * WALL) * (span + 2 * WALL) * (top_z - PARAPET) / 1e9,
            (hall_end + 2 * BASEMENT_WALL)
            * (span + 2 * BASEMENT_WALL)
            * (GROUND_Z - floor_z + _SLAB)
            / 1e9,
        ),
    )


def _annex(
    power: Power, start: float, span: float, roof_z: float
) -> tuple[list[Solid], list[Room]]:
    """Next to the bay a switch room and a staff room; at the end two transformers and a store."""
    depth, width = power.chamber_mm
    cabinets = [("switchgear", SWITCHGEAR)] * power.switchgear + [("panel", PANEL)] * power.panels
    switch_length = min(max(len(cabinets) * PANEL[0] + 600, span / 2), span - _LEAST_ROOM - 1500)
    in_row = max(1, int(switch_length - 300) // PANEL[0])
    rows = [cabinets[n : n + in_row] for n in range(0, len(cabinets), in_row)]
    inner = sum(row[0][1][1] + _SWITCH_AISLE + 100 for row in rows)
    end = start + round_up(2 * PARTITION + max(inner, _LEAST_ROOM) + depth, _MODULE)
    near, far = (start + PARTITION, end - depth - PARTITION), (end - depth, end)
    parting = round(span - switch_length - PARTITION, -1)
    second = 2 * width + PARTITION
    has_store = span - second - PARTITION >= 1800
    chambers = [(span - width, span), (span - second, span - width - PARTITION)]
    if not has_store:
        chambers = [((span + PARTITION) / 2, span), (0, (span - PARTITION) / 2)]
    wc = (near[1] - 1200, near[1]), (0, 1500)
    plans = {
        "switch_room": _area(near, (parting + PARTITION, span)),
        "staff": _area(near, (0, parting)).difference(_area(*wc).buffer(120, join_style="mitre")),
        "wc": _area(*wc),
    }
    rooms = [Room(name, plan) for name, plan in plans.items()]
    rooms += [Room("transformer", _area(far, ys)) for ys in chambers]
    rooms += [Room("store", _area(far, (0, span - second - PARTITION)))] * has_store
    walls = [
        ((start, near[0]), (0, span)),
        ((near[1], far[0]), (0, span)),
        (near, (parting, parting + PARTITION)),
        ((wc[0][0] - 120, wc[0][0]), (0, 1620)),
        (wc[0], (1500, 1620)),
        *((far, (low - PARTITION, low)) for low, _ in chambers if low > 0),
    ]
    solids = [box("brick", xs, ys, (0, roof_z)) for xs, ys in walls]
    outer = end, end + WALL
    solids += [
        box("door", (start, near[0]), (y - 1200, y - 200), DOOR_Z) for y in (parting, span - 1000)
    ]
    solids += [box("door", (wc[0][0] - 120, wc[0][0]), (400, 1100), (0, 2100))]
    solids += [
        box(
            "window", (near[0] + 200, max(wc[0][0] - 400, near[0] + 1000)), (-WALL, 0), (1200, 3000)
        )
    ]
    solids += [box("door", outer, (500, 1500), DOOR_Z)] * has_store
    for number, ys in enumerate(chambers):
        y, x = sum(ys) / 2, sum(far) / 2
        half_x, half_y = (depth - 1500) / 2, (width - 1400) / 2
        tank = [
            box(
                "machine",
                (x - half_x, x + half_x),
                (y - half_y, y + half_y),
                (150, 1100 + half_x / 2),
                "transformer",
            ),
            *(
                box(
                    "machine",
                    (x + n * half_x / 2 - 50, x + n * half_x / 2 + 50),
                    (y - 50, y + 50),
                    (1100 + half_x / 2, 1400 + half_x / 2),
                )
                for n in (-1, 0, 1)
            ),
            box("steel", (x - half_x + 100, x + half_x - 100), (y - half_y, y + half_y), (0, 150)),
        ]
        solids += [
            box("door", outer, (y - 750, y + 750), DOOR_Z),
            *owned(tank, f"transformer {number}"),
        ]
    back = near[1] - 50
    for row in rows:
        for place, (item, (front, deep, high)) in enumerate(row):
            ys = span - 150 - front * (place + 1), span - 150 - front * place
            solids += owned([box("machine", (back - deep, back), ys, (0, high), item)], "panels")
        back -= row[0][1][1] + _SWITCH_AISLE + 100
    return solids, rooms


def _area(xs: Span, ys: Span) -> shapely.Polygon:
    return shapely.box(xs[0], ys[0], xs[1], ys[1])


def _basement(hall_end: float, length: float, span: float, floor_z: float) -> list[Solid]:
    thick = BASEMENT_WALL
    xs, ys, zs = (-thick, hall_end + thick), (-thick, span + thick), (floor_z, 0)
    footing = -1500, 0
    return [
        box("basement", xs, ys, (floor_z - _SLAB, floor_z)),
        box("basement", xs, (-thick, 0), zs),
        box("basement", xs, (span, span + thick), zs),
        box("basement", (-thick, 0), ys, zs),
        box("basement", (hall_end, hall_end + thick), (0, span), (floor_z, -FLOOR)),
        box("concrete", (hall_end, length), (0, span), (-FLOOR, 0)),
        box("basement", (length, length + WALL), (-WALL, span + WALL), footing),
        box("basement", (xs[1], length), (-WALL, 0), footing),
        box("basement", (xs[1], length), (span, span + WALL), footing),
    ]


def _shell(grid_xs: Sequence[float], span: float, eaves_z: float) -> list[Solid]:
    length, roof_z = grid_xs[-1], eaves_z + _ROOF_BEAM
    xs, zs = (-WALL, length + WALL), (0, roof_z + ROOF + PARAPET)
    return [
        box("brick", xs, (-WALL, 0), zs),
        box("brick", xs, (span, span + WALL), zs),
        box("brick", (-WALL, 0), (0, span), zs),
        box("brick", (length, length + WALL), (0, span), zs),
        box("concrete", (0, length), (0, span), (roof_z, roof_z + ROOF)),
        *(box("concrete", (x - 150, x + 150), (0, span), (eaves_z, roof_z)) for x in grid_xs[1:-2]),
    ]


def _hall_openings(
    grid_xs: Sequence[float], hall_end: float, span: float, eaves_z: float
) -> list[Solid]:
    near, far = (-WALL, 0.0), (span, span + WALL)
    gate_x = (hall_end + grid_xs[-2]) / 2
    gate, sill = (
        (gate_x - 1500, gate_x + 1500),
        (1200.0, 1200 + 600 * math.floor((eaves_z - CRANE_AND_HOOK - 1200) / 600)),
    )
    solids = [box("gate", gate, near, (0, 3000))]
    for left, right in pairwise(grid_xs[:-1]):
        half = 1500 if right - left >= _BAY else 750
        window = (left + right) / 2 - half, (left + right) / 2 + half
        solids.append(box("window", window, far, sill))
        if window[1] < gate[0] - 500:
            solids.append(box("window", window, near, sill))
    return solids
