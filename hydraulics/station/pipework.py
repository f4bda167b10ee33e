"""Pipework, laid part by part: as solids to draw, and as pieces that the water passes through."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from hydraulics.detailing.parts import size_mm
from hydraulics.inputs.norms import Norms
from hydraulics.pressure.headloss import catalogue
from hydraulics.station.flow import velocity_ms
from hydraulics.station.solids import XYZ, Solid, Z, added, ball, moved, round_solid, turned

FLANGE = 30  # its thickness
OUTER_PER_DN = 1.08  # a pipe's outer diameter
TEE_PER_DN = 0.3  # a branch is drawn from this far off its header's axis
BELL_MOUTH_PER_DN = 1.4  # 1.3 to 1.5, section 4.13
BELL_LENGTH_PER_DN = 0.7

_INSERT_LENGTH = 250
_POWERED_FROM_DN = 450  # valves over DN400 have a drive, section 4.8
_LEAST_METER_LENGTH = 400
_METER_LENGTH_PER_DN = 1.5

# How the bodies of fittings are drawn.
_SLEEVE_PER_DN = 1.25
_VALVE_BODY_PER_DN = 1.3


def pipe_dn(norms: Norms, flow_m3h: float, side: str, least_dn: int) -> int:
    """The smallest steel pipe that keeps section 4.3's velocity on the suction or pressure side."""
    sizes = [size.diameter_mm for size in catalogue(norms, "steel")]
    for dn in sizes:
        allowed_ms = norms["station_velocities"].covering("dn", dn)[f"{side}_ms"]
        if dn >= least_dn and velocity_ms(flow_m3h, dn) <= allowed_ms:
            return dn
    return sizes[-1]


@dataclass(frozen=True)
class Piece:
    """An elbow or a tee has no length. Suction lines are laid against the flow."""

    kind: str
    start: XYZ
    end: XYZ
    dn: int
    end_dn: int
    item: str = ""

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    def shifted(self, by: XYZ) -> Piece:
        return Piece(
            self.kind, added(self.start, by), added(self.end, by), self.dn, self.end_dn, self.item
        )

    def turned(self) -> Piece:
        return replace(self, start=turned(self.start), end=turned(self.end))


