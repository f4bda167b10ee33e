"""Tables of the tower, the vessel and the clear-water reservoirs."""

from __future__ import annotations

import numpy as np

from dxf_export.tables.table import Cell, Figure, Table, figures, hour_span, titled_table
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


def reservoir_table(water: WaterDesign, say: Wording) -> Table:
    """The running balance of the even first lift and the second."""
    first_lift_m3h, second_lift_m3h = float(water.demand_m3h.mean()), water.schedule.supply_m3h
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
        rows.append((say(f"storage.{heading}", name=water.graph.nodes[node].name), ""))
        for name in names:
            value = getattr(store, name)
            decimals = 2 if isinstance(value, float) else 0  # counts and typical volumes are whole
            rows.append((say(f"storage.{name}"), Figure(value, decimals)))

    if tower := water.tower:
        add("tower", tower.node, tower.tank, _OF_A_TANK)
        rows.append((say("figure.tower_height"), Figure(tower.height_m)))
    if water.network.vessel is not None:
        add("vessel", water.network.vessel, water.vessel, _OF_A_VESSEL)
    for station, reservoirs in water.reservoirs.items():
        sizes = _OF_A_PLAN if reservoirs.length_m else ("diameter_m",)
        add("reservoirs", station, reservoirs, (*_OF_RESERVOIRS, *sizes, *_LEVELS))
    captions = say("sheet.figure_columns").split("|")
    return Table(say("table.storage"), captions, (145, 40), rows, left_aligned=[0])
