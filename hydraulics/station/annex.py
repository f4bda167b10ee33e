"""The service rooms at the end of a second-lift station (4.16, 4.17).

Next to the assembly bay are a switch room and a staff room; beyond them, two transformer
chambers and a store.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from hydraulics.station.building import (
    DOOR,
    DOOR_Z,
    DOUBLE_DOOR,
    HALF_MODULE,
    PARTITION,
    THIN_PARTITION,
    WALL,
    WINDOW_Z,
    Room,
)
from hydraulics.station.power import PANEL, SWITCHGEAR, TRANSFORMERS, Cabinet, Power
from hydraulics.station.solids import Solid, Span, around, box, owned, rectangle, round_up

_SWITCH_AISLE = 2000  # before a row of cabinets, section 4.16
_BESIDE_CABINETS = 150
_SPARE_SWITCH_ROOM = 600  # in its length
_LEAST_ROOM = 2400
_LEAST_SWITCH_ROOM = 3000
_STAFF_ROOM = 5400  # its length, where there is more than it needs
_LEAST_STORE = 1800
_WC_WIDTH, _WC_LENGTH = 1200, 1500
_WC_DOOR_YS, _WC_DOOR_Z = (400, 1100), (0, 2100)
_STORE_DOOR_Y = 500
_OFF_CORNER = 200  # a door or a window
_SWITCH_DOOR_OFF_WALL = 1000
_WINDOW_OFF_WC = 400
_LEAST_WINDOW = 800
_CHAMBER_SPARE_DEPTH, _CHAMBER_SPARE_WIDTH = 1500, 1400  # round its transformer


@dataclass(frozen=True)
class _Plan:
    start_x: float
    span: float
    near_xs: Span  # of the switch room and the staff room
    far_xs: Span  # of the chambers and the store
    parting_y: float  # where the wall of the switch room begins
    chamber_ys: Sequence[Span]
    store_ys: Span | None

    @property
    def spares_ys(self) -> Span | None:
        """A room for spare parts takes what the staff room does not need."""
        start_y = _STAFF_ROOM + PARTITION
        return (start_y, self.parting_y) if self.parting_y - start_y >= _LEAST_STORE else None

    @property
    def staff_end_y(self) -> float:
        return _STAFF_ROOM if self.spares_ys else self.parting_y

    @property
    def wc_xs(self) -> Span:
        return self.near_xs[1] - _WC_WIDTH, self.near_xs[1]

    @property
    def end_wall_xs(self) -> Span:
        return self.far_xs[1], self.far_xs[1] + WALL


def least_span(power: Power) -> float:
    """That holds the transformer chambers side by side."""
    _, width = power.chamber_mm
    return TRANSFORMERS * width + PARTITION


def annex(
    power: Power, start_x: float, span: float, roof_z: float
) -> tuple[list[Solid], list[Room]]:
    cabinets = [SWITCHGEAR] * power.switchgear + [PANEL] * power.panels
    wanted = max(len(cabinets) * PANEL.front + _SPARE_SWITCH_ROOM, _LEAST_SWITCH_ROOM)
    switch_length = min(wanted, span - _LEAST_ROOM - _WC_LENGTH)
    in_row = max(1, int(switch_length - 2 * _BESIDE_CABINETS) // PANEL.front)
    rows = [cabinets[first : first + in_row] for first in range(0, len(cabinets), in_row)]
    plan = _plan(power, start_x, span, switch_length, switch_depth=sum(map(_row_depth, rows)))
    solids = [
        *_partitions(plan, roof_z),
        *_openings(plan),
        *_transformers(plan, power),
        *_cabinets(plan, rows),
    ]
    return solids, _rooms(plan)


def _row_depth(row: Sequence[Cabinet]) -> int:
    """With its aisle. The deepest cabinets come first."""
    return row[0].depth + _SWITCH_AISLE


def _plan(
    power: Power, start_x: float, span: float, switch_length: float, switch_depth: float
) -> _Plan:
    depth, width = power.chamber_mm
    end_x = start_x + round_up(2 * PARTITION + max(switch_depth, _LEAST_ROOM) + depth, HALF_MODULE)
    chambers_y = span - least_span(power)
    store_ys: Span | None = None
    if chambers_y - PARTITION >= _LEAST_STORE:
        chamber_ys = [(span - width, span), (chambers_y, chambers_y + width)]
        store_ys = 0, chambers_y - PARTITION
    else:
        chamber_ys = [((span + PARTITION) / 2, span), (0, (span - PARTITION) / 2)]
    return _Plan(
        start_x=start_x,
        span=span,
        near_xs=(start_x + PARTITION, end_x - depth - PARTITION),
        far_xs=(end_x - depth, end_x),
        parting_y=round(span - switch_length - PARTITION, -1),
        chamber_ys=chamber_ys,
        store_ys=store_ys,
    )


def _rooms(plan: _Plan) -> list[Room]:
    wc = rectangle(plan.wc_xs, (0, _WC_LENGTH))
    wc_with_walls = wc.buffer(THIN_PARTITION, join_style="mitre")
    rooms = [
        Room("switch_room", rectangle(plan.near_xs, (plan.parting_y + PARTITION, plan.span))),
        Room("staff", rectangle(plan.near_xs, (0, plan.staff_end_y)).difference(wc_with_walls)),
        Room("wc", wc),
        *(Room("transformer", rectangle(plan.far_xs, ys)) for ys in plan.chamber_ys),
    ]
    if plan.spares_ys:
        rooms.append(Room("spares", rectangle(plan.near_xs, plan.spares_ys)))
    if plan.store_ys:
        rooms.append(Room("store", rectangle(plan.far_xs, plan.store_ys)))
    return rooms


def _partitions(plan: _Plan, roof_z: float) -> list[Solid]:
    near, far, wc_x = plan.near_xs, plan.far_xs, plan.wc_xs[0]
    walls = [
        ((plan.start_x, near[0]), (0, plan.span)),
        ((near[1], far[0]), (0, plan.span)),
        *((near, (y, y + PARTITION)) for y in sorted({plan.staff_end_y, plan.parting_y})),
        ((wc_x - THIN_PARTITION, wc_x), (0, _WC_LENGTH + THIN_PARTITION)),
        (plan.wc_xs, (_WC_LENGTH, _WC_LENGTH + THIN_PARTITION)),
        *((far, (low - PARTITION, low)) for low, _ in plan.chamber_ys if low > 0),
    ]
    return [box("brick", xs, ys, (0, roof_z)) for xs, ys in walls]


def _openings(plan: _Plan) -> list[Solid]:
    near_x, wc_x = plan.near_xs[0], plan.wc_xs[0]
    room_ends = sorted({plan.staff_end_y, plan.parting_y, plan.span - _SWITCH_DOOR_OFF_WALL})
    door_ends = [y - _OFF_CORNER for y in room_ends]
    window_x = near_x + _OFF_CORNER
    window_xs = window_x, max(wc_x - _WINDOW_OFF_WC, window_x + _LEAST_WINDOW)
    solids = [
        *(box("door", (plan.start_x, near_x), (y - DOOR, y), DOOR_Z) for y in door_ends),
        box("door", (wc_x - THIN_PARTITION, wc_x), _WC_DOOR_YS, _WC_DOOR_Z),
        box("window", window_xs, (-WALL, 0), WINDOW_Z),
    ]
    if plan.store_ys:
        solids.append(box("door", plan.end_wall_xs, (_STORE_DOOR_Y, _STORE_DOOR_Y + DOOR), DOOR_Z))
    return solids


def _transformers(plan: _Plan, power: Power) -> list[Solid]:
    """Each with its door to the outside."""
    depth, width = power.chamber_mm
    half_x, half_y = (depth - _CHAMBER_SPARE_DEPTH) / 2, (width - _CHAMBER_SPARE_WIDTH) / 2
    solids = []
    for number, ys in enumerate(plan.chamber_ys):
        x, y = sum(plan.far_xs) / 2, sum(ys) / 2
        solids.append(box("door", plan.end_wall_xs, around(y, DOUBLE_DOOR / 2), DOOR_Z))
        solids += owned(_transformer(x, y, half_x, half_y), f"transformer {number}")
    return solids


def _transformer(x: float, y: float, half_x: float, half_y: float) -> list[Solid]:
    ys, lid_z = around(y, half_y), 1100 + half_x / 2
    tank = box("machine", around(x, half_x), ys, (150, lid_z), "transformer")
    bushings = [
        box("machine", around(at, 50), around(y, 50), (lid_z, lid_z + 300))
        for at in (x - half_x / 2, x, x + half_x / 2)
    ]
    carriage = box("steel", around(x, half_x - 100), ys, (0, 150))
    return [tank, *bushings, carriage]


def _cabinets(plan: _Plan, rows: Sequence[Sequence[Cabinet]]) -> list[Solid]:
    """The first row has its back to the transformers."""
    back_x, first_y, solids = plan.near_xs[1], plan.span - _BESIDE_CABINETS, []
    for row in rows:
        for place, cabinet in enumerate(row):
            xs = back_x - cabinet.depth, back_x
            ys = first_y - cabinet.front * (place + 1), first_y - cabinet.front * place
            solids.append(box("machine", xs, ys, (0, cabinet.height), cabinet.item))
        back_x -= _row_depth(row)
    return owned(solids, "panels")
