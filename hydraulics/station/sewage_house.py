"""The round sewage station: a wet well under a screen room, a dry hall, and a superstructure.

It is laid out with sewage running along y, as the row of pumps has it, and then turned so that
its long section runs along x.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import shapely

from hydraulics.inputs.norms import Norms
from hydraulics.station.brief import Mains
from hydraulics.station.building import (
    BASEMENT_WALL,
    BEYOND_WALL,
    FLOOR,
    GROUND_Z,
    PARAPET,
    ROOF,
    WALL,
    Building,
    Room,
)
from hydraulics.station.hall import Row
from hydraulics.station.pipework import Line, Piece, meter_length
from hydraulics.station.power import Power
from hydraulics.station.screens import Inflow, screen_room, screens_for
from hydraulics.station.solids import (
    X,
    Y,
    Z,
    box,
    extent,
    owned,
    prism,
    round_up,
    shifted,
    transposed,
    turned,
    turned_solid,
)
from hydraulics.station.structures import (
    CRANE_AND_HOOK,
    PAIR,
    RISER,
    STAIR_TOWER,
    crane_tonnes,
    hoist,
    small_pair,
    stair_tower,
)
from hydraulics.station.superstructure import openings, upper_floor
from hydraulics.station.units import AISLE, Model

SUNKEN_AISLE = 700

_DIVIDE = 400  # the wall between the wet and the dry part
_BASE = 600
_LEAST_WATER, _MOST_WATER = 1200, 2000
_HEADROOM = 2200
_WALKWAY_FROM_DN = 250


def sewage_house(
    norms: Norms,
    models: Sequence[Model],
    header_dn: int,
    mains: Mains,
    inflow: Inflow,
    power: Power,
    exit_z: float,
) -> Building:
    row = Row(norms, models, (None, header_dn), models[0].pressure_dn >= _WALKWAY_FROM_DN)
    suction_dn, middle_x = models[0].suction_dn, row.xs[-1] / 2
    dry_y = -round_up(300 - row.units[0].suction.at[Y], 50)
    wet_y = dry_y - _DIVIDE
    for unit in row.units:
        unit.suction.pipe_to(wet_y - 200 - suction_dn)
        unit.suction.turn(Z, -1)
        unit.suction.pipe(0.8 * suction_dn)
        unit.suction.bell()
    row.finish()
    risers = [row.start_main(x, 1) for x in row.main_xs[: mains.lines]]
    for riser in risers:
        riser.pipe(header_dn + 100)

    screens = screens_for(inflow)
    in_hall = [
        s for s in (*row.solids, *(s for r in risers for s in r.solids)) if s.low[Y] >= dry_y
    ]
    left, right = extent(in_hall, X)
    machines = extent([s for s in in_hall if s.role in ("foundation", "machine")], X)
    stairs_x = round_up(max(right + SUNKEN_AISLE, machines[1] + AISLE), 50)
    drains_x = -round_up(SUNKEN_AISLE + PAIR[0] - left, 50)
    screen_y = wet_y - screens.front
    head_y = screen_y - screens.length - max(screens.aisle, screens.channel + 300)
    wet_stairs = middle_x + screens.half_width + screens.aisle, wet_y - STAIR_TOWER[0]
    needed = shapely.GeometryCollection(
        [
            shapely.MultiPolygon([s.footprint for s in in_hall]).convex_hull.buffer(
                SUNKEN_AISLE, 4
            ),
            shapely.box(stairs_x, dry_y, stairs_x + STAIR_TOWER[0], dry_y + STAIR_TOWER[1]),
            shapely.box(drains_x, dry_y, drains_x + PAIR[0], dry_y + PAIR[1] + 900),
            shapely.box(
                middle_x - screens.half_width,
                screen_y - screens.length,
                middle_x + screens.half_width,
                screen_y,
            ).buffer(screens.aisle, 2),
            shapely.box(
                middle_x - screens.half_width, head_y, middle_x + screens.half_width, wet_y
            ),
            shapely.box(wet_stairs[0], wet_stairs[1], wet_stairs[0] + STAIR_TOWER[1], wet_y),
            shapely.box(
                row.xs[0] - suction_dn - 300,
                wet_y - 2.2 * suction_dn - 400,
                row.xs[-1] + suction_dn + 300,
                wet_y,
            ),
        ]
    )
    needed = needed.convex_hull
    centre_x, centre_y = (
        round(v / 50) * 50 for v in shapely.minimum_bounding_circle(needed).centroid.coords[0]
    )
    centre = shapely.Point(centre_x, centre_y)
    radius = round_up(shapely.hausdorff_distance(centre, needed), 500)

    def part(low_y: float, high_y: float, beyond: float = 0) -> shapely.Geometry:
        return centre.buffer(radius + beyond, 32).intersection(
            shapely.box(-1e6, low_y, 1e6, high_y)
        )

    while part(-1e6, wet_y).area * _MOST_WATER / 1e9 < inflow.volume_m3:
        radius += 500
    wet, dry, inside = part(-1e6, wet_y), part(dry_y, 1e6), part(-1e6, 1e6)
    low_z = inflow.invert_z - round_up(max(_LEAST_WATER, inflow.volume_m3 * 1e9 / wet.area), 100)
    riser_length = meter_length(header_dn) + 2 * header_dn + 200
    floor_z = -round_up(
        max(
            row.top_of("pump") - low_z,
            row.pressure_z + riser_length - exit_z,
            extent(in_hall, Z)[1] + FLOOR + 300,
            _HEADROOM + FLOOR,
        ),
        RISER,
    )
    base_z = min(floor_z, -round_up(-floor_z - row.suction_z + (1.5 + 0.8 * 1.4) * suction_dn, 100))
    for riser in risers:
        riser.turn(Z, 1)
        riser.pipe(header_dn)
        riser.meter()
        riser.pipe_to(exit_z - floor_z)
        riser.turn(Y, 1)
        riser.pipe_to(centre_y + radius + BASEMENT_WALL + 100)
        riser.reducer(mains.diameter_mm)
        riser.pipe_to(centre_y + radius + BASEMENT_WALL + BEYOND_WALL)
        row.add_main(riser, 1)

    # With too little room under the entrance floor, the screens stand in the superstructure.
    deck_z = min(round_up(inflow.invert_z + inflow.diameter_mm + 400, RISER), 0)
    is_open_above = deck_z > -_HEADROOM - FLOOR
    inlet = Line(
        norms,
        (
            middle_x,
            centre_y - radius - BASEMENT_WALL - BEYOND_WALL,
            inflow.invert_z + inflow.diameter_mm / 2,
        ),
        Y,
        1,
        inflow.diameter_mm,
    )
    start = inlet.at
    inlet.pipe_to(head_y + 150)
    channels, screen_parts = screen_room(
        screens, middle_x, head_y, screen_y, inflow.invert_z, deck_z
    )
    pump = models[0].pump
    hatch_x = row.xs[len(row.xs) // 2]
    hatch = shapely.box(
        hatch_x - 500 * pump.width_m - 250,
        -300,
        hatch_x + 500 * pump.width_m + 250,
        1000 * pump.length_m + 200,
    )
    eaves_z = round_up(max(1000 * pump.height_m + 750 + 500 + CRANE_AND_HOOK, 3500), 500)
    top_z = eaves_z + ROOF + PARAPET
    dry_well = shapely.box(stairs_x, dry_y, stairs_x + STAIR_TOWER[0], dry_y + STAIR_TOWER[1])
    wet_well = shapely.box(*wet_stairs, wet_stairs[0] + STAIR_TOWER[1], wet_y)
    upper, rooms = upper_floor(
        centre_x,
        centre_y,
        radius,
        dry,
        dry_y,
        max(hatch.bounds[3], dry_well.bounds[3]) + AISLE,
        eaves_z,
        power,
    )
    reach = math.sqrt(radius**2 - (hatch_x - centre_x) ** 2)
    beam = (
        (hatch_x - 65, hatch_x + 65),
        (dry_y, min(centre_y + reach, hatch.bounds[3] + AISLE)),
        (eaves_z - 300, eaves_z),
    )
    divide = part(wet_y, dry_y)
    solids = [
        *shifted(row.solids, (0, 0, floor_z)),
        *owned(inlet.solids, "inlet"),
        *screen_parts,
        box(
            "pit",
            (drains_x + 100, drains_x + 800),
            (dry_y + 100, dry_y + 800),
            (floor_z, floor_z + 1),
        ),
        *small_pair(drains_x, dry_y + 900, floor_z, "drainage_pump"),
        *stair_tower(stairs_x, dry_y, 0, floor_z),
        *map(transposed, stair_tower(wet_stairs[1], wet_stairs[0], 0, deck_z)),
        *owned(
            [box("steel", *beam), *hoist(hatch_x, hatch.centroid.y, eaves_z - 300, Y, "hoist")],
            "crane",
        ),
        prism("basement", part(-1e6, 1e6, BASEMENT_WALL), (base_z - _BASE, base_z)),
        prism("shaft", part(-1e6, 1e6, BASEMENT_WALL).difference(inside), (base_z, 0)),
        prism("concrete", divide, (base_z, 0)),
        *([prism("concrete", dry, (base_z, floor_z))] if floor_z > base_z else ()),
        prism("slab", wet.difference(channels), (deck_z - FLOOR, deck_z)),
        prism("slab", dry.difference(hatch).difference(dry_well), (-FLOOR, 0)),
        *([] if is_open_above else [prism("slab", wet.difference(wet_well), (-FLOOR, 0))]),
        prism("brick", part(-1e6, 1e6, WALL).difference(inside), (0, top_z)),
        prism("brick", divide, (0, eaves_z)),
        prism("slab", inside, (eaves_z, eaves_z + ROOF)),
        prism("water", wet, (low_z, inflow.invert_z)),
        *openings(centre_x, centre_y, radius, dry_y),
        *upper,
    ]
    pieces = [piece.shifted((0, 0, floor_z)) for piece in row.pieces]
    heights = {
        "shaft": row.units[0].shaft_z,
        "suction": row.suction_z,
        "pressure": row.pressure_z,
        "floor": 0,
    }
    levels = {name: floor_z + z for name, z in heights.items()} | {"eaves": eaves_z, "top": top_z}
    levels |= {
        "base": base_z,
        "inlet": inflow.invert_z,
        "low_water": low_z,
        "deck": deck_z,
        "exit": exit_z,
    }
    rooms += [Room("hall", dry, floor_z), Room("screens", wet, deck_z)]
    rooms += [] if is_open_above else [Room("screen_loft", wet)]
    across, along = (-centre_x - radius, -centre_x + radius), (centre_y - radius, centre_y + radius)
    outlet = risers[0].at
    ends = (
        ("sewer", inflow.diameter_mm, start),
        ("works", mains.diameter_mm, (outlet[X], outlet[Y], exit_z)),
    )
    area_m2 = math.pi * ((radius + WALL) / 1000) ** 2
    return Building(
        tuple(map(turned_solid, solids)),
        tuple(
            Piece(p.kind, turned(p.start), turned(p.end), p.dn, p.end_dn, p.item) for p in pieces
        ),
        (row.path(0),),
        (along, across),
        (
            (along[0], wet_y, 0, row.header_ys[1], along[1]),
            (across[0], *(-x for x in row.xs[::-1]), across[1]),
        ),
        (dry_y + 50, -centre_x),
        (min(-FLOOR - 50, max(deck_z + 1500, exit_z + header_dn)), 1500),
        levels,
        tuple(
            Room(
                room.name,
                shapely.transform(room.plan, lambda xy: xy[:, ::-1] * (1, -1)),
                room.floor_z,
            )
            for room in rooms
        ),
        tuple((key, dn, turned(at)) for key, dn, at in ends),
        Y,
        crane_tonnes(pump.mass_kg),
        (
            area_m2 * (top_z - PARAPET) / 1000,
            math.pi * ((radius + BASEMENT_WALL) / 1000) ** 2 * (GROUND_Z - base_z + _BASE) / 1000,
        ),
        wet.area * (inflow.invert_z - low_z) / 1e9,
    )
