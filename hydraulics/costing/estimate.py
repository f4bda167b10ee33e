"""A rough estimate by aggregated prices: the Water networks course text, 2.3 and 4.4.

Existing pipes, with their wells and manholes, are no part of it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hydraulics.costing.prices import PriceList
from hydraulics.design import Design
from hydraulics.detailing.design import Detailing
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.gravity.quantities import Quantity, Trench, trench_for
from hydraulics.gravity.tree import PRESSURE
from hydraulics.inputs.features import LoneStation
from hydraulics.inputs.network import GravityNetwork
from hydraulics.networks import WATER, network_of
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.station.design import Station
from hydraulics.station.economy import (
    DAYS_A_YEAR,
    DEPRECIATION_RATES,
    OTHER_COSTS_SHARE,
    REPAIR_RATES,
    Assets,
    yearly_charge,
)
from hydraulics.station.flow import useful_power_kw
from hydraulics.storm.inlets import GRATINGS
from hydraulics.water.design import WaterDesign
from hydraulics.water.devices import BOOSTER, REDUCER
from hydraulics.water.regimes import PEAK

_HOURS_A_YEAR = 24 * DAYS_A_YEAR
_BOOSTER_EFFICIENCY = 0.7  # of pump and motor, since a booster's are not chosen
_STATION_PRICES = "index", "staff"


@dataclass(frozen=True)
class Estimate:
    networks: dict[str, float]  # by key: pipes, earthwork, and wells or manholes
    stations: float  # with boosters and reducers
    storage: float
    yearly_kwh: float
    energy: float  # this and the next two are for a year
    upkeep: float  # repairs and depreciation
    staff: float
    examples: tuple[str, ...]  # the tables and settings whose prices are still examples

    @property
    def building_cost(self) -> float:
        return sum(self.networks.values()) + self.stations + self.storage

    @property
    def other(self) -> float:
        return OTHER_COSTS_SHARE * (self.energy + self.upkeep + self.staff)

    @property
    def yearly_cost(self) -> float:
        return self.energy + self.upkeep + self.staff + self.other

    def reduced_cost(self, payback_years: float) -> float:
        """П = Ен·К + С, where Ен is the inverse of the payback period: formula 4.2."""
        return self.building_cost / payback_years + self.yearly_cost


def estimate_of(design: Design) -> Estimate:
    prices, water = PriceList(design.town.norms, design.town.settings.prices), design.water
    networks = {}
    storage = devices = boosters_kwh = 0.0
    if water and design.detailing:
        networks[WATER.key] = _mains_cost(
            water, design.detailing, design.town.settings.town.soil, prices
        )
        storage, devices = _storage_cost(water, prices), _devices_cost(water, prices)
        boosters_kwh = _boosters_yearly_kwh(water)
    networks |= {
        sewer.network.key: _sewers_cost(sewer, prices) + _inlets_cost(design, sewer, prices)
        for sewer in design.sewers
    }

    economies = [one.plant.economy for one in design.stations if one.plant]
    for name in _STATION_PRICES if economies else ():
        prices.setting(name)  # the stations have used it
    houses = sum(one.capital.building for one in economies)
    equipment = devices + sum(one.capital.equipment for one in economies)
    own_mains = sum(_own_mains_cost(design, one, prices) for one in design.stations)
    capital = Assets(houses + storage, equipment, own_mains + sum(networks.values()))
    working_kwh = boosters_kwh + sum(
        one.plant.economy.yearly_kwh for one in design.stations if one.plant and _works_daily(one)
    )
    capacity = sum(one.installed_kva * prices.setting("capacity") for one in economies)
    return Estimate(
        networks=networks,
        stations=houses + equipment + own_mains,
        storage=storage,
        yearly_kwh=working_kwh,
        energy=capacity + (working_kwh * prices.setting("energy") if working_kwh else 0.0),
        upkeep=yearly_charge(REPAIR_RATES, capital) + yearly_charge(DEPRECIATION_RATES, capital),
        staff=sum(one.staff for one in economies),
        examples=tuple(sorted(prices.examples)),
    )


def _works_daily(station: Station) -> bool:
    """A storm station runs only in rain, and the year's rain is not known."""
    network = network_of(station.brief.layer)
    return not isinstance(network, GravityNetwork) or network.is_foul


