"""The formulas of the method of limiting intensities (SN RK 4.01-03-2013, 5.4)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from hydraulics.inputs.norms import Norms
from hydraulics.inputs.settings import StormSettings
from hydraulics.problems import Place, Report

GUTTER_FACTOR, PIPE_FACTOR = 0.021, 0.017  # minutes for each second of l/v (5.4.6)
STEEP_N = 0.65  # from here up, roofs and asphalt take the table's second column

_SHORT_RAIN_MIN, _SHORT_RAIN_FACTORS = (5, 7, 10), (0.8, 0.9, 1.0)
_LARGE_AREA_HA = 500.0
_HILLY_SLOPES, _HILLY_FACTORS = (0.01, 0.03), (1.10, 1.15)


@dataclass(frozen=True)
class Rain:
    q20: float
    n: float
    period_years: float
    a: float


def rain_parameter(q20: float, n: float, period_years: float, rains: float, gamma: float) -> float:
    """A = q₂₀·20ⁿ·(1 + lg P / lg m_r)^γ (5.4.2)."""
    return q20 * math.pow(20, n) * math.pow(1 + math.log10(period_years) / math.log10(rains), gamma)


def missing_of_rain(settings: StormSettings) -> list[str]:
    """A rain that comes once a year does not depend on m_r or γ."""
    needed = ("q20", "n") if settings.period_years == 1 else ("q20", "n", "rains_per_year", "gamma")
    return [name for name in needed if getattr(settings, name) is None]


def rain_of(settings: StormSettings) -> Rain | None:
    q20, n, years = settings.q20, settings.n, settings.period_years
    if q20 is None or n is None or missing_of_rain(settings):
        return None
    a = rain_parameter(q20, n, years, settings.rains_per_year or 10, settings.gamma or 1)
    return Rain(q20, n, years, a)


def check_rain(settings: StormSettings, report: Report) -> None:
    for name in missing_of_rain(settings):
        report.error(f"no_rain_{name}", "settings", Place(f"storm.{name}"))


def time_to_inlet_min(settings: StormSettings) -> float:
    """t_con + t_can (5.4.5)."""
    return settings.surface_min + GUTTER_FACTOR * settings.gutter_m / settings.gutter_ms


def time_in_pipe_min(length_m: float, velocity_ms: float) -> float:
    return PIPE_FACTOR * length_m / velocity_ms


def sealed_factor(rain: Rain, norms: Norms) -> float:
    """z of roofs and asphalt (5.4.7)."""
    column = "z_steep" if rain.n >= STEEP_N else "z"
    return norms["storm_sealed"].interpolate("a", rain.a, column)


def runoff_ls(rain: Rain, z_mid: float, area_ha: float, duration_min: float, norms: Norms) -> float:
    """q_r = z_mid·A^1.2·F / t_r^(1.2n − 0.1) (5.4.1), less for a short rain or a wide catchment."""
    plain_ls = z_mid * math.pow(rain.a, 1.2) * area_ha / math.pow(duration_min, 1.2 * rain.n - 0.1)
    return plain_ls * runoff_factor(area_ha, duration_min, norms)


def runoff_factor(area_ha: float, duration_min: float, norms: Norms) -> float:
    factor = float(np.interp(duration_min, _SHORT_RAIN_MIN, _SHORT_RAIN_FACTORS))
    if area_ha >= _LARGE_AREA_HA:  # no rain is as heavy all over it
        factor *= norms["storm_areas"].interpolate("area_ha", area_ha, "factor")
    return factor


def beta_for(rain: Rain, ground_slope: float, norms: Norms) -> float:
    """β allows for the pipes' empty volume, of which steep ground leaves less (5.4.1)."""
    if ground_slope > _HILLY_SLOPES[1]:
        return 1.0
    beta = norms["storm_beta"].interpolate("n", rain.n, "beta")
    if ground_slope >= _HILLY_SLOPES[0]:
        beta *= float(np.interp(ground_slope, _HILLY_SLOPES, _HILLY_FACTORS))
    return round(min(beta, 1.0), 3)
