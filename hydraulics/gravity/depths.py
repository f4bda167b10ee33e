"""How shallow and how deep a sewer may lie (Practical works, work 7)."""

from __future__ import annotations

from hydraulics.gravity.basis import GravityBasis

MOST_YARD_RISE_M = 1.5  # a street is not dug deeper than this for a block that lies below it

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


def connection_depth_m(diameter_mm: int, basis: GravityBasis, yard_fall_m: float = 0.0) -> float:
    """H = h + i·l − (z_start − z_end) + Δd (7.3), for a block's own sewer to join crown to crown.

    However steeply the yard falls, its sewer still needs its cover h at the street.
    """
    branch = basis.network.branch
    gained_m = branch.slope * basis.rules.yard_length_m - max(yard_fall_m, -MOST_YARD_RISE_M)
    yard_m = least_depth_m(branch.diameter_mm, basis) + max(gained_m, 0.0)
    step_m = (diameter_mm - branch.diameter_mm) / 1000
    return max(yard_m + step_m, least_depth_m(diameter_mm, basis))
