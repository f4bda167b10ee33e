"""The note on a pump station, in the order of its course project.

Sections, formulas and tables are cited from the pump stations course text.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from dxf_export.marks import approximate
from dxf_export.tables import station as tables
from hydraulics.gravity.lifts import Lift
from hydraulics.station.brief import WATER
from hydraulics.station.design import Station
from hydraulics.station.economy import (
    DAYS_A_YEAR,
    DEPRECIATION_RATES,
    OTHER_COSTS_SHARE,
    REPAIR_RATES,
    Assets,
)
from hydraulics.station.flow import GRAVITY_MS2, SECONDS_AN_HOUR
from hydraulics.station.layout import WET_WELL_MINUTES, wet_well_m3
from hydraulics.station.operation import lone_flow_m3h
from hydraulics.station.plant import Plant
from hydraulics.station.power import (
    LIGHTING_KVA,
    TRANSFORMER_RESERVE,
    TRANSFORMERS,
    motor_efficiency,
)
from hydraulics.station.pumps import motor_margin
from hydraulics.station.suction import VAPOUR_HEAD_M
from hydraulics.water.regimes import FIRE
from vodotrasa.exporting.note import lone_station
from vodotrasa.exporting.note.blocks import Block, Heading, Steps
from vodotrasa.exporting.note.decisions import category
from vodotrasa.exporting.note.front import station_name
from vodotrasa.exporting.note.sewers import rising_main


def station(one: Station, plant: Plant, lift: Lift | None, step: Steps) -> Iterator[Block]:
    """`lift` is its place on the sewers, if it has one."""
    yield Heading(station_name(plant, step.say))
    yield step.heading("station_flow", 2)
    yield from _flows(plant, step)
    yield step.heading("station_head", 2)
    yield from lone_station.mains(plant.brief, step)
    if lift:
        yield from rising_main(lift, plant.brief.name, step)
    yield from _heads(one, plant, step)
    yield step.heading("station_pumps", 2)
    yield from _pumps(plant, step)
    yield from _motor(plant, step)
    yield from _operation(plant, step)
    yield step.heading("station_building", 2)
    yield from _suction_and_wet_well(plant, step)
    yield from _building(plant, step)
    yield step.heading("station_costs", 2)
    yield from _transformers(plant, step)
    yield from _energy(plant, step)
    yield from _costs(plant, step)


def _flows(plant: Plant, step: Steps) -> Iterator[Block]:
    """Sections 4.1 to 4.3."""
    brief = plant.brief
    duty = brief.duties[brief.main]
    yield step.say(
        f"note.station_{brief.kind}",
        ground=brief.ground_m,
        level=duty.level_m,
        daily=float(brief.hourly_m3h.sum()),
    )
    yield category(plant, step.say)
    yield from lone_station.day(brief, step)
    yield step(
        "each_pump",
        "Q_[1] = Q/n",
        "{}/{}",
        duty.flow_m3h,
        plant.running(brief.main),
        value=plant.each_m3h(brief.main),
        unit="m³/h",
        decimals=1,
    )
    valves = [loss for loss in plant.losses(brief.main) if loss.kind == "gate_valve"]
    for side in ("suction", "pressure"):
        valve = next((loss for loss in valves if loss.side == side), None)
        if valve is None:  # a submersible pump has no suction line
            continue
        yield step(
            f"{side}_speed",
            "v = 4·q/(π·d^[2])",
            "4·{}/(π·{}^[2])",
            valve.flow_m3h / SECONDS_AN_HOUR,
            valve.dn / 1000,
            value=valve.velocity_ms,
            unit="m/s",
            dn=valve.dn,
        )


def _heads(one: Station, plant: Plant, step: Steps) -> Iterator[Block]:
    """(4.12) and table 4.7."""
    key = "pump_head" if plant.brief.kind == WATER else "sewage_head"
    for name, duty in one.duties.items():
        yield step(
            "static_head",
            "H_[g] = Z_[2] − Z_[1]",
            "{} − {}",
            duty.level_m + duty.static_m,
            duty.level_m,
            value=duty.static_m,
            unit="m",
            case=f" ({step.say(f'regime.{name}')})" if plant.brief.kind == WATER else "",
        )
        yield step(
            key,
            "H = H_[g] + h_[o] + h_[s]",
            "{} + {} + {}",
            duty.static_m,
            duty.outside_m,
            duty.inside_m,
            value=duty.head_m,
            unit="m",
            regime=name,
        )
    yield from step.cited("duties", tables.duty_table(one, plant, step.say))
    yield from step.cited("losses", tables.loss_table(plant, step.say))


def _pumps(plant: Plant, step: Steps) -> Iterator[Block]:
    """Sections 4.5 and 4.6."""
    for group, standby in zip(plant.groups, plant.standby, strict=True):
        pump = group.pump
        yield step.say(
            "note.pumps",
            pump=approximate(pump.name, pump.verified),
            duty=group.duty_pumps * pump.series,
            standby=standby * pump.series,
            flow=pump.flow_m3h,
            head=pump.head_m,
            speed=pump.speed_rpm,
        )
        if pump.series > 1:
            yield step.say("note.in_series", series=pump.series)
        if pump.trim < 1:
            yield step.say("note.trimmed", trim=100 * (1 - pump.trim))
        if pump.curve_origin:
            yield step.say("note.curve_origin", origin=tables.curve_origin(pump, step.say))
    if plant.has_drive:
        yield step.say("note.drive")
    if FIRE in plant.brief.duties:
        key = "note.fire_pumps" if len(plant.groups) > 1 else "note.fire_by_same"
        yield step.say(key, count=plant.running(FIRE))


def _motor(plant: Plant, step: Steps) -> Iterator[Block]:
    """(4.15) and (4.16), for the working pumps."""
    point, shaft_kw = plant.hardest_point(0), plant.shaft_kw(0)
    yield step(
        "shaft_power",
        "P = g·Q·H/(3600·η)",
        f"{GRAVITY_MS2}·{{}}·{{}}/(3600·{{}})",
        point.each_m3h,
        point.head_m / plant.pump.series,
        point.efficiency,
        value=shaft_kw,
        unit="kW",
        decimals=1,
    )
    margin = motor_margin(plant.basis.norms, shaft_kw)
    yield step(
        "motor_power",
        "P_[m] = k·P",
        "{}·{}",
        margin,
        shaft_kw,
        value=margin * shaft_kw,
        unit="kW",
        decimals=1,
        taken=plant.motors_kw[0],
    )


def _operation(plant: Plant, step: Steps) -> Iterator[Block]:
    """Section 4.15."""
    yield from step.cited("system", tables.system_table(plant, step.say))
    yield from step.cited("curves", tables.curve_chart(plant, step.say))
    yield from step.cited("points", tables.points_table(plant, step.say))
    if plant.hours:
        yield from step.cited("running", tables.running_table(plant, step.say))


def _suction_and_wet_well(plant: Plant, step: Steps) -> Iterator[Block]:
    """Sections 4.7 and 4.11."""
    suction = plant.suction
    yield step(
        "suction_lift",
        "H_[s] = H_[a] − h_[t] − Δh − h_[w]",
        f"{{}} − {VAPOUR_HEAD_M} − {{}} − {{}}",
        suction.atmosphere_m,
        suction.npsh_m,
        suction.loss_m,
        value=suction.allowed_m,
        unit="m",
        lift=suction.lift_m,
    )
    if plant.building.wet_well_m3:
        yield step(
            "wet_well",
            "W = Q·t/60",
            "{}·{}/60",
            lone_flow_m3h(plant.pump, plant.brief.duties[plant.brief.main]),
            WET_WELL_MINUTES,
            value=wet_well_m3(plant.brief, plant.pump),
            unit="m³",
            decimals=1,
            taken=plant.building.wet_well_m3,
        )


def _building(plant: Plant, step: Steps) -> Iterator[Block]:
    """Sections 4.8 to 4.14."""
    say, building = step.say, plant.building
    length_m, width_m = building.size_m
    if building.is_submersible:
        yield say(
            "note.building_submersible",
            length=length_m,
            zero=plant.zero_level_m,
            floor=plant.level_m("floor"),
            tonnes=building.crane_tonnes,
        )
        yield from step.cited("equipment", tables.equipment_table(plant, say))
        return
    yield say(
        f"note.building_{plant.brief.kind}",
        length=length_m,
        width=width_m,
        height=building.levels["eaves"] / 1000,
    )
    yield say(
        "note.station_levels",
        zero=plant.zero_level_m,
        floor=plant.level_m("floor"),
        shaft=plant.level_m("shaft"),
        tonnes=building.crane_tonnes,
    )
    yield say("note.valves")
    if plant.priming_m3_min:
        yield say("note.priming", air=plant.priming_m3_min)
    else:
        yield say("note.no_priming")
    yield from step.cited("equipment", tables.equipment_table(plant, say))


def _transformers(plant: Plant, step: Steps) -> Iterator[Block]:
    """(4.26)."""
    power = plant.power
    yield step(
        "load",
        "N = K_[c]·ΣS + P_[l]",
        "{}·{} + {}",
        power.demand_factor,
        power.low_voltage_kva,
        LIGHTING_KVA,
        value=power.needed_kva,
        unit="kVA",
        decimals=0,
    )
    yield step(
        "transformer",
        f"N_[1] = p·N/{TRANSFORMERS}",
        f"{{}}·{{}}/{TRANSFORMERS}",
        TRANSFORMER_RESERVE,
        power.needed_kva,
        value=TRANSFORMER_RESERVE * power.needed_kva / TRANSFORMERS,
        unit="kVA",
        decimals=0,
        taken=power.transformer_kva,
    )


def _energy(plant: Plant, step: Steps) -> Iterator[Block]:
    """(4.29)."""
    economy, prices = plant.economy, plant.basis.settings.prices
    daily_kwh = math.fsum(point.pumps * point.shaft_kw * hours for point, hours in plant.day)
    yield step(
        "energy",
        f"E = {DAYS_A_YEAR}·A/η_[m]",
        f"{DAYS_A_YEAR}·{{}}/{{}}",
        daily_kwh,
        motor_efficiency(plant.motors_kw[0]),
        value=economy.yearly_kwh,
        unit="kWh",
        decimals=0,
    )
    yield step(
        "energy_cost",
        "C_[1] = G_[1]·ΣN + G_[2]·E",
        "{}·{} + {}·{}",
        prices.capacity,
        economy.installed_kva,
        prices.energy,
        round(economy.yearly_kwh),
        value=economy.energy,
        decimals=0,
    )


def _costs(plant: Plant, step: Steps) -> Iterator[Block]:
    """(4.30), (4.31) and (4.27)."""
    economy = plant.economy

    def charge(key: str, symbol: str, rates: Assets, value: float) -> Block:
        terms = " + ".join(f"{rate}·{{}}" for rate in rates)
        formula = f"{symbol} = {terms.format('C_[b]', 'C_[e]', 'C_[m]')}"
        return step(key, formula, terms, *map(round, economy.capital), value=value, decimals=0)

    yield charge("repairs", "C_[2]", REPAIR_RATES, economy.repairs)
    yield charge("depreciation", "C_[3]", DEPRECIATION_RATES, economy.depreciation)
    if economy.cost_per_m3 is not None:
        with_other = f"{1 + OTHER_COSTS_SHARE:g}"
        costs = economy.energy, economy.repairs, economy.depreciation, economy.staff
        yield step(
            "cost",
            f"c = {with_other}·(C_[1] + C_[2] + C_[3] + C_[4])/W",
            with_other + "·({} + {} + {} + {})/{}",
            *map(round, costs),
            round(economy.yearly_m3),
            value=economy.cost_per_m3,
        )
    yield from step.cited("station_figures", tables.figure_table(plant, step.say))
    yield step.say("station.note_prices")
