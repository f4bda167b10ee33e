"""The note on demand and storage."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from dxf_export.tables.table import Chart, Series
from dxf_export.tables.water import (
    balance_table,
    consumer_table,
    hourly_table,
    reservoir_table,
    residents_table,
    storage_table,
)
from hydraulics.arrays import Floats
from hydraulics.demand.fire import plant_fire_ls
from hydraulics.design import Design
from hydraulics.inputs.notation import HOURS
from hydraulics.problems import Report
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import FIRE, PEAK
from vodotrasa.exporting.note.blocks import Block, Steps

_MOST_WORKED = 4  # districts or stations; the tables hold them all


def daily_demand(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    town, say, settings = design.town, step.say, design.town.settings.demand
    yield step.heading("daily")
    pooled = sum(consumer.population or 0 for consumer in town.layers.consumers)
    groups = [
        (h.district.label, h.population, h.norm_l_day, h.district.day_factor) for h in town.housing
    ]
    groups += [(say("purpose.pooled"), pooled, settings.norm_l_day, None)] * bool(pooled)
    for name, people, norm, own_factor in groups[:_MOST_WORKED]:
        mean_m3, factor = people * norm / 1000, own_factor or settings.day_factor
        yield step(
            "mean_day",
            "Q_[m] = N·q/1000",
            "{}·{}/1000",
            people,
            norm,
            value=mean_m3,
            unit="m³/day",
            name=name,
        )
        yield step(
            "peak_day",
            "Q_[max] = K_[d]·Q_[m]",
            "{}·{}",
            factor,
            mean_m3,
            value=factor * mean_m3,
            unit="m³/day",
        )
    yield residents_table(town, say)
    yield say(
        "note.other_uses",
        share=100 * settings.unaccounted_share,
        watering=settings.watering_l_day,
        green=settings.green_l_m2,
        paved=settings.paved_l_m2,
    )
    if (consumers := consumer_table(town, water, say)).rows:
        yield say(
            "note.consumers",
            cold=settings.cold_shop_l,
            hot=settings.hot_shop_l,
            shower=settings.shower_l,
        )
        yield consumers
    yield balance_table(water, say)

    yield step.heading("hourly")
    for housing in town.housing[:_MOST_WORKED]:
        district = housing.district
        used = [
            use.hour_factor
            for use in water.demand.uses
            if use.owner.key == district.key and use.hour_factor
        ]
        if used and not district.hour_factor:
            alpha = district.alpha or settings.alpha
            beta = town.norms["population_factor"].interpolate(
                "population", housing.population, "beta"
            )
            yield step(
                "hour_factor",
                "K_[h] = α·β",
                "{}·{}",
                alpha,
                beta,
                value=alpha * beta,
                name=district.label,
                used=used[0],
            )
    hour = water.regimes[PEAK].load.hour
    yield say("note.hourly", start=hour, end=hour + 1)
    yield hourly_table(water, 380, say)
    yield _day_chart(water, step)
    peak_m3h = float(water.demand_m3h[hour])
    yield step("peak_second", "q = Q_[h]/3.6", "{}/3.6", peak_m3h, value=peak_m3h / 3.6, unit="L/s")

    if FIRE in water.regimes:
        yield step.heading("fire")
        row = town.norms["town_fires"].covering("population", town.population)
        yield say(
            "note.fire_town",
            population=town.population,
            count=row["fires"],
            low=row["low_rise_ls"],
            high=row["high_rise_ls"],
        )
        plants = [
            say("note.fire_plant", name=consumer.label, flow=flow_ls)
            for consumer in town.layers.consumers
            if (flow_ls := plant_fire_ls(town, consumer, Report()))
        ]
        if plants:
            yield " ".join([*plants, say("note.fire_together")])
        fires = water.regimes[FIRE].load.fires_ls
        nodes = ", ".join(water.graph.nodes[node].name for node in fires)
        yield step(
            "fires",
            "q_[f] = Σq_[i]",
            " + ".join(["{}"] * len(fires)),
            *fires.values(),
            value=sum(fires.values()),
            unit="L/s",
            nodes=nodes,
        )


def _day_chart(water: WaterDesign, step: Steps) -> Chart:
    def stepped(day_m3h: Floats) -> list[tuple[float, float]]:
        return [(hour + end, float(day_m3h[hour])) for hour in range(HOURS) for end in (0, 1)]

    say = step.say
    series = [Series(say("chart.demand"), "CHART-DEMAND", stepped(water.demand_m3h))]
    if water.network.shares and water.network.tanks:
        series.append(
            Series(say("note.supply"), "CHART-SUPPLY", stepped(water.schedule.supply_m3h))
        )
    return Chart(say("chart.title"), (say("heads.hour"), say("unit.m³/h")), series)


def storage(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    if not (water.tower or water.vessel or water.reservoirs):
        return
    say, settings, daily_m3 = step.say, design.town.settings.storage, float(water.demand_m3h.sum())
    peak_ls = float(water.regimes[PEAK].load.draws_ls.sum())
    yield step.heading("storage")
    if water.tower:
        tank, kept = water.tower.tank, 1 - settings.tank_reduction
        yield step.heading("tower", 2)
        yield step(
            "tower_regulating",
            "W_[r] = k·W_[max]",
            "{}·{}",
            kept,
            tank.regulating_m3 / kept,
            value=tank.regulating_m3,
            unit="m³",
        )
        yield step(
            "tower_reserve",
            "W_[f] = 0.6·(q + q_[f1])",
            "0.6·({} + {})",
            peak_ls,
            tank.fire_reserve_m3 / 0.6 - peak_ls,
            value=tank.fire_reserve_m3,
            unit="m³",
        )
        needed_m3 = tank.regulating_m3 + tank.fire_reserve_m3
        yield step(
            "tower_volume",
            "W = W_[r] + W_[f]",
            "{} + {}",
            tank.regulating_m3,
            tank.fire_reserve_m3,
            value=needed_m3,
            unit="m³",
            taken=tank.volume_m3,
        )
        yield step(
            "tank_diameter",
            "D = (4·W_[t]/π)^[1/3]",
            "(4·{}/π)^[1/3]",
            tank.volume_m3,
            value=tank.diameter_m,
            unit="m",
        )
        yield step(
            "tank_depth",
            "h = 4·W/(π·D^[2])",
            "4·{}/(π·{}^[2])",
            needed_m3,
            tank.diameter_m,
            value=tank.water_depth_m,
            unit="m",
        )
    if vessel := water.vessel:
        yield step.heading("vessel", 2)
        yield step(
            "vessel_regulating",
            "W_[r] = Q/(4·n)",
            "{}/(4·{})",
            float(water.demand_m3h.max()),
            settings.vessel_starts,
            value=vessel.regulating_m3,
            unit="m³",
        )
        yield step(
            "vessel_air",
            "W_[a] = (W_[r] + W_[f])/(ε − 1)",
            "({} + {})/({} − 1)",
            vessel.regulating_m3,
            vessel.fire_reserve_m3,
            settings.vessel_pressure_ratio,
            value=vessel.air_m3,
            unit="m³",
        )
    if water.reservoirs:
        yield step.heading("reservoirs", 2)
        yield reservoir_table(water, say)
    heaviest_m3 = float(
        np.sum([np.roll(water.demand_m3h, hours) for hours in range(3)], axis=0).max()
    )
    for node, tanks in list(water.reservoirs.items())[:_MOST_WORKED]:
        share, name = water.network.shares[node], water.graph.nodes[node].name
        yield step(
            "reservoir_reserve",
            "W_[f] = s·(3·3.6·q_[f] + W_[3] − 3·Q/24)",
            "{}·(3·3.6·{} + {} − 3·{}/24)",
            share,
            water.fires_ls,
            heaviest_m3,
            daily_m3,
            value=tanks.fire_reserve_m3,
            unit="m³",
            name=name,
        )
        yield step(
            "reservoir_volume",
            "W = s·W_[max] + W_[f] + s·p·Q",
            "{}·{} + {} + {}·{}·{}",
            share,
            tanks.regulating_m3 / share,
            tanks.fire_reserve_m3,
            share,
            settings.own_needs_share,
            daily_m3,
            value=tanks.volume_m3,
            unit="m³",
        )
        yield step(
            "reservoir_diameter",
            "D = √(4·W/(π·n·h))",
            "√(4·{}/(π·{}·{}))",
            tanks.volume_m3,
            tanks.count,
            settings.reservoir_water_m,
            value=tanks.diameter_m,
            unit="m",
        )
    yield storage_table(water, say)
