"""Checks a finished sewer against every rule, whether it was designed or typed in.

It shares no logic with the designer: from sizes and levels alone it works out the flow and the
limits again, by its own means, so that a fault in one cannot hide in the other.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydraulics.gravity.basis import GravityBasis
from hydraulics.gravity.channel import greatest_velocity_ms
from hydraulics.inputs.features import SewerPipe
from hydraulics.inputs.norms import Norms, Row
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Pipe, turn_deg
from hydraulics.site.topology.ground import GroundLine

_SLACK = 0.005  # under half of the last printed digit
_LEVEL_SLACK_M = 0.011
_NOTICEABLE_SLOWING_MS = 0.02
_SCOURING_MS = 1.5
_SHARPEST_TURN_DEG = 100  # 90° by the norm, with room for streets that are not quite square
_RISER_DROP_M = 0.5
_DEEPEST_M = {"clay": 7.0, "sand": 7.0, "wet": 5.0, "rock": 4.0}
_FULLEST_HALF_ANGLE = 2.647  # at which a round pipe carries most
_VISCOSITY_M2S = 1.31e-6
_GRAVITY_MS2 = 9.81


@dataclass(frozen=True)
class Built:
    """A gravity section as it would be set out on site."""

    pipe: Pipe[SewerPipe]
    ground: GroundLine
    flow_ls: float
    diameter_mm: int
    material: str
    slope: float
    start_m: float
    end_m: float
    is_lifted: bool


@dataclass(frozen=True)
class _Flowing:
    built: Built
    depth_m: float
    velocity_ms: float


def check_sewers(sections: Sequence[Built], basis: GravityBasis, report: Report) -> None:
    flowing = [_flowing(built, basis) for built in sections]
    arriving: dict[int, list[_Flowing]] = {}
    for one in flowing:
        arriving.setdefault(one.built.pipe.end, []).append(one)
    for one in flowing:
        _check_section(one, basis, report)
        inlets = arriving.get(one.built.pipe.start, [])
        for inlet in inlets:
            _check_joint(inlet, one, basis, report)
        main = max(inlets, key=lambda inlet: inlet.built.flow_ls, default=None)
        if main and basis.rules.rising_velocity:
            _check_velocity(main, one, basis, report)


def _check_velocity(main: _Flowing, outlet: _Flowing, basis: GravityBasis, report: Report) -> None:
    """Practical works, work 7. A drop or a station starts the flow anew."""
    above, below = main.built, outlet.built
    starts_anew = below.is_lifted or above.end_m - below.start_m > _RISER_DROP_M
    least_ms = min(main.velocity_ms, _SCOURING_MS)
    is_reckoned = above.flow_ls > basis.rules.unchecked_flow_ls
    if is_reckoned and not starts_anew and outlet.velocity_ms < least_ms - _NOTICEABLE_SLOWING_MS:
        values = {"value": outlet.velocity_ms, "limit": main.velocity_ms}
        report.warn("velocity_falls", below.pipe.feature.LAYER, below.pipe, **values)


def _flowing(built: Built, basis: GravityBasis) -> _Flowing:
    """Halves the wetted angle until the pipe carries its flow; too small a pipe runs full."""
    radius_m, flow_m3s = built.diameter_mm / 2000, built.flow_ls / 1000
    wall = _wall(built, basis.norms)

    def area_m2(half_angle: float) -> float:
        return radius_m**2 * (half_angle - math.sin(half_angle) * math.cos(half_angle))

    def carries(half_angle: float) -> bool:
        hydraulic_m = area_m2(half_angle) / (2 * half_angle * radius_m)
        speed_ms = flow_m3s / area_m2(half_angle)
        chezy = _chezy(hydraulic_m, speed_ms, wall, basis)
        return built.slope > 0 and chezy * math.sqrt(hydraulic_m * built.slope) >= speed_ms

    if flow_m3s <= 0:
        return _Flowing(built, 0.0, 0.0)
    low, high = 0.0, _FULLEST_HALF_ANGLE
    if not carries(high):
        low = high = math.pi
    while high - low > 1e-5:
        middle = (low + high) / 2
        low, high = (low, middle) if carries(middle) else (middle, high)
    return _Flowing(built, radius_m * (1 - math.cos(high)), flow_m3s / area_m2(high))


def _chezy(hydraulic_m: float, speed_ms: float, wall: Row, basis: GravityBasis) -> float:
    """C in v = C·√(R·i), by Manning, Pavlovsky, or Fedorov (Practical works, work 6)."""
    n, formula = basis.rules.roughness_n, basis.rules.formula
    if formula == "manning":
        return math.pow(hydraulic_m, 1 / 6) / n
    if formula == "pavlovsky":
        power = 2.5 * n**0.5 - 0.13 - 0.75 * hydraulic_m**0.5 * (n**0.5 - 0.1)
        return math.pow(hydraulic_m, power) / n
    viscous = wall["a2"] * _VISCOSITY_M2S / (4 * hydraulic_m * speed_ms)
    rough = wall["roughness_cm"] / (1368 * hydraulic_m)
    return -2 * math.sqrt(8 * _GRAVITY_MS2) * math.log10(min(rough + viscous, 0.5))


def _wall(built: Built, norms: Norms) -> Row:
    return next(row for row in norms["sewer_materials"].rows if row["material"] == built.material)


def _scouring_slope(built: Built, limits: Row, basis: GravityBasis) -> float:
    """At which the pipe, as full as it may be, has its least velocity."""
    half_angle, speed_ms = math.acos(1 - 2 * limits["max_filling"]), limits["min_velocity_ms"]
    hydraulic_m = built.diameter_mm / 4000 * (1 - math.sin(2 * half_angle) / (2 * half_angle))
    chezy = _chezy(hydraulic_m, speed_ms, _wall(built, basis.norms), basis)
    return float((speed_ms / chezy) ** 2 / hydraulic_m)


def _runs_full(basis: GravityBasis) -> bool:
    return all(row["max_filling"] >= 1 for row in basis.limits.rows)


def _capacity_ls(built: Built, basis: GravityBasis) -> float:
    """Q = ω·C·√(R·i) of the full pipe, where R = d/4."""
    hydraulic_m, speed_ms = built.diameter_mm / 4000, 1.0
    for _ in range(10 if built.slope > 0 else 0):
        chezy = _chezy(hydraulic_m, speed_ms, _wall(built, basis.norms), basis)
        speed_ms = chezy * math.sqrt(hydraulic_m * built.slope)
    return math.pi * built.diameter_mm**2 / 4000 * speed_ms if built.slope > 0 else 0.0


def _check_section(one: _Flowing, basis: GravityBasis, report: Report) -> None:
    built, rules = one.built, basis.rules
    pipe, diameter_m = built.pipe, built.diameter_mm / 1000
    rows = basis.limits.rows
    limits = [rows[0], *(row for row in rows if row["diameter_mm"] <= built.diameter_mm)][-1]
    shares = built.ground.distances_m / pipe.length_m
    depths_m = built.ground.levels_m - built.start_m + (built.start_m - built.end_m) * shares
    frost_m = basis.settings.town.frost_depth_m - (0.5 if diameter_m > 0.5 else 0.3)
    is_small = built.flow_ls <= rules.unchecked_flow_ls
    is_listed = limits["diameter_mm"] >= built.diameter_mm and limits["min_slope"] is not None
    least_slope = limits["min_slope"] if is_listed else 0.0
    if is_small and not is_listed:  # else its velocity decides
        least_slope = _scouring_slope(built, limits, basis)
    if is_small and rules.unchecked_slope:
        least_slope = max(least_slope, rules.unchecked_slope)
    at_least = (
        ("diameter_too_small", built.diameter_mm, rules.min_diameter_mm, 0),
        ("slope_too_flat", built.slope * 1000, least_slope * 1000, 0.005),
        ("sewage_too_slow", one.velocity_ms, 0 if is_small else limits["min_velocity_ms"], _SLACK),
        (
            "too_shallow",
            np.min(depths_m),
            max(frost_m, rules.min_cover_m + diameter_m),
            _LEVEL_SLACK_M,
        ),
    )
    deepest_m = rules.max_depth_m or _DEEPEST_M[basis.settings.town.soil]
    fastest_ms = greatest_velocity_ms(_wall(built, basis.norms), limits)
    capacity_ls = _capacity_ls(built, basis) if _runs_full(basis) else math.inf
    at_most = (
        ("too_full", one.depth_m / diameter_m, limits["max_filling"], _SLACK),
        ("sewage_too_fast", one.velocity_ms, fastest_ms, _SLACK),
        ("over_capacity", built.flow_ls, capacity_ls, _SLACK),
        ("too_deep", np.max(depths_m), deepest_m, _SLACK),
    )
    for sign, cases in ((-1, at_least), (1, at_most)):
        for code, value, limit, slack in cases:
            if sign * (value - limit) > slack:
                report.warn(code, pipe.feature.LAYER, pipe, value=float(value), limit=float(limit))
    fall_m, stated = built.start_m - built.end_m, pipe.feature.slope or built.slope
    if abs(stated * pipe.length_m - fall_m) > _LEVEL_SLACK_M:
        values = {"value": fall_m / pipe.length_m * 1000, "typed": stated * 1000}
        report.warn("slope_contradicts_levels", pipe.feature.LAYER, pipe, **values)


def _check_joint(inlet: _Flowing, outlet: _Flowing, basis: GravityBasis, report: Report) -> None:
    above, below = inlet.built, outlet.built

    def warn(code: str, **values: object) -> None:
        report.warn(code, below.pipe.feature.LAYER, below.pipe, other=above.pipe.name, **values)

    if below.diameter_mm < above.diameter_mm:
        warn("diameter_shrinks")
    if below.is_lifted:
        return
    rise_m = below.start_m - above.end_m
    backwater_m = rise_m + outlet.depth_m - inlet.depth_m
    if _runs_full(basis):
        backwater_m = rise_m + (below.diameter_mm - above.diameter_mm) / 1000
    if rise_m > _SLACK:
        warn("outlet_above_inlet", value=rise_m)
    elif basis.rules.joints == "crown" and backwater_m > _LEVEL_SLACK_M:
        warn("backwater", value=backwater_m)
    arriving_deg = above.pipe.bearing_from(above.pipe.end) + 180
    angle_deg = abs(turn_deg(arriving_deg, below.pipe.bearing_from(below.pipe.start)))
    if angle_deg > _SHARPEST_TURN_DEG and -rise_m <= _RISER_DROP_M:
        warn("sharp_turn", value=180 - angle_deg)
