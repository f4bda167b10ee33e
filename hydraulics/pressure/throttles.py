"""Valves whose loss follows from their own flow alone, so that the solver needs no states."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hydraulics.arrays import Floats

_LIMITER_SLOPE = 1e5  # m per L/s over the limit: 100 m of head push 0.001 L/s more through it
_TRICKLE_LS = 1e-3


class Throttle(Protocol):
    @property
    def jump_ls(self) -> float:
        """The flow at which its loss jumps, within a trickle; or NaN."""

    def losses(self, flows_ls: Floats) -> tuple[Floats, Floats]:
        """What it adds to its line's loss, in m, and the derivatives by flow."""


@dataclass(frozen=True)
class FlowLimit:
    """Open both ways up to the limit, at which it takes whatever head is left over."""

    limit_ls: float
    jump_ls = math.nan

    def losses(self, flows_ls: Floats) -> tuple[Floats, Floats]:
        slopes = np.where(flows_ls > self.limit_ls, _LIMITER_SLOPE, 0.0)
        return slopes * (flows_ls - self.limit_ls), slopes


@dataclass(frozen=True)
class SetLoss:
    """Tops the line's minor loss up to `loss_m`, from start to end whichever way the water runs.

    As in EPANET, it stands open where the minor loss is the greater.
    """

    loss_m: float
    minor_resistance: float  # m for the square of L/s

    @property
    def jump_ls(self) -> float:
        """The backward flow that opens it."""
        if not self.minor_resistance:
            return math.nan
        return -math.sqrt(self.loss_m / self.minor_resistance)

    def losses(self, flows_ls: Floats) -> tuple[Floats, Floats]:
        lacking_m = np.maximum(self.loss_m - self.minor_resistance * flows_ls * np.abs(flows_ls), 0)
        slopes = np.where(lacking_m > 0, -2 * self.minor_resistance * np.abs(flows_ls), 0.0)
        if not self.minor_resistance:
            return lacking_m, slopes
        shut_share = np.clip((flows_ls - self.jump_ls) / _TRICKLE_LS + 0.5, 0, 1)
        is_in_jump = (shut_share > 0) & (shut_share < 1)
        slopes = np.where(is_in_jump, lacking_m / _TRICKLE_LS, slopes * shut_share)
        return lacking_m * shut_share, slopes


@dataclass(frozen=True)
class LossCurve:
    """Straight between points and past the ends, and the same both ways.

    A loss at no flow is the head that opens the valve; it is reached within a trickle.
    """

    flows_ls: tuple[float, ...]
    losses_m: tuple[float, ...]
    jump_ls = 0.0

    def losses(self, flows_ls: Floats) -> tuple[Floats, Floats]:
        points_ls, points_m = np.array(self.flows_ls), np.array(self.losses_m)
        working_ls = np.maximum(np.abs(flows_ls), _TRICKLE_LS)
        piece = np.searchsorted(points_ls[1:-1], working_ls)
        slopes = (np.diff(points_m) / np.diff(points_ls))[piece]
        lost_m = points_m[piece] + slopes * (working_ls - points_ls[piece])
        per_flow = np.maximum(lost_m, 0.0) / working_ls
        is_on_curve = (np.abs(flows_ls) > _TRICKLE_LS) & (lost_m > 0)
        return per_flow * flows_ls, np.where(is_on_curve, slopes, per_flow)
