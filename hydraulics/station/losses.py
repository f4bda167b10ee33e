"""The head lost in a station's own pipework, by its worst-placed pump: the guide's 4.15.1."""

from __future__ import annotations

import math
from collections.abc import Container, Iterable
from dataclasses import dataclass

from hydraulics.inputs.norms import Norms
from hydraulics.station.flow import GRAVITY_MS2, velocity_ms
from hydraulics.station.hall import FlowPath, Passage
from hydraulics.station.pipework import Piece

_SHEVELEV_FACTOR = 0.021
_SHEVELEV_EXPONENT = 0.3


@dataclass(frozen=True)
class Loss:
    """A line of table 4.7."""

    side: str  # suction or pressure
    kind: str
    dn: int
    count: int
    length_m: float  # of straight pipe
    factor: float  # ξ of them all, or λ·l/d
    flow_m3h: float

    @property
    def velocity_ms(self) -> float:
        return velocity_ms(self.flow_m3h, self.dn)

    @property
    def head_m(self) -> float:
        """h = ξ·v²/2g."""
        return self.factor * self.velocity_ms**2 / (2 * GRAVITY_MS2)


def friction_factor(bore_m: float) -> float:
    """Shevelev's λ = 0.021/d^0.3, of used steel pipe in fully rough flow."""
    return _SHEVELEV_FACTOR / math.pow(bore_m, _SHEVELEV_EXPONENT)


def losses_along(norms: Norms, path: FlowPath, *, pump_m3h: float, main_m3h: float) -> list[Loss]:
    """With the flows of one pump and of one main. Like pieces make one loss."""
    factors = {row["kind"]: row["factor"] for row in norms["local_losses"].rows}
    losses = []
    for side, passages in (("suction", path.suction), ("pressure", path.pressure)):
        for (kind, dn, is_shared), pieces in _alike(passages, factors).items():
            length_m, bore_m = sum(piece.length for piece in pieces) / 1000, dn / 1000
            if kind in factors:
                factor = len(pieces) * factors[kind]
            else:
                factor = friction_factor(bore_m) * length_m / bore_m
            losses.append(
                Loss(
                    side=side,
                    kind=kind,
                    dn=dn,
                    count=len(pieces),
                    length_m=length_m if kind == "pipe" else 0.0,
                    factor=factor,
                    flow_m3h=main_m3h if is_shared else pump_m3h,
                )
            )
    return losses


def _alike(
    passages: Iterable[Passage], local_kinds: Container[str]
) -> dict[tuple[str, int, bool], list[Piece]]:
    """By kind, narrower end and whether shared. A piece with no ξ counts as straight pipe."""
    alike: dict[tuple[str, int, bool], list[Piece]] = {}
    for piece, is_shared in passages:
        kind = piece.kind if piece.kind in local_kinds else "pipe"
        alike.setdefault((kind, min(piece.dn, piece.end_dn), is_shared), []).append(piece)
    return alike
