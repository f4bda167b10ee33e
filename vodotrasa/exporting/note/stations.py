"""The note on a pump station, in the order of its course project."""

from __future__ import annotations

import math
from collections.abc import Iterator

from dxf_export.marks import approximate
from dxf_export.tables import station as tables
from hydraulics.station.brief import WATER
from hydraulics.station.design import Station
from hydraulics.station.plant import WET_WELL_MINUTES, Plant
from hydraulics.station.power import LIGHTING_KVA, TRANSFORMER_RESERVE, motor_efficiency
from hydraulics.water.regimes import FIRE
from vodotrasa.exporting.note.blocks import Block, Heading, Steps


def station(one: Station, plant: Plant, step: Steps) -> Iterator[Block]:
    say, brief, pump = step.say, plant.brief, plant.pump
    duty, count = one.duties[brief.main], plant.running(brief.main)
    yield Heading(say(f"station.name_{brief.kind}", name=brief.name))
    yield step.heading("station_flow", 2)
    yield say(
        f"note.station_{brief.kind}",
        ground=brief.ground_m,
        level=duty.level_m,
        daily=float(brief.hourly_m3h.sum()),
    )
    yield step(
        "each_pump",
        "Q_[1] = Q/n",
        "{}/{}",
        duty.flow_m3h,
        count,
        value=duty.flow_m3h / count,
        unit="m³/h",
        decimals=1,
    )
    for side in ("suction", "pressure"):
        loss = next(
            loss
            for loss in plant.losses(brief.main)
            if loss.side == side and loss.kind == "gate_valve"
        )
        yield step(
            f"{side}_speed",
            "v = 4·q/(π·d^[2])",
            "4·{}/(π·{}^[2])",
            loss.flow_m3h / 3600,
            loss.dn / 1000,
            value=loss.velocity_ms,
            unit="m/s",
            dn=loss.dn,
        )
    yield step.heading("station_head", 2)
    for name, own in one.duties.items():
        key = "pump_head" if brief.kind == WATER else "sewage_head"
        yield step(
            key,
            "H = H_[g] + h_[o] + h_[s]",
            "{} + {} + {}",
            own.static_m,
            own.outside_m,
            own.inside_m,
            value=own.head_m,
            unit="m",
            regime=name,
        )
    yield tables.duty_table(one, plant, say)
    yield tables.loss_table(plant, say)

    yield step.heading("station_pumps", 2)
    for group, standby in zip(plant.groups, plant.standby, strict=True):
        own_pump = group.pump
        facts = {
            "flow": own_pump.flow_m3h,
            "head": own_pump.head_m,
            "speed": own_pump.speed_rpm,
            "series": own_pump.series,
        }
        yield say(
            "note.pumps",
            pump=approximate(own_pump.name, own_pump.verified),
            duty=group.duty_pumps,
            standby=standby,
            trim=100 * (1 - own_pump.trim),
            **facts,
        )
    if FIRE in one.duties:
        yield say(
            "note.fire_pumps" if len(plant.groups) > 1 else "note.fire_by_same",
            count=plant.running(FIRE),
        )
    flow_m3h = plant.motor_flow_m3h(0)
    numbers = flow_m3h, pump.head_at(flow_m3h) / pump.series, pump.efficiency_at(flow_m3h)
    yield step(
        "shaft_power",
        "P = g·Q·H/(3600·η)",
        "9.81·{}·{}/(3600·{})",
        *numbers,
        value=plant.shaft_kw(0),
        unit="kW",
        decimals=1,
    )
    margin = plant.basis.norms["motor_margins"].interpolate("power_kw", plant.shaft_kw(0), "factor")
    yield step(
        "motor_power",
        "P_[m] = k·P",
        "{}·{}",
        margin,
        plant.shaft_kw(0),
        value=margin * plant.shaft_kw(0),
        unit="kW",
        decimals=1,
        taken=plant.motors_kw[0],
    )
    yield tables.system_table(plant, say)
    yield tables.curve_chart(plant, say)
    yield tables.points_table(plant, say)
    if plant.hours:
        yield tables.running_table(plant, say)
    yield from _building(plant, step)
    yield from _power_and_costs(plant, step)


