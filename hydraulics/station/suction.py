"""How high a pump may stand over its water, and how it is primed: the guide's 4.7 and 4.14."""

from __future__ import annotations

import math
from dataclasses import dataclass

from hydraulics.station.hall import FlowPath
from hydraulics.station.pumps import Pump

VAPOUR_HEAD_M = 0.24  # at 20 °C, table 4.6
ASSUMED_SUCTION_LOSS_M = 1.0  # before the pipes are laid; the guide allows 0.75 to 1 in (4.20)

_SEA_LEVEL_ATMOSPHERE_M = 10.33
_ATMOSPHERE_SCALE_HEIGHT_M = 8200

_PRIMING_ATMOSPHERE_M = 10
_PRIMING_RESERVE = 1.1
_PRIMING_MINUTES = 2  # as for fire pumps
_MOST_PRIMED_LIFT_M = 8
_CASING_AIR_SHARE = 0.1  # of a cube as wide as the unit; an estimate


@dataclass(frozen=True)
class Suction:
    atmosphere_m: float
    npsh_m: float
    loss_m: float
    lift_m: float = 0.0  # of the shaft over the lowest water

    @property
    def allowed_m(self) -> float:
        """H_s of (4.20) and (4.21), written with the pump's NPSH in place of its allowed vacuum."""
        return self.atmosphere_m - VAPOUR_HEAD_M - self.npsh_m - self.loss_m


def atmosphere_m(ground_m: float) -> float:
    """The barometric formula, in place of table 4.5, which ends at 600 m."""
    return round(_SEA_LEVEL_ATMOSPHERE_M * math.exp(-ground_m / _ATMOSPHERE_SCALE_HEIGHT_M), 2)


def vacuum_pump_flow_m3_min(path: FlowPath, pump: Pump, lift_m: float) -> float:
    """Q = (W_pipes + W_pump)·H_a·K / (T·(H_a − H_lift)), section 4.14."""
    own_pressure_line = [passage for passage in path.pressure if not passage.is_shared]
    pieces = [passage.piece for passage in (*path.suction, *own_pressure_line)]
    pipes_m3 = sum(math.pi * piece.dn**2 / 4 * piece.length for piece in pieces) / 1e9
    air_m3 = pipes_m3 + _CASING_AIR_SHARE * pump.width_m**3
    left_m = _PRIMING_ATMOSPHERE_M - min(max(lift_m, 0), _MOST_PRIMED_LIFT_M)
    return air_m3 * _PRIMING_ATMOSPHERE_M * _PRIMING_RESERVE / (_PRIMING_MINUTES * left_m)