def _earthwork_cost(volumes: Trench | Quantity, prices: PriceList) -> float:
    return (
        volumes.excavation_m3 * prices.work("excavation_m3")
        + volumes.bedding_m3 * prices.work("bedding_m3")
        + volumes.backfill_m3 * prices.work("backfill_m3")
    )


def _mains_cost(water: WaterDesign, detailing: Detailing, soil: str, prices: PriceList) -> float:
    cost = sum(well.copies * prices.work("well") for well in detailing.new_wells)
    for index in water.graph.new_pipes:
        pipe, size = water.graph.pipes[index], water.sizes[index]
        lines, diameter_m = pipe.feature.lines or 1, size.diameter_mm / 1000
        trench = trench_for(water.grounds[index], detailing.lays[index], diameter_m, lines, soil)
        cost += lines * pipe.length_m * prices.pipe("pressure", size.diameter_mm, size.material)
        cost += _earthwork_cost(trench, prices)
    return cost


def _sewers_cost(sewer: SewerDesign, prices: PriceList) -> float:
    cost = sum(
        prices.work("manhole") + manhole.depth_m * prices.work("manhole_depth_m")
        for manhole in sewer.new_manholes
    )
    for one in sewer.quantities:
        column = "gravity" if one.kind == GRAVITY else "pressure"
        cost += one.length_m * prices.pipe(column, one.diameter_mm, one.material)
        cost += _earthwork_cost(one, prices)
    return cost


def _inlets_cost(design: Design, sewer: SewerDesign, prices: PriceList) -> float:
    branch = sewer.basis.channel(sewer.network.branch.diameter_mm, None)
    return sum(
        GRATINGS * prices.work("storm_inlet")
        + pair.both_pipes_m * prices.pipe("gravity", branch.diameter_mm, branch.material)
        for pair in design.new_inlets_of(sewer)
    )


def _storage_cost(water: WaterDesign, prices: PriceList) -> float:
    cost = sum(one.capacity_m3 * prices.work("reservoir_m3") for one in water.reservoirs.values())
    if tower := water.tower:
        cost += tower.tank.volume_m3 * prices.work("tower_tank_m3")
        cost += max(tower.height_m, 0) * prices.work("tower_stem_m")
    if water.vessel:
        cost += water.vessel.volume_m3 * prices.work("vessel_m3")
    return cost


def _devices_cost(water: WaterDesign, prices: PriceList) -> float:
    kinds = (device.kind for device in water.network.devices.values())
    return sum(prices.work(kind) for kind in kinds if kind in (BOOSTER, REDUCER))


def _boosters_yearly_kwh(water: WaterDesign) -> float:
    """By the hours of the day; where the day is not run, as if the peak hour lasted."""
    hours = water.day.regimes if water.day else (water.regimes[PEAK],)
    useful_kw = 0.0
    for index, device in water.network.devices.items():
        if device.kind != BOOSTER:
            continue
        pipe = water.graph.pipes[index]
        # The flow and the head are both signed along the pipe, so their product is not.
        powers_kw = [
            useful_power_kw(
                float(hour.flows_ls[index]) * M3H_PER_LS,
                hour.device_head_m(pipe.start, pipe.end, index),
            )
            for hour in hours
        ]
        useful_kw += float(np.clip(powers_kw, 0, None).mean())
    return useful_kw / _BOOSTER_EFFICIENCY * _HOURS_A_YEAR


def _own_mains_cost(design: Design, station: Station, prices: PriceList) -> float:
    """Of a station's mains, unless they are pipes of its network, and so are counted there."""
    brief = station.brief
    if brief.mains is None:
        return 0.0
    if brief.layer != LoneStation.LAYER:
        sewer = design.sewer_of(network_of(brief.layer))
        if sewer is None:
            return 0.0
        outlets = zip(sewer.graph.pipes, sewer.grades, strict=True)
        if any(pipe.start == brief.node and grade.kind == PRESSURE for pipe, grade in outlets):
            return 0.0
    return brief.mains.lines * brief.mains.length_m * prices.setting("main")