@dataclass
class PipeRun:
    """Parts laid end to end. It has reached `at`, heading along `axis` by `sign`."""

    norms: Norms
    at: XYZ
    axis: int
    sign: int
    dn: int
    solids: list[Solid] = field(default_factory=list)
    pieces: list[Piece] = field(default_factory=list)

    def pipe(self, length: float) -> None:
        if length > 1e-6:
            start = self.at
            self._add("pipe", length, self.dn * OUTER_PER_DN)
            self._passed("pipe", start)

    def pipe_to(self, coordinate: float) -> None:
        self.pipe(self.sign * (coordinate - self.at[self.axis]))

    def tee(self, header_dn: int, is_arriving: bool) -> None:
        """The stretch between a header's axis and its wall."""
        start, self.at = self.at, moved(self.at, self.axis, self.sign * header_dn * TEE_PER_DN)
        self._passed("pipe", start)
        joint = self.at if is_arriving else start
        self.pieces.append(Piece("tee", joint, joint, self.dn, self.dn))

    def turn(self, axis: int, sign: int) -> None:
        self.solids.append(ball("elbow", self.at, self.dn * OUTER_PER_DN))
        self._passed("elbow", self.at)
        self.axis, self.sign = axis, sign

    def reducer(self, dn: int, is_eccentric: bool = False) -> None:
        """An eccentric one widens downward, so that no air gathers in it."""
        if dn == self.dn:
            return
        start, start_dn = self.at, self.dn
        wide_dn, narrow_dn = max(dn, start_dn), min(dn, start_dn)
        item = f"{'eccentric' if is_eccentric else 'reducer'} {wide_dn} {narrow_dn}"
        self._flange()
        if is_eccentric:
            self.at = moved(self.at, Z, (start_dn - dn) * OUTER_PER_DN / 2)
        length = size_mm(self.norms, wide_dn, "reducer_mm")
        self._add("pipe", length, start_dn * OUTER_PER_DN, dn * OUTER_PER_DN, item)
        self.solids[-1] = replace(self.solids[-1], is_flat_topped=is_eccentric)
        self.dn = dn
        kind = "expander" if dn > start_dn and not is_eccentric else "reducer"
        self.pieces.append(Piece(kind, start, self.at, start_dn, dn, item))

    def bell(self) -> None:
        start, mouth, item = self.at, round(BELL_MOUTH_PER_DN * self.dn), f"bell {self.dn}"
        self._add("pipe", BELL_LENGTH_PER_DN * self.dn, self.dn * OUTER_PER_DN, mouth, item)
        self.pieces.append(Piece("entry", start, self.at, self.dn, mouth, item))

    def open_end(self) -> None:
        """An entry beyond the drawing, which counts only in the losses."""
        self._passed("entry", self.at)

    def insert(self) -> None:
        """A dismantling joint."""
        self._flanged("insert", "pipe", _INSERT_LENGTH, _SLEEVE_PER_DN)

    def meter(self) -> None:
        self._flanged("meter", "valve", meter_length(self.dn) - 2 * FLANGE, _SLEEVE_PER_DN)

    def check_valve(self) -> None:
        length = size_mm(self.norms, self.dn, "check_valve_mm")
        middle = moved(self.at, self.axis, self.sign * (length / 2 + FLANGE))
        self._flanged("check_valve", "valve", length, _VALVE_BODY_PER_DN)
        cover = round_solid("valve", middle, Z, length=self.dn * 0.95, diameter=self.dn * 1.1)
        self.solids.append(cover)

    def gate_valve(self) -> None:
        length = size_mm(self.norms, self.dn, "valve_mm")
        start, middle = self.at, moved(self.at, self.axis, self.sign * (length / 2 + FLANGE))
        wide, waist = self.dn * _VALVE_BODY_PER_DN, self.dn * 0.25
        item = f"{'powered_valve' if self.dn >= _POWERED_FROM_DN else 'gate_valve'} {self.dn}"
        self._flange()
        self._add("valve", length / 2, wide, waist, item)
        self._add("valve", length / 2, waist, wide)
        self._flange()
        self._passed("gate_valve", start, item)
        self._add_valve_top(middle, length)

    def _add_valve_top(self, middle: XYZ, body_length: float) -> None:
        height = size_mm(self.norms, self.dn, "valve_height_mm")
        stem = round_solid("valve", middle, Z, length=height, diameter=50)
        bonnet_foot = moved(middle, Z, self.dn * 0.75)
        bonnet = round_solid(
            "valve", bonnet_foot, Z, length=height * 0.3, diameter=body_length * 0.55
        )
        across = handwheel(self.dn)
        wheel = round_solid("handwheel", moved(middle, Z, height), Z, length=40, diameter=across)
        self.solids += [stem, bonnet, wheel]

    def blank(self) -> None:
        start = self.at
        self._flange()
        self._passed("blank", start)

    def _passed(self, kind: str, start: XYZ, item: str = "") -> None:
        self.pieces.append(Piece(kind, start, self.at, self.dn, self.dn, item))

    def _flanged(self, kind: str, role: str, length: float, body_per_dn: float) -> None:
        start, item = self.at, f"{kind} {self.dn}"
        self._flange()
        self._add(role, length, self.dn * body_per_dn, item=item)
        self._flange()
        self._passed(kind, start, item)

    def _flange(self) -> None:
        self._add("pipe", FLANGE, size_mm(self.norms, self.dn, "flange_mm"))

    def _add(
        self, role: str, length: float, diameter: float, end: float | None = None, item: str = ""
    ) -> None:
        step = self.sign * length
        self.solids.append(round_solid(role, self.at, self.axis, step, diameter, end, item))
        self.at = moved(self.at, self.axis, step)


def handwheel(dn: int) -> float:
    """Its diameter."""
    return min(max(200, dn * 1.1), 640)


def meter_length(dn: int) -> float:
    return max(_LEAST_METER_LENGTH, _METER_LENGTH_PER_DN * dn) + 2 * FLANGE
