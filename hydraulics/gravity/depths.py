"""How shallow and how deep a sewer may lie."""

from __future__ import annotations

from hydraulics.inputs.settings import Settings

_YARD_DIAMETER_MM = 150
_YARD_SLOPE = 0.008
_LARGE_PIPE_MM = 500


def greatest_depth_m(settings: Settings) -> float:
    by_soil_m = {"clay": 7.0, "sand": 7.0, "wet": 5.0, "rock": 4.0}[settings.town.soil]
    return settings.sewer.max_depth_m or by_soil_m


def least_depth_m(diameter_mm: int, settings: Settings) -> float:
    """To the invert: safe from frost, which warm sewage eases, and from traffic."""
    warmth_m = 0.3 if diameter_mm <= _LARGE_PIPE_MM else 0.5
    return max(
        settings.town.frost_depth_m - warmth_m, settings.sewer.min_cover_m + diameter_mm / 1000
    )


def connection_depth_m(diameter_mm: int, settings: Settings) -> float:
    """Deep enough for a block's own sewer, laid under level ground, to join crown to crown."""
    yard_m = least_depth_m(_YARD_DIAMETER_MM, settings) + _YARD_SLOPE * settings.sewer.yard_length_m
    step_m = (diameter_mm - _YARD_DIAMETER_MM) / 1000
    return max(yard_m + step_m, least_depth_m(diameter_mm, settings))
