"""What a pump adds to the head at each flow. Points are joined as EPANET joins them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from hydraulics.arrays import Floats

M3H_PER_LS = 3.6

_TRICKLE_LS = 0.01
_LS_M_PER_KW = 102.017
_GREATEST_POWER_HEAD_M = 3000.0


class Curve(Protocol):
    def heads_m(self, flows_ls: ArrayLike) -> Floats:
        """Defined for any flow, and falling through a backward one."""


@dataclass(frozen=True)
class PowerLaw:
    """H = H₀ − s·Qⁿ."""

    shut_off_m: float
    factor: float
    power: float = 2.0

    def heads_m(self, flows_ls: ArrayLike) -> Floats:
        """Straight below a trickle, where a power under 1 would throw Newton's method off."""
        working_ls = np.maximum(flows_ls, _TRICKLE_LS) if self.power < 1 else np.abs(flows_ls)
        return np.asarray(
            self.shut_off_m - self.factor * working_ls ** (self.power - 1) * np.asarray(flows_ls)
        )


@dataclass(frozen=True)
class Polyline:
    """Straight between points, and carried on past the ends."""

    flows_ls: tuple[float, ...]
    points_m: tuple[float, ...]

    def heads_m(self, flows_ls: ArrayLike) -> Floats:
        flows, qs, hs = np.asarray(flows_ls), self.flows_ls, self.points_m
        first_slope = min((hs[1] - hs[0]) / (qs[1] - qs[0]), 0)
        last_slope = (hs[-1] - hs[-2]) / (qs[-1] - qs[-2])
        before, after = np.minimum(flows - qs[0], 0), np.maximum(flows - qs[-1], 0)
        return np.asarray(np.interp(flows, qs, hs) + first_slope * before + last_slope * after)


@dataclass(frozen=True)
class ConstantPower:
    """H = 102·N/Q, carried on straight below the flow that gives an absurd head."""

    power_kw: float  # given to the water

    def heads_m(self, flows_ls: ArrayLike) -> Floats:
        least_ls = self.power_kw * _LS_M_PER_KW / _GREATEST_POWER_HEAD_M
        flows = np.asarray(flows_ls) / least_ls
        ratios = np.where(flows > 1, 1 / np.maximum(flows, 1), 2 - flows)
        return np.asarray(_GREATEST_POWER_HEAD_M * ratios)


@dataclass(frozen=True)
class Battery:
    """Equal pumps side by side, with their pipework's loss."""

    curve: Curve
    count: int = 1
    resistance: float = 0.0  # m for the square of L/s

    def heads_m(self, flows_ls: ArrayLike) -> Floats:
        flows = np.asarray(flows_ls)
        lift_m = self.curve.heads_m(flows / self.count)
        return np.asarray(lift_m - self.resistance * flows * np.abs(flows))


@dataclass(frozen=True)
class Scaled:
    """By the laws of similarity, or for pumps in series."""

    curve: Curve
    flow_ratio: float
    head_ratio: float

    def heads_m(self, flows_ls: ArrayLike) -> Floats:
        return self.head_ratio * self.curve.heads_m(np.divide(flows_ls, self.flow_ratio))


def curve_through(points_m3h: Sequence[tuple[float, float]]) -> Curve:
    """One point, or three from zero flow, give a power law; any others a polyline."""
    flows_ls = tuple(flow / M3H_PER_LS for flow, _ in points_m3h)
    heads_m = tuple(head for _, head in points_m3h)
    if len(heads_m) == 1:
        # A parabola that shuts off at 4/3 of the head and runs out at twice the flow.
        return PowerLaw(heads_m[0] * 4 / 3, heads_m[0] / 3 / flows_ls[0] ** 2)
    if len(heads_m) == 3 and flows_ls[0] == 0 and heads_m[0] > heads_m[1]:
        drops_m = heads_m[0] - heads_m[1], heads_m[0] - heads_m[2]
        power = math.log(drops_m[1] / drops_m[0]) / math.log(flows_ls[2] / flows_ls[1])
        return PowerLaw(heads_m[0], drops_m[0] / flows_ls[1] ** power, power)
    return Polyline(flows_ls, heads_m)
