"""Tables of the tower, the vessel and the clear-water reservoirs."""

from __future__ import annotations

import numpy as np

from dxf_export.tables.table import Cell, Figure, Table, figures, hour_span, titled_table
from hydraulics.arrays import Floats
from hydraulics.demand.storage import Reservoirs
from hydraulics.demand.unpiped import Unpiped
from hydraulics.inputs.notation import HOURS
from hydraulics.water.design import WaterDesign
from styles.wording import Wording

# The attributes that each store shows. Each has its caption under `storage.NAME`.
_VOLUMES = "regulating_m3", "fire_reserve_m3"
_OF_A_TANK = *_VOLUMES, "volume_m3", "diameter_m", "water_depth_m", "fire_depth_m"
_OF_A_VESSEL = *_VOLUMES, "air_m3", "volume_m3", "least_head_m", "greatest_head_m"
_LEVELS = "floor_m", "fire_level_m", "top_level_m"
_OF_RESERVOIRS = *_VOLUMES, "own_needs_m3", "volume_m3", "count"
_OF_A_PLAN = "length_m", "width_m", "capacity_m3"


def reservoir_table(second_lift_m3h: Floats, say: Wording) -> Table:
    """The running balance of the even first lift and the second."""
    first_lift_m3h = float(second_lift_m3h.mean())
    surplus_m3h = first_lift_m3h - second_lift_m3h
    balance_m3 = np.cumsum(surplus_m3h)
    held_m3 = balance_m3 - balance_m3.min()
    rows: list[list[Cell]] = [
        [
            hour_span(hour),
            *figures(first_lift_m3h, second_lift_m3h[hour], surplus_m3h[hour], held_m3[hour]),
        ]
        for hour in range(HOURS)
    ]
    return titled_table("reservoirs", say, widths=(28, 38, 38, 38, 38), rows=rows)


def storage_table(water: WaterDesign, say: Wording) -> Table:
    rows: list[tuple[Cell, Cell]] = []

    def add(heading: str, node: int, store: object, names: tuple[str, ...]) -> None:
        heading = say(f"storage.{heading}", name=water.graph.nodes[node].name)
        rows.extend(_rows_of(heading, store, names, say))

    if tower := water.tower:
        add("tower", tower.node, tower.tank, _OF_A_TANK)
        rows.append((say("figure.tower_height"), Figure(tower.height_m)))
    if water.network.vessel is not None:
        add("vessel", water.network.vessel, water.vessel, _OF_A_VESSEL)
    for station, reservoirs in water.reservoirs.items():
        add("reservoirs", station, reservoirs, (*_sizes_of(reservoirs), *_LEVELS))
    return _table(rows, say)


def unpiped_storage_table(unpiped: Unpiped, say: Wording) -> Table:
    """With no ground there are no levels."""
    tank, reservoirs = unpiped.tank, unpiped.reservoirs
    if tank.is_standard:
        rows = _rows_of(say("storage.unpiped_tower"), tank, _OF_A_TANK, say)
    else:
        rows = _rows_of(say("storage.refused_tower"), tank, (*_VOLUMES, "volume_m3"), say)
    rows += _rows_of(say("storage.unpiped_reservoirs"), reservoirs, _sizes_of(reservoirs), say)
    return _table(rows, say)


def _sizes_of(reservoirs: Reservoirs) -> tuple[str, ...]:
    return *_OF_RESERVOIRS, *(_OF_A_PLAN if reservoirs.length_m else ("diameter_m",))


def _rows_of(
    heading: str, store: object, names: tuple[str, ...], say: Wording
) -> list[tuple[Cell, Cell]]:
    rows: list[tuple[Cell, Cell]] = [(heading, "")]
    for name in names:
        value = getattr(store, name)
        decimals = 2 if isinstance(value, float) else 0  # counts and typical volumes are whole
        rows.append((say(f"storage.{name}"), Figure(value, decimals)))
    return rows


def _table(rows: list[tuple[Cell, Cell]], say: Wording) -> Table:
    captions = say("sheet.figure_columns").split("|")
    return Table(say("table.storage"), captions, (145, 40), rows, left_aligned=[0])
