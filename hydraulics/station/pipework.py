"""Pipework, laid part by part: as solids to draw, and as pieces that the water passes through."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from hydraulics.detailing.parts import size_mm
from hydraulics.inputs.norms import Norms
from hydraulics.pressure.headloss import catalogue
from hydraulics.station.solids import XYZ, Solid, Z, added, ball, moved, round_solid

FLANGE = 30
OUTSIDE = 1.08  # of the nominal size

_INSERT_LENGTH = 250
_POWERED_FROM_DN = 450


def pipe_dn(norms: Norms, flow_m3h: float, side: str, least_dn: int) -> int:
    """The smallest steel pipe that keeps the velocity allowed on the suction or pressure side."""
    sizes = [size.diameter_mm for size in catalogue(norms, "steel")]
    for dn in sizes:
        speed_ms = flow_m3h / 3600 / (math.pi * (dn / 1000) ** 2 / 4)
        if (
            dn >= least_dn
            and speed_ms <= norms["station_velocities"].covering("dn", dn)[f"{side}_ms"]
        ):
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


@dataclass
class Line:
    """A pen that lays parts end to end."""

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
            self._add("pipe", length, self.dn * OUTSIDE)
            self._passed("pipe", start)

    def pipe_to(self, coordinate: float) -> None:
        self.pipe(self.sign * (coordinate - self.at[self.axis]))

    def tee(self, header_dn: int, is_arriving: bool) -> None:
        """The stretch between a header's axis and its wall."""
        start, self.at = self.at, moved(self.at, self.axis, self.sign * header_dn * 0.3)
        self._passed("pipe", start)
        joint = self.at if is_arriving else start
        self.pieces.append(Piece("tee", joint, joint, self.dn, self.dn))

    def turn(self, axis: int, sign: int) -> None:
        self.solids.append(ball("elbow", self.at, self.dn * OUTSIDE))
        self._passed("elbow", self.at)
        self.axis, self.sign = axis, sign

    def reducer(self, dn: int, is_eccentric: bool = False) -> None:
        """An eccentric one widens downward, so that no air gathers in it."""
        if dn != self.dn:
            start, own_dn, length = (
                self.at,
                self.dn,
                size_mm(self.norms, max(dn, self.dn), "reducer_mm"),
            )
            item = (
                f"{'eccentric' if is_eccentric else 'reducer'} {max(dn, own_dn)} {min(dn, own_dn)}"
            )
            self._flange()
            self.at = moved(self.at, Z, is_eccentric * (own_dn - dn) * OUTSIDE / 2)
            self._add("pipe", length, own_dn * OUTSIDE, dn * OUTSIDE, item)
            self.solids[-1] = replace(self.solids[-1], is_flat_topped=is_eccentric)
            self.dn = dn
            kind = "expander" if dn > own_dn and not is_eccentric else "reducer"
            self.pieces.append(Piece(kind, start, self.at, own_dn, dn, item))

    def bell(self) -> None:
        start, mouth = self.at, round(1.4 * self.dn)
        self._add("pipe", 0.7 * self.dn, self.dn * OUTSIDE, mouth, f"bell {self.dn}")
        self.pieces.append(Piece("entry", start, self.at, self.dn, mouth, f"bell {self.dn}"))

    def insert(self) -> None:
        self._flanged("insert", "pipe", _INSERT_LENGTH, 1.25)

    def meter(self) -> None:
        self._flanged("meter", "valve", meter_length(self.dn) - 2 * FLANGE, 1.25)

    def check_valve(self) -> None:
        length = size_mm(self.norms, self.dn, "check_valve_mm")
        middle = moved(self.at, self.axis, self.sign * (length / 2 + FLANGE))
        self._flanged("check_valve", "valve", length, 1.3)
        self.solids.append(round_solid("valve", middle, Z, self.dn * 0.95, self.dn * 1.1))

    def gate_valve(self) -> None:
        length = size_mm(self.norms, self.dn, "valve_mm")
        height = size_mm(self.norms, self.dn, "valve_height_mm")
        start, middle = self.at, moved(self.at, self.axis, self.sign * (length / 2 + FLANGE))
        wide, waist = self.dn * 1.3, self.dn * 0.25
        item = f"{'powered_valve' if self.dn >= _POWERED_FROM_DN else 'gate_valve'} {self.dn}"
        self._flange()
        self._add("valve", length / 2, wide, waist, item)
        self._add("valve", length / 2, waist, wide)
        self._flange()
        self._passed("gate_valve", start, item)
        wheel = min(max(200, self.dn * 1.1), 640)
        self.solids += [
            round_solid("valve", middle, Z, height, 50),
            round_solid("valve", moved(middle, Z, self.dn * 0.75), Z, height * 0.3, length * 0.55),
            round_solid("handwheel", moved(middle, Z, height), Z, 40, wheel),
        ]

    def blank(self) -> None:
        start = self.at
        self._flange()
        self._passed("blank", start)

    def _passed(self, kind: str, start: XYZ, item: str = "") -> None:
        self.pieces.append(Piece(kind, start, self.at, self.dn, self.dn, item))

    def _flanged(self, kind: str, role: str, length: float, swell: float) -> None:
        start, item = self.at, f"{kind} {self.dn}"
        self._flange()
        self._add(role, length, self.dn * swell, item=item)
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


def meter_length(dn: int) -> float:
    return max(400, 1.5 * dn) + 2 * FLANGE
