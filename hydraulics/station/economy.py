"""A station's energy, yearly costs, and the cost of a cubic metre: the guide's 4.18."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hydraulics.inputs.norms import Norms
from hydraulics.inputs.settings import PriceSettings
from hydraulics.station.flow import useful_power_kw
from hydraulics.station.operation import DutyPoint
from hydraulics.station.power import TRANSFORMER_RESERVE, is_high_voltage, motor_efficiency

DAYS_A_YEAR = 365
OTHER_COSTS_SHARE = 0.03  # C5, of the rest

KWH_A_THOUSAND_TONNE_METRES = 2.724  # with no losses

# In the installed capacity, under (4.29).
HIGH_VOLTAGE_EFFICIENCY = 0.92
HIGH_VOLTAGE_POWER_FACTOR = 0.8
TRANSFORMER_POWER_FACTOR = 0.9
LOW_VOLTAGE_ALLOWANCE = 1.05


class Assets(NamedTuple):
    """A figure for each thing that is built: its cost, or a yearly share of that."""

    building: float
    equipment: float
    mains: float


REPAIR_RATES = Assets(building=0.022, equipment=0.038, mains=0.01)  # (4.30)
DEPRECIATION_RATES = Assets(building=0.035, equipment=0.12, mains=0.04)  # (4.31)


@dataclass(frozen=True)
class Economy:
    yearly_m3: float
    yearly_kwh: float
    efficiency: float  # of pumps and motors together
    installed_kva: float
    capital: Assets
    energy: float  # C1; this and the rest are for a year
    repairs: float  # C2
    depreciation: float  # C3
    staff: float  # C4

    @property
    def other(self) -> float:
        return OTHER_COSTS_SHARE * (self.energy + self.repairs + self.depreciation + self.staff)

    @property
    def yearly_cost(self) -> float:
        """The running costs, (4.28)."""
        return self.energy + self.repairs + self.depreciation + self.staff + self.other

    @property
    def cost_per_m3(self) -> float | None:
        """The prime cost, (4.27)."""
        return self.yearly_cost / self.yearly_m3 if self.yearly_m3 else None

    @property
    def kwh_per_1000_tm(self) -> float | None:
        return KWH_A_THOUSAND_TONNE_METRES / self.efficiency if self.efficiency else None


def economy_of(
    norms: Norms,
    prices: PriceSettings,
    *,
    day: Sequence[tuple[DutyPoint, float]],
    motors_kw: Sequence[float],
    volumes_m3: tuple[float, float],
    mains_m: float,
) -> Economy:
    """`day` has each step with its hours; `motors_kw` all that are installed, the working first."""
    useful_kwh = DAYS_A_YEAR * sum(
        useful_power_kw(point.flow_m3h, point.head_m) * hours for point, hours in day
    )
    daily_shaft_kwh = sum(point.pumps * point.shaft_kw * hours for point, hours in day)
    yearly_kwh = DAYS_A_YEAR * daily_shaft_kwh / motor_efficiency(motors_kw[0])
    installed_kva = _installed_kva(motors_kw)
    capital = Assets(
        building=prices.index * _building_cost(norms, volumes_m3),
        equipment=prices.index * sum(motors_kw) * equipment_price(norms, motors_kw[0]),
        mains=prices.main * mains_m,
    )
    return Economy(
        yearly_m3=DAYS_A_YEAR * sum(point.flow_m3h * hours for point, hours in day),
        yearly_kwh=yearly_kwh,
        efficiency=useful_kwh / yearly_kwh if yearly_kwh else 0.0,
        installed_kva=installed_kva,
        capital=capital,
        energy=prices.capacity * installed_kva + prices.energy * yearly_kwh,  # (4.29)
        repairs=yearly_charge(REPAIR_RATES, capital),
        depreciation=yearly_charge(DEPRECIATION_RATES, capital),
        staff=prices.staff,
    )


def _installed_kva(motors_kw: Sequence[float]) -> float:
    """ΣN = ΣN1/(η·cos φ1) + 1.05·p·ΣN2/cos φ2, of high-voltage and low-voltage motors."""
    high_kw = sum(kw for kw in motors_kw if is_high_voltage(kw))
    low_kw = sum(motors_kw) - high_kw
    high_kva = high_kw / (HIGH_VOLTAGE_EFFICIENCY * HIGH_VOLTAGE_POWER_FACTOR)
    low_kva = LOW_VOLTAGE_ALLOWANCE * TRANSFORMER_RESERVE * low_kw / TRANSFORMER_POWER_FACTOR
    return high_kva + low_kva


def _building_cost(norms: Norms, volumes_m3: tuple[float, float]) -> float:
    prices = building_prices(norms, volumes_m3)
    return sum(volume_m3 * price for volume_m3, price in zip(volumes_m3, prices, strict=True))


def building_prices(norms: Norms, volumes_m3: tuple[float, float]) -> list[float]:
    """Of a cubic metre above and below ground, by table 4.11."""
    return [
        norms["building_prices"].interpolate("volume_m3", volume_m3, part)
        for volume_m3, part in zip(volumes_m3, ("above", "below"), strict=True)
    ]


def equipment_price(norms: Norms, motor_kw: float) -> float:
    """Of an installed kilowatt, by table 4.12."""
    return norms["equipment_prices"].interpolate("motor_kw", motor_kw, "price")


def yearly_charge(rates: Assets, capital: Assets) -> float:
    return (
        rates.building * capital.building
        + rates.equipment * capital.equipment
        + rates.mains * capital.mains
    )
