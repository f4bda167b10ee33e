"""EPANET's valves as values for a water pipe."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydraulics.inputs.notation import read_losses
from hydraulics.water.devices import BREAKER, CLOSED, FLOW_LIMITER, LOSS_VALVE, REDUCER, SUSTAINER
from vodotrasa.importing.epanet.inp import Inp, Line
from vodotrasa.importing.networks import Values

_SET_BY_PRESSURE = {"PRV": REDUCER, "PSV": SUSTAINER, "PBV": BREAKER}
_KINDS = *_SET_BY_PRESSURE, "FCV", "TCV", "GPV", "PCV"
_WIDE_OPEN = 100.0  # per cent


@dataclass
class Valve:
    kind: str
    bore_mm: float
    setting: float  # in the file's units; a status or a control may change it
    minor_loss: float
    curve: Sequence[tuple[float, float]]  # a GPV's losses, or a PCV's capacity by its opening

    @property
    def has_sound_curve(self) -> bool:
        try:
            read_losses(curve_text(self.curve))
        except ValueError:
            return False
        return True

    def values(self, inp: Inp, is_held_open: bool) -> Values:
        if self.kind == "GPV":  # it follows its curve even when open, and has no other loss
            is_sound = self.has_sound_curve
            return {"device": LOSS_VALVE, "loss_curve": curve_text(self.curve)} if is_sound else {}
        own = {"minor_loss": self.minor_loss}
        if is_held_open:
            return own
        if self.kind == "TCV":
            return {"minor_loss": self.setting}
        if self.kind == "PCV":
            share = self._capacity_share()
            return {"minor_loss": self.minor_loss / share**2} if share > 0 else {"device": CLOSED}
        if self.kind == "FCV":
            return {**own, "device": FLOW_LIMITER, "setting_ls": self.setting * inp.flow_ls}
        device = _SET_BY_PRESSURE[self.kind]
        return {**own, "device": device, "setting_m": self.setting * inp.pressure_m}

    def _capacity_share(self) -> float:
        """Of a valve that is set by its opening."""
        points = {0.0: 0.0, _WIDE_OPEN: _WIDE_OPEN, **dict(self.curve)}
        openings, capacities = zip(*sorted(points.items()), strict=True)
        return min(float(np.interp(self.setting, openings, capacities)) / _WIDE_OPEN, 1.0)


def read_valve(inp: Inp, line: Line) -> Valve:
    """ID, two nodes, diameter, type, setting or a GPV's curve, minor loss, a PCV's curve."""
    kind = line.word(4)[:3]
    if kind not in _KINDS:
        raise ValueError(kind)
    bore_mm, minor_loss = line.number(3) * inp.diameter_mm, line.number(6, 0.0)
    if kind == "GPV":
        return Valve(kind, bore_mm, 0.0, minor_loss, inp.curve_m3h(line[5]))
    curve = inp.curves[line[7]] if kind == "PCV" and line.word(7) else []
    return Valve(kind, bore_mm, line.number(5, 0.0), minor_loss, curve)


def curve_text(points: Sequence[tuple[float, float]]) -> str:
    return "; ".join(f"{flow:.9g}:{head:.9g}" for flow, head in points)