def _building(plant: Plant, step: Steps) -> Iterator[Block]:
    say, building, suction = step.say, plant.building, plant.suction
    levels_m = {name: plant.zero_level_m + z / 1000 for name, z in building.levels.items()}
    length_m, width_m = ((grid[-1] - grid[0]) / 1000 for grid in building.grids)
    yield step.heading("station_building", 2)
    yield step(
        "suction_lift",
        "H_[s] = H_[a] − h_[t] − Δh − h_[w]",
        "{} − 0.24 − {} − {}",
        suction.atmosphere_m,
        suction.npsh_m,
        suction.loss_m,
        value=suction.allowed_m,
        unit="m",
        lift=suction.lift_m,
    )
    if building.wet_well_m3:
        most_m3h = plant.pump.most_flow_m3h
        yield step(
            "wet_well",
            "W = Q·t/60",
            "{}·{}/60",
            most_m3h,
            WET_WELL_MINUTES,
            value=most_m3h * WET_WELL_MINUTES / 60,
            unit="m³",
            decimals=1,
            taken=building.wet_well_m3,
        )
    yield say(
        f"note.building_{plant.brief.kind}",
        length=length_m,
        width=width_m,
        height=building.levels["eaves"] / 1000,
    )
    yield say(
        "note.station_levels",
        zero=plant.zero_level_m,
        floor=levels_m["floor"],
        shaft=levels_m["shaft"],
        tonnes=building.crane_tonnes,
    )
    yield say("note.valves")
    yield (
        say("note.priming", air=plant.priming_m3_min)
        if plant.priming_m3_min
        else say("note.no_priming")
    )
    yield tables.equipment_table(plant, say)


def _power_and_costs(plant: Plant, step: Steps) -> Iterator[Block]:
    power, economy, prices = plant.power, plant.economy, plant.basis.settings.prices
    yield step.heading("station_costs", 2)
    yield step(
        "load",
        "N = K_[c]·ΣP/(η·cos φ) + P_[l]",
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
        "N_[1] = p·N/2",
        "{}·{}/2",
        TRANSFORMER_RESERVE,
        power.needed_kva,
        value=TRANSFORMER_RESERVE * power.needed_kva / 2,
        unit="kVA",
        decimals=0,
        taken=power.transformer_kva,
    )
    daily_kwh = math.fsum(point.pumps * point.shaft_kw * hours for point, hours in plant.day)
    yield step(
        "energy",
        "E = 365·Σ(P·t)/η_[m]",
        "365·{}/{}",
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
    capital = [
        round(cost) for cost in (economy.building_cost, economy.equipment_cost, economy.mains_cost)
    ]
    yield step(
        "repairs",
        "C_[2] = 0.022·C_[b] + 0.038·C_[e] + 0.01·C_[m]",
        "0.022·{} + 0.038·{} + 0.01·{}",
        *capital,
        value=economy.repairs,
        decimals=0,
    )
    yield step(
        "depreciation",
        "C_[3] = 0.035·C_[b] + 0.12·C_[e] + 0.04·C_[m]",
        "0.035·{} + 0.12·{} + 0.04·{}",
        *capital,
        value=economy.depreciation,
        decimals=0,
    )
    if economy.cost_per_m3 is not None:
        costs = [
            round(cost)
            for cost in (
                economy.energy,
                economy.repairs,
                economy.depreciation,
                economy.staff,
                economy.yearly_m3,
            )
        ]
        yield step(
            "cost",
            "c = 1.03·(C_[1] + C_[2] + C_[3] + C_[4])/W",
            "1.03·({} + {} + {} + {})/{}",
            *costs,
            value=economy.cost_per_m3,
        )
    yield tables.figure_table(plant, step.say)
    yield step.say("station.note_prices")
