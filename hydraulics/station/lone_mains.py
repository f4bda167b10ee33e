"""The mains of a station that is designed alone: the guide's sections 4.3 and 4.4."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from hydraulics.inputs.features import LoneStation
from hydraulics.inputs.norms import Norms
from hydraulics.pressure.curves import M3H_PER_LS, curve_through
from hydraulics.pressure.headloss import Finish, PipeSize, Resistance, catalogue
from hydraulics.station.flow import SECONDS_AN_HOUR, velocity_ms

PRESSURE_MAINS = 2  # at least two leave a station, section 4.3

_LOCAL_SHARE = 0.1  # h = 1.1·i·l, (4.14)
_ECONOMIC_MS = 1.5
_SLOWEST_MS = 0.7
_MOST_LOSS_M = 25  # design practice, not a norm
_LEAST_LENGTH_M = 1e-6


@dataclass(frozen=True, eq=False)
class LoneMains:
    """Equal steel pipes side by side. A flow that is given is that of them all."""

    norms: Norms
    size: PipeSize
    length_m: float
    finish: Finish
    local_share: float  # of the friction loss

    def each_m3s(self, flow_m3h: float) -> float:
        """(4.5)."""
        return flow_m3h / self.finish.lines / SECONDS_AN_HOUR

    def velocity_ms(self, flow_m3h: float) -> float:
        return velocity_ms(flow_m3h / self.finish.lines, self.size.bore_mm)

    def loss_m(self, flow_m3h: float) -> float:
        return self._loss_m(flow_m3h, self.length_m, self.local_share, self.finish)

    def gradient(self, flow_m3h: float) -> float:
        """By Shevelev's law."""
        return self._loss_m(flow_m3h, 1.0, 0.0, Finish(self.finish.lines))

    def resistance_s2m5(self, flow_m3h: float) -> float:
        """S = h/q² of one main."""
        return self.loss_m(flow_m3h) / self.each_m3s(flow_m3h) ** 2

    def _loss_m(self, flow_m3h: float, length_m: float, share: float, finish: Finish) -> float:
        lengths_m = np.array([max(length_m, _LEAST_LENGTH_M)])
        resistance = Resistance([self.size], lengths_m, self.norms, share, [finish])
        losses_m, _ = resistance(np.array([flow_m3h / M3H_PER_LS]))
        return float(losses_m[0])


def lone_mains(norms: Norms, typed: LoneStation, flow_m3h: float) -> LoneMains:
    """As typed, or the smallest steel pipes that keep the economic velocity.

    A long, narrow main that would lose too much is widened, as far as it stays self-cleansing.
    """
    sizes = catalogue(norms, "steel")
    if dn := typed.diameter_mm:
        as_bore = PipeSize("steel", dn, dn, dn)
        listed = next((size for size in sizes if size.diameter_mm == dn), as_bore)
        # An assignment that gives λ means its diameter for the bore.
        return _of_size(norms, typed, as_bore if typed.friction_factor else listed)
    choices = [_of_size(norms, typed, size) for size in sizes]
    for mains, wider in pairwise(choices):
        if mains.velocity_ms(flow_m3h) > _ECONOMIC_MS:
            continue
        may_widen = typed.resistance_s2m5 is None and wider.velocity_ms(flow_m3h) >= _SLOWEST_MS
        if not may_widen or mains.loss_m(flow_m3h) <= _MOST_LOSS_M:
            return mains
    return choices[-1]


def _of_size(norms: Norms, typed: LoneStation, size: PipeSize) -> LoneMains:
    """A typed S is taken to include the local losses, unless they are typed too."""
    finish = Finish(
        lines=typed.lines or PRESSURE_MAINS,
        minor_loss=typed.minor_loss or 0.0,
        friction_factor=typed.friction_factor,
        resistance_s2m5=typed.resistance_s2m5,
    )
    are_counted = typed.minor_loss is not None or typed.resistance_s2m5 is not None
    local_share = 0.0 if are_counted else _LOCAL_SHARE
    return LoneMains(norms, size, typed.main_length_m or 0.0, finish, local_share)


@dataclass(frozen=True)
class TypedPumps:
    """A station's equal pumps by their typed curve, side by side and in series."""

    points: tuple[tuple[float, float], ...]  # of one: m³/h and m
    count: int
    series: int

    @property
    def most_m3h(self) -> float:
        return self.count * self.points[-1][0]

    def head_m(self, flow_m3h: float) -> float:
        each_ls = flow_m3h / self.count / M3H_PER_LS
        return self.series * float(curve_through(self.points).heads_m(each_ls))

    def flow_m3h(self, mains: LoneMains, fixed_m: float) -> float:
        """Where their curve meets that of the mains (the practical works, work 4), or ends."""

        def spare_m(flow_m3h: float) -> float:
            return self.head_m(flow_m3h) - fixed_m - mains.loss_m(flow_m3h)

        if spare_m(self.most_m3h) >= 0:
            return self.most_m3h
        if spare_m(0) <= 0:
            return 0.0
        # Rounded down, so that the pumps are sure to give it.
        return math.floor(float(brentq(spare_m, 0, self.most_m3h)) * 1000) / 1000
