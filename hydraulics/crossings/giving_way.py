"""How a water main gives way to a sewer that does not pass well beneath it.

By Practical works, work 5, a sewer passes 0.4 m under a main, or else the main is cased. Where
the two would touch, the main also dips under the sewer: a pressure pipe needs no fall.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.crossings.obstacles import CASING_OVER_PIPE_MM, Obstacle
from hydraulics.gravity.costs import Costs
from hydraulics.site.town import Basis

DIP_SLOPE = 0.25
CASED_GAP_M = 0.2  # between the pipes: half of it is the casing's
SLACK_M = 0.011

_CASED_IN_CLAY_M, _CASED_IN_PERVIOUS_M = 3.0, 10.0  # on each side of the sewer
_STEEL_OVER_SEWER_PIPE = 2.0  # in the price of a metre


@dataclass(frozen=True)
class Dip:
    """Where a main lies level, in its casing, beneath a sewer."""

    along_m: float
    length_m: float
    underside_m: float


def casing_length_m(basis: Basis) -> float:
    return 2 * (_CASED_IN_CLAY_M if basis.settings.town.soil == "clay" else _CASED_IN_PERVIOUS_M)


def room_under_m(main: Obstacle, inverts_m: Floats | float, sewer_mm: int) -> Floats:
    return np.asarray(main.underside_m - sewer_mm / 1000 - inverts_m)


def dip_depths_m(main: Obstacle, inverts_m: Floats | float, sewer_mm: int) -> Floats:
    """How far the main must go down for a sewer at these levels: 0 where they do not touch."""
    is_clear_below = room_under_m(main, inverts_m, sewer_mm) >= CASED_GAP_M - SLACK_M
    needed_m = main.top_m + CASED_GAP_M - np.asarray(inverts_m)
    return np.where(is_clear_below | (needed_m <= SLACK_M), 0.0, needed_m)


def yielding_costs(
    basis: Basis, main: Obstacle, ground_m: float, inverts_m: Floats, sewer_mm: int
) -> Floats:
    """Of the casing and the dip, at the sewers' prices. A dip's four bends count as a manhole."""
    costs, length_m = Costs(basis.norms), casing_length_m(basis)
    casing_m = main.top_m - main.underside_m + CASING_OVER_PIPE_MM / 1000
    depth_m, dips_m = ground_m - main.underside_m, dip_depths_m(main, inverts_m, sewer_mm)
    usual, deeper = (costs.of("pipe", casing_m, depth_m + more_m) for more_m in (0.0, dips_m))
    casing = _STEEL_OVER_SEWER_PIPE * usual * length_m
    dip = (deeper - usual) * (length_m + dips_m / DIP_SLOPE) + costs.of(
        "manhole", casing_m, depth_m
    )
    is_well_below = room_under_m(main, inverts_m, sewer_mm) >= main.clearance_m - SLACK_M
    return np.where(is_well_below, 0.0, casing + np.where(dips_m > 0, dip, 0.0))
