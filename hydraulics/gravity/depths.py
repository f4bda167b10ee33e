"""How shallow and how deep a sewer may lie (Practical works, work 7)."""

from __future__ import annotations

from hydraulics.gravity.basis import GravityBasis

YARD_DIAMETER_MM = 150  # a block's own sewer
YARD_SLOPE = 0.008

_GREATEST_DEPTHS_M = {"clay": 7.0, "sand": 7.0, "wet": 5.0, "rock": 4.0}  # in an open trench
_LARGE_PIPE_MM = 500
_ABOVE_FROST_M, _LARGE_ABOVE_FROST_M = 0.3, 0.5  # warm sewage lets the invert lie so much higher


def greatest_depth_m(basis: GravityBasis) -> float:
    return basis.rules.max_depth_m or _GREATEST_DEPTHS_M[basis.settings.town.soil]


def least_depth_m(diameter_mm: int, basis: GravityBasis) -> float:
    """To the invert: safe from frost (formula 7.1) and from traffic (7.2)."""
    above_frost_m = _ABOVE_FROST_M if diameter_mm <= _LARGE_PIPE_MM else _LARGE_ABOVE_FROST_M
    return max(
        basis.settings.town.frost_depth_m - above_frost_m,
        basis.rules.min_cover_m + diameter_mm / 1000,
    )


def connection_depth_m(diameter_mm: int, basis: GravityBasis) -> float:
    """Deep enough for a block's own sewer, under level ground, to join crown to crown (7.3)."""
    yard_m = least_depth_m(YARD_DIAMETER_MM, basis) + YARD_SLOPE * basis.rules.yard_length_m
    step_m = (diameter_mm - YARD_DIAMETER_MM) / 1000
    return max(yard_m + step_m, least_depth_m(diameter_mm, basis))
