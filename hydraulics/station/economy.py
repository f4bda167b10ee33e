"""A station's energy, yearly costs, and the cost of a cubic metre."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from hydraulics.inputs.norms import Norms
from hydraulics.inputs.settings import PriceSettings
from hydraulics.station.operation import Point
from hydraulics.station.power import HIGH_VOLTAGE_FROM_KW, TRANSFORMER_RESERVE, motor_efficiency

_KWH_A_TONNE_KILOMETRE = 2.724


@dataclass(frozen=True)
class Economy:
    yearly_m3: float
    yearly_kwh: float
    efficiency: float  # of pumps and motors together
    installed_kva: float
    building_cost: float
    equipment_cost: float
    mains_cost: float
    energy: float  # this and the rest are for a year
    repairs: float
    depreciation: float
    staff: float

    @property
    def other(self) -> float:
        return 0.03 * (self.energy + self.repairs + self.depreciation + self.staff)

    @property
    def yearly_cost(self) -> float:
        return self.energy + self.repairs + self.depreciation + self.staff + self.other

    @property
    def cost_per_m3(self) -> float | None:
        return self.yearly_cost / self.yearly_m3 if self.yearly_m3 else None

    @property
    def kwh_per_1000_tm(self) -> float | None:
        return _KWH_A_TONNE_KILOMETRE / self.efficiency if self.efficiency else None


def economy_of(
    norms: Norms,
    prices: PriceSettings,
    day: Sequence[tuple[Point, float]],
    motors_kw: Sequence[float],
    volumes_m3: tuple[float, float],
    mains_m: float,
) -> Economy:
    """`day` has each step with its hours; `motors_kw` all that are installed, the working first."""
    useful_kwh = 365 * sum(
        9.81 * point.flow_m3h / 3600 * point.head_m * hours for point, hours in day
    )
    yearly_kwh = (
        365 * sum(p.pumps * p.shaft_kw * hours for p, hours in day) / motor_efficiency(motors_kw[0])
    )
    high_kw = sum(kw for kw in motors_kw if kw >= HIGH_VOLTAGE_FROM_KW)
    installed_kva = (
        high_kw / (0.92 * 0.8) + 1.05 * TRANSFORMER_RESERVE * (sum(motors_kw) - high_kw) / 0.9
    )
    building = prices.index * sum(
        volume_m3 * norms["building_prices"].interpolate("volume_m3", volume_m3, part)
        for volume_m3, part in zip(volumes_m3, ("above", "below"), strict=True)
    )
    equipment = (
        prices.index
        * sum(motors_kw)
        * norms["equipment_prices"].interpolate("motor_kw", motors_kw[0], "price")
    )
    mains = prices.main * mains_m
    return Economy(
        365 * sum(point.flow_m3h * hours for point, hours in day),
        yearly_kwh,
        useful_kwh / yearly_kwh if yearly_kwh else 0.0,
        installed_kva,
        building,
        equipment,
        mains,
        prices.capacity * installed_kva + prices.energy * yearly_kwh,
        0.022 * building + 0.038 * equipment + 0.01 * mains,
        0.035 * building + 0.12 * equipment + 0.04 * mains,
        prices.staff,
    )
