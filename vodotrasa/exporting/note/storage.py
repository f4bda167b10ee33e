"""The note on the tower, the vessel and the clear-water reservoirs.

Sources are cited as in `hydraulics.demand`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from dxf_export.tables.day import day_chart, day_table
from dxf_export.tables.storage import reservoir_table, storage_table, unpiped_storage_table
from hydraulics.arrays import Floats
from hydraulics.demand.storage import TOWER_RESERVE_S, Reservoirs, Tank, Vessel, heaviest_hours_m3
from hydraulics.demand.unpiped import Unpiped
from hydraulics.design import Design
from hydraulics.inputs.settings import StorageSettings
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.site.town import Town
from hydraulics.station.day import pumped_day
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import PEAK
from vodotrasa.exporting.note.blocks import MOST_WORKED, Block, Formula, Heading, Steps
from vodotrasa.exporting.note.decisions import pumping_schedule


@dataclass(frozen=True, eq=False)
class _Supplied:
    """A station, and the town of which it supplies a share."""

    name: str
    share: float
    demand_m3h: Floats
    fires_ls: float


def storage(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    if not (water.tower or water.vessel or water.reservoirs):
        return
    settings = design.town.settings.storage
    yield step.heading("storage")
    if water.network.has_pumped_tank:
        yield step.heading("schedule", 2)
        yield from pumping_schedule(water.schedule, water.demand_m3h, settings, step)
    if water.tower:
        peak_ls = float(water.regimes[PEAK].load.draws_ls.sum())
        yield from _tower(water.tower.tank, peak_ls, settings, step)
    if water.vessel:
        yield step.heading("vessel", 2)
        yield _vessel_regulating(water, water.vessel, settings, step)
        yield _vessel_air(water.vessel, settings, step)
    if water.reservoirs:
        yield step.heading("reservoirs", 2)
        yield from step.cited("reservoirs", reservoir_table(water.schedule.supply_m3h, step.say))
        for station, reservoirs in list(water.reservoirs.items())[:MOST_WORKED]:
            name, share = water.graph.nodes[station].name, water.network.shares[station]
            supplied = _Supplied(name, share, water.demand_m3h, water.fires_ls)
            yield from _reservoirs(reservoirs, supplied, settings, step)
    yield from step.cited("storage", storage_table(water, step.say))
    if pumped := pumped_day(water, design.stations):
        has_tank = pumped.day.tank_m3 is not None
        yield Heading(step.say("day.title" if has_tank else "heading.pumped_day"), 2)
        yield step.say("day.note")
        if has_tank:  # or else it would repeat the chart of the demand
            yield from step.cited("pumped_chart", day_chart(water, pumped, step.say))
        yield from step.cited("pumped_table", day_table(water, pumped, step.say))


def unpiped_storage(town: Town, unpiped: Unpiped, step: Steps) -> Iterator[Block]:
    settings, balance, say = town.settings.storage, unpiped.balance, step.say
    yield step.heading("storage")
    yield step.heading("schedule", 2)
    yield from pumping_schedule(unpiped.schedule, balance.demand_m3h, settings, step)
    yield from _tower(unpiped.tank, balance.design_m3h / M3H_PER_LS, settings, step)
    if not unpiped.tank.is_standard:
        yield say("note.without_tower")
    yield step.heading("reservoirs", 2)
    yield from step.cited("reservoirs", reservoir_table(unpiped.reservoirs_give_m3h, say))
    supplied = _Supplied(say("note.second_lift"), 1.0, balance.demand_m3h, unpiped.fires_ls)
    yield from _reservoirs(unpiped.reservoirs, supplied, settings, step)
    yield from step.cited("storage", unpiped_storage_table(unpiped, say))


def _tower(tank: Tank, peak_ls: float, settings: StorageSettings, step: Steps) -> Iterator[Block]:
    yield step.heading("tower", 2)
    yield _tower_regulating(tank, settings, step)
    yield _tower_reserve(tank, peak_ls, step)
    yield _tower_volume(tank, step)
    yield _tank_diameter(tank, step)
    yield _tank_depth(tank, step)


def _reservoirs(
    reservoirs: Reservoirs, supplied: _Supplied, settings: StorageSettings, step: Steps
) -> Iterator[Block]:
    yield _reservoir_reserve(reservoirs, supplied, step)
    yield _reservoir_volume(reservoirs, supplied, settings, step)
    yield _reservoir_plan(reservoirs, settings, step)
    if reservoirs.typed_fire_layer_m is None and reservoirs.capacity_m3:
        yield _fire_layer(reservoirs, step)


def _tower_regulating(tank: Tank, settings: StorageSettings, step: Steps) -> Formula:
    """Less what the pumps regulate by themselves: the project guide, section 6.3.12."""
    kept_share = 1 - settings.tank_reduction
    by_schedule_m3 = tank.regulating_m3 / kept_share
    return step(
        "tower_regulating",
        "W_[r] = k·W_[max]",
        "{}·{}",
        kept_share,
        by_schedule_m3,
        value=tank.regulating_m3,
        unit="m³",
    )


def _tower_reserve(tank: Tank, peak_ls: float, step: Steps) -> Formula:
    """The project guide, formula 3.12."""
    m3_per_ls = TOWER_RESERVE_S / 1000
    one_fire_ls = tank.fire_reserve_m3 / m3_per_ls - peak_ls
    return step(
        "tower_reserve",
        f"W_[f] = {m3_per_ls:g}·(q + q_[f1])",
        "{}·({} + {})",
        m3_per_ls,
        peak_ls,
        one_fire_ls,
        value=tank.fire_reserve_m3,
        unit="m³",
    )


def _tower_volume(tank: Tank, step: Steps) -> Formula:
    """The project guide, formula 3.11."""
    return step(
        "tower_volume",
        "W = W_[r] + W_[f]",
        "{} + {}",
        tank.regulating_m3,
        tank.fire_reserve_m3,
        value=tank.needed_m3,
        unit="m³",
        taken=tank.volume_m3,
    )


def _tank_diameter(tank: Tank, step: Steps) -> Formula:
    """Of a cylinder as deep as it is wide."""
    return step(
        "tank_diameter",
        "D = (4·W_[t]/π)^[1/3]",
        "(4·{}/π)^[1/3]",
        tank.volume_m3,
        value=tank.diameter_m,
        unit="m",
    )


def _tank_depth(tank: Tank, step: Steps) -> Formula:
    """From the project guide's formula 3.13."""
    return step(
        "tank_depth",
        "h = 4·W/(π·D^[2])",
        "4·{}/(π·{}^[2])",
        tank.needed_m3,
        tank.diameter_m,
        value=tank.water_depth_m,
        unit="m",
    )


