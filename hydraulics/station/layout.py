"""Sizes a station's pipes and fixes its levels, then has the house of its kind laid out."""

from __future__ import annotations

import math
from collections.abc import Sequence

from hydraulics.pressure.laying import burial_depth_m
from hydraulics.site.town import Basis
from hydraulics.station.brief import PRESSURE_MAINS, SEWAGE, UNDER_INLET_M, Brief
from hydraulics.station.building import GROUND_Z, Building, zero_level_m
from hydraulics.station.flow import MINUTES_AN_HOUR
from hydraulics.station.operation import lone_flow_m3h
from hydraulics.station.pipework import pipe_dn
from hydraulics.station.power import Power
from hydraulics.station.pumps import Pump
from hydraulics.station.screens import Inflow
from hydraulics.station.selection import PumpGroup
from hydraulics.station.sewage_house import sewage_house
from hydraulics.station.submersible_house import submersible_house
from hydraulics.station.suction import ASSUMED_SUCTION_LOSS_M, Suction, atmosphere_m
from hydraulics.station.units import UnitType
from hydraulics.station.water_house import LevelLimits, water_house
from hydraulics.water.regimes import FIRE

WET_WELL_MINUTES = 5  # of one pump's flow; (4.24) with five starts an hour gives only three

_THIRD_CATEGORY_SUCTION_SHARE = 0.7  # (4.4)
_UNDER_WATER = 200  # the top of a flooded pump


def lay_out(
    basis: Basis, brief: Brief, groups: Sequence[PumpGroup], installed: Sequence[int], power: Power
) -> Building:
    """`installed` has each group's count of units."""
    unit_types = []
    for number, (group, units) in enumerate(zip(groups, installed, strict=True)):
        unit_types += [_unit_type(basis, brief, group, number)] * units
    flow_m3h = max(duty.flow_m3h for name, duty in brief.duties.items() if name != FIRE)
    each_main_m3h = flow_m3h / pressure_mains(brief, len(unit_types))  # (4.5)
    least_dn = max(unit_type.pressure_dn for unit_type in unit_types)
    pressure_dn = pipe_dn(basis.norms, each_main_m3h, "pressure", least_dn)
    mains_z = GROUND_Z - 1000 * burial_depth_m(basis, pressure_dn) + pressure_dn / 2
    if brief.kind == SEWAGE and brief.mains:
        inflow = _inflow(brief, flow_m3h, groups[0].pump)
        if groups[0].pump.is_submersible:
            return submersible_house(
                basis.norms,
                unit_types,
                header_dn=pressure_dn,
                mains=brief.mains,
                inflow=inflow,
                exit_z=mains_z,
            )
        return sewage_house(
            basis.norms,
            unit_types,
            header_dn=pressure_dn,
            mains=brief.mains,
            inflow=inflow,
            power=power,
            exit_z=mains_z,
        )
    return water_house(
        basis.norms,
        unit_types,
        suction_dn=_suction_main_dn(basis, flow_m3h, unit_types),
        pressure_dn=pressure_dn,
        power=power,
        highest=_level_limits(basis, brief, groups, mains_z),
        lowest_water_z=_z(brief, brief.lowest_level_m),
    )


def pressure_mains(brief: Brief, units: int) -> int:
    """How many leave the building."""
    if brief.kind == SEWAGE and brief.mains:
        return min(units, brief.mains.lines)
    return min(units, PRESSURE_MAINS)


def wet_well_m3(brief: Brief, pump: Pump) -> float:
    """The least that it must hold, section 4.11."""
    return lone_flow_m3h(pump, brief.duties[brief.main]) * WET_WELL_MINUTES / MINUTES_AN_HOUR


def _z(brief: Brief, level_m: float) -> float:
    return 1000 * (level_m - zero_level_m(brief.ground_m))


def _unit_type(basis: Basis, brief: Brief, group: PumpGroup, number: int) -> UnitType:
    """Its own lines are sized for a fire only if it runs at no other time."""
    regimes = [name for name in group.running if name != FIRE] or [FIRE]
    each_m3h = max(brief.duties[name].flow_m3h / group.running[name] for name in regimes)
    return UnitType(
        group.pump,
        group=number,
        suction_dn=pipe_dn(basis.norms, each_m3h, "suction", group.pump.inlet_dn),
        pressure_dn=pipe_dn(basis.norms, each_m3h, "pressure", group.pump.outlet_dn),
    )


def _inflow(brief: Brief, flow_m3h: float, pump: Pump) -> Inflow:
    invert_z = round(_z(brief, brief.duties[brief.main].level_m) + 1000 * UNDER_INLET_M)
    return Inflow(flow_m3h, brief.inlet_mm, invert_z, volume_m3=wet_well_m3(brief, pump))


def _suction_main_dn(basis: Basis, flow_m3h: float, unit_types: Sequence[UnitType]) -> int:
    """Either of the two alone must feed the station, (4.3) and (4.4)."""
    if basis.settings.station.category == 3:
        flow_m3h *= _THIRD_CATEGORY_SUCTION_SHARE
    least_dn = max(unit_type.suction_dn for unit_type in unit_types)
    return pipe_dn(basis.norms, flow_m3h, "suction", least_dn)


def _level_limits(
    basis: Basis, brief: Brief, groups: Sequence[PumpGroup], mains_z: float
) -> LevelLimits:
    """Section 4.7."""
    npsh_m = max(group.pump.npsh_m for group in groups)
    suction = Suction(atmosphere_m(brief.ground_m), npsh_m, ASSUMED_SUCTION_LOSS_M)
    flooded_z = _z(brief, brief.duties[brief.main].level_m) - _UNDER_WATER
    return LevelLimits(
        mains_z=mains_z,
        casing_top_z=flooded_z if basis.settings.station.flooded else math.inf,
        shaft_z=_z(brief, brief.lowest_level_m) + 1000 * suction.allowed_m,  # (4.19)
    )
