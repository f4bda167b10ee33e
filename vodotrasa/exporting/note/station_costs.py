"""The note on a station's power supply and costs.

Formulas and tables are cited from the pump stations course text.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dxf_export.marks import money_name
from dxf_export.tables.station import figure_table
from dxf_export.tables.table import Cell, Figure, Table, figures, titled_table
from hydraulics.arrays import Floats
from hydraulics.station import economy as rules
from hydraulics.station.economy import DAYS_A_YEAR, Assets
from hydraulics.station.flow import useful_power_kw
from hydraulics.station.plant import Plant
from hydraulics.station.power import (
    LIGHTING_KVA,
    TRANSFORMER_RESERVE,
    TRANSFORMERS,
    is_high_voltage,
    motor_efficiency,
    power_factor,
)
from styles.wording import Wording
from vodotrasa.exporting.note.blocks import Block, Formula, Steps


def power_and_costs(plant: Plant, step: Steps) -> Iterator[Block]:
    say = step.say
    money = money_name(plant.basis.settings.prices.currency, say)
    yield from _transformers(plant, step)
    yield _installed_power(plant, step)
    yield from _year(plant, step)
    yield say("note.prices", money=money)
    for cost in _capital(plant, step):
        yield replace(cost, unit=money)
    for cost in _yearly_costs(plant, step):
        yield replace(cost, unit=say("note.a_year", money=money))
    if plant.economy.cost_per_m3 is not None:
        cost = _prime_cost(plant, plant.economy.cost_per_m3, step)
        yield replace(cost, unit=f"{money}/{say('unit.m³')}")
    table = figure_table(plant, say)
    title = say("note.with_money", title=table.title, money=money)
    yield from step.cited("station_figures", replace(table, title=title))


def _transformers(plant: Plant, step: Steps) -> Iterator[Block]:
    """(4.26)."""
    power, norms = plant.power, plant.basis.norms
    motors = [
        (count, kw, motor_efficiency(kw), power_factor(norms, kw))
        for kw, count in Counter(power.motors_kw).items()
    ]
    yield step(
        "motors_load",
        "ΣS = Σ(n·P_[m]/(η_[m]·cos(φ)))",
        " + ".join(["{}·{}/({}·{})"] * len(motors)),
        *(number for motor in motors for number in motor),
        value=power.low_voltage_kva,
        unit="kVA",
        decimals=1,
        auxiliary=power.motors_kw[-1],
    )
    yield step(
        "load",
        "N = K_[c]·ΣS + P_[l]",
        "{}·{} + {}",
        *(power.demand_factor, power.low_voltage_kva, LIGHTING_KVA),
        value=power.needed_kva,
        unit="kVA",
        decimals=1,
    )
    yield step(
        "transformer",
        f"N_[1] = p·N/{TRANSFORMERS}",
        f"{{}}·{{}}/{TRANSFORMERS}",
        *(TRANSFORMER_RESERVE, power.needed_kva),
        value=TRANSFORMER_RESERVE * power.needed_kva / TRANSFORMERS,
        unit="kVA",
        decimals=0,
        taken=power.transformer_kva,
    )


def _installed_power(plant: Plant, step: Steps) -> Formula:
    """Under (4.29)."""
    high_kw = sum(filter(is_high_voltage, plant.installed_kw))
    low_kw = sum(plant.installed_kw) - high_kw
    symbols, terms, numbers = [], [], list[float]()
    if high_kw:
        symbols.append("ΣP_[h]/(η_[m]·cos(φ_[1]))")
        terms.append("{}/({}·{})")
        numbers += [high_kw, rules.HIGH_VOLTAGE_EFFICIENCY, rules.HIGH_VOLTAGE_POWER_FACTOR]
    if low_kw:
        symbols.append(f"{rules.LOW_VOLTAGE_ALLOWANCE}·p·ΣP_[l]/cos(φ_[2])")
        terms.append(f"{rules.LOW_VOLTAGE_ALLOWANCE}·{{}}·{{}}/{{}}")
        numbers += [TRANSFORMER_RESERVE, low_kw, rules.TRANSFORMER_POWER_FACTOR]
    return step(
        "installed",
        "ΣN = " + " + ".join(symbols),
        " + ".join(terms),
        *numbers,
        value=plant.economy.installed_kva,
        unit="kVA",
        decimals=1,
    )


def _day_by_pumps(plant: Plant) -> dict[int, Floats]:
    """By the number that run: their hours, volume, useful work and work at the shafts."""
    sums = defaultdict[int, Floats](lambda: np.zeros(4))
    for point, hours in plant.day:
        useful_kw = useful_power_kw(point.flow_m3h, point.head_m)
        in_an_hour = np.array([1, point.flow_m3h, useful_kw, point.pumps * point.shaft_kw])
        sums[point.pumps * plant.pump.series] += hours * in_an_hour
    return {pumps: sums[pumps] for pumps in sorted(sums) if sums[pumps].any()}


def _day_table(day: dict[int, Floats], total: Floats, say: Wording) -> Table:
    rows: list[list[Cell]] = [[Figure(pumps, 0), *figures(*sums)] for pumps, sums in day.items()]
    rows.append([say("note.in_all"), *figures(*total)])
    return titled_table("station_work", say, widths=(30, 30, 40, 40, 40), rows=rows)


def _year(plant: Plant, step: Steps) -> Iterator[Block]:
    """Section 4.18."""
    economy, day = plant.economy, _day_by_pumps(plant)
    if not economy.kwh_per_1000_tm:
        return
    total = np.sum(list(day.values()), axis=0)
    _, daily_m3, useful_kwh, shaft_kwh = total
    yield from step.cited("station_work", _day_table(day, total, step.say))
    yield step(
        "yearly_volume",
        f"W_[y] = {DAYS_A_YEAR}·W_[d]",
        f"{DAYS_A_YEAR}·{{}}",
        daily_m3,
        value=economy.yearly_m3,
        unit="m³",
        decimals=0,
    )
    yield step(
        "energy",
        f"E = {DAYS_A_YEAR}·A/η_[m]",
        f"{DAYS_A_YEAR}·{{}}/{{}}",
        *(shaft_kwh, motor_efficiency(plant.motors_kw[0])),
        value=economy.yearly_kwh,
        unit="kWh",
        decimals=0,
    )
    yield step(
        "station_efficiency",
        f"η_[s] = {DAYS_A_YEAR}·A_[u]/E",
        f"{DAYS_A_YEAR}·{{}}/{{}}",
        *(useful_kwh, round(economy.yearly_kwh)),
        value=economy.efficiency,
        decimals=3,
    )
    yield step(
        "specific_energy",
        f"e = {rules.KWH_A_THOUSAND_TONNE_METRES}/η_[s]",
        f"{rules.KWH_A_THOUSAND_TONNE_METRES}/{{}}",
        economy.efficiency,
        value=economy.kwh_per_1000_tm,
        unit="kWh",
    )


def _capital(plant: Plant, step: Steps) -> Iterator[Formula]:
    """By tables 4.11 and 4.12."""
    norms, prices, capital = plant.basis.norms, plant.basis.settings.prices, plant.economy.capital
    above_m3, below_m3 = plant.building.volumes_m3
    above_price, below_price = rules.building_prices(norms, plant.building.volumes_m3)
    yield step(
        "building_cost",
        "C_[b] = k_[i]·(c_[a]·V_[a] + c_[b]·V_[b])",
        # An interpolated price needs more digits than usual to give a sum in millions.
        f"{{}}·({round(above_price, 4)}·{{}} + {round(below_price, 4)}·{{}})",
        *(prices.index, above_m3, below_m3),
        value=capital.building,
        decimals=0,
    )
    yield step(
        "equipment_cost",
        "C_[e] = k_[i]·c_[e]·ΣP",
        "{}·{}·{}",
        *(prices.index, rules.equipment_price(norms, plant.motors_kw[0]), sum(plant.installed_kw)),
        value=capital.equipment,
        decimals=0,
    )
    if mains := plant.brief.mains:
        yield step(
            "mains_cost",
            "C_[m] = c_[m]·n·l",
            "{}·{}·{}",
            *(prices.main, mains.lines, mains.length_m),
            value=capital.mains,
            decimals=0,
        )


def _yearly_costs(plant: Plant, step: Steps) -> Iterator[Formula]:
    """(4.29) to (4.31), and (4.28)."""
    economy, prices = plant.economy, plant.basis.settings.prices

    def charge(key: str, symbol: str, rates: Assets, value: float) -> Formula:
        terms = " + ".join(f"{rate}·{{}}" for rate in rates)
        formula = f"{symbol} = {terms.format('C_[b]', 'C_[e]', 'C_[m]')}"
        return step(key, formula, terms, *map(round, economy.capital), value=value, decimals=0)

    yield step(
        "energy_cost",
        "C_[1] = G_[1]·ΣN + G_[2]·E",
        "{}·{} + {}·{}",
        *(prices.capacity, economy.installed_kva, prices.energy, round(economy.yearly_kwh)),
        value=economy.energy,
        decimals=0,
    )
    yield charge("repairs", "C_[2]", rules.REPAIR_RATES, economy.repairs)
    yield charge("depreciation", "C_[3]", rules.DEPRECIATION_RATES, economy.depreciation)
    with_other = f"{1 + rules.OTHER_COSTS_SHARE:g}"
    yield step(
        "yearly_cost",
        f"C_[y] = {with_other}·(C_[1] + C_[2] + C_[3] + C_[4])",
        with_other + "·({} + {} + {} + {})",
        *map(round, (economy.energy, economy.repairs, economy.depreciation, economy.staff)),
        value=economy.yearly_cost,
        decimals=0,
    )


def _prime_cost(plant: Plant, cost: float, step: Steps) -> Formula:
    """(4.27)."""
    numbers = round(plant.economy.yearly_cost), round(plant.economy.yearly_m3)
    return step("cost", "c = C_[y]/W_[y]", "{}/{}", *numbers, value=cost)