def _vessel_regulating(
    water: WaterDesign, vessel: Vessel, settings: StorageSettings, step: Steps
) -> Formula:
    """The course, formula 6.18."""
    pump_m3h = float(water.demand_m3h.max())
    return step(
        "vessel_regulating",
        "W_[r] = Q/(4·n)",
        "{}/(4·{})",
        pump_m3h,
        settings.vessel_starts,
        value=vessel.regulating_m3,
        unit="m³",
    )


def _vessel_air(vessel: Vessel, settings: StorageSettings, step: Steps) -> Formula:
    """The course, formula 6.21."""
    return step(
        "vessel_air",
        "W_[a] = (W_[r] + W_[f])/(ε − 1)",
        "({} + {})/({} − 1)",
        vessel.regulating_m3,
        vessel.fire_reserve_m3,
        settings.vessel_pressure_ratio,
        value=vessel.air_m3,
        unit="m³",
    )


def _reservoir_reserve(reservoirs: Reservoirs, supplied: _Supplied, step: Steps) -> Formula:
    """The station's share of the project guide's formula 3.18."""
    return step(
        "reservoir_reserve",
        "W_[f] = s·(3·3.6·q_[f] + W_[3] − 3·Q/24)",
        "{}·(3·3.6·{} + {} − 3·{}/24)",
        supplied.share,
        supplied.fires_ls,
        heaviest_hours_m3(supplied.demand_m3h),
        float(supplied.demand_m3h.sum()),
        value=reservoirs.fire_reserve_m3,
        unit="m³",
        name=supplied.name,
    )


def _reservoir_volume(
    reservoirs: Reservoirs, supplied: _Supplied, settings: StorageSettings, step: Steps
) -> Formula:
    """The project guide, formula 3.17."""
    share = supplied.share
    regulating = share, reservoirs.regulating_m3 / share
    own_needs = share, settings.own_needs_share, float(supplied.demand_m3h.sum())
    return step(
        "reservoir_volume",
        "W = s·W_[max] + W_[f] + s·p·Q",
        "{}·{} + {} + {}·{}·{}",
        *regulating,
        reservoirs.fire_reserve_m3,
        *own_needs,
        value=reservoirs.volume_m3,
        unit="m³",
    )


def _reservoir_plan(reservoirs: Reservoirs, settings: StorageSettings, step: Steps) -> Formula:
    if reservoirs.length_m and reservoirs.width_m:
        return step(
            "reservoir_plan",
            "F = W/(n·h)",
            "{}/({}·{})",
            reservoirs.volume_m3,
            reservoirs.count,
            settings.reservoir_water_m,
            value=reservoirs.needed_plan_m2,
            unit="m²",
            count=reservoirs.count,
            capacity=reservoirs.capacity_m3,
            length=reservoirs.length_m,
            width=reservoirs.width_m,
        )
    return step(
        "reservoir_diameter",
        "D = √(4·W/(π·n·h))",
        "√(4·{}/(π·{}·{}))",
        reservoirs.volume_m3,
        reservoirs.count,
        settings.reservoir_water_m,
        value=reservoirs.diameter_m,
        unit="m",
    )


def _fire_layer(reservoirs: Reservoirs, step: Steps) -> Formula:
    """Its top is the level that the station's pumps are designed for."""
    return step(
        "fire_layer",
        "h_[f] = h·W_[f]/W_[a]",
        "{}·{}/{}",
        *(reservoirs.depth_m, reservoirs.fire_reserve_m3, reservoirs.capacity_m3),
        value=reservoirs.fire_level_m - reservoirs.floor_m,
        unit="m",
    )
