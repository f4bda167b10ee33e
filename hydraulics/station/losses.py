"""The head lost in a station's own pipework, along the way of its worst-placed pump."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from hydraulics.inputs.norms import Norms
from hydraulics.station.hall import Path
from hydraulics.station.pipework import Piece


@dataclass(frozen=True)
class Loss:
    side: str  # suction or pressure
    kind: str
    dn: int
    count: int
    length_m: float  # of straight pipe
    factor: float  # ξ of them all, or λ·l/d
    flow_m3h: float

    @property
    def velocity_ms(self) -> float:
        return self.flow_m3h / 3600 / (math.pi * (self.dn / 1000) ** 2 / 4)

    @property
    def head_m(self) -> float:
        return self.factor * self.velocity_ms**2 / (2 * 9.81)


def losses_along(norms: Norms, path: Path, flow_m3h: float, pumps: int, mains: int) -> list[Loss]:
    """Like pieces share a row. The mains share the flow, as far as the pumps that run allow."""
    factors = {row["kind"]: row["factor"] for row in norms["local_losses"].rows}
    flows_m3h = flow_m3h / pumps, flow_m3h / mains
    return [
        *_rows("suction", path.suction, flows_m3h, factors),
        *_rows("pressure", path.pressure, flows_m3h, factors),
    ]


def _rows(
    side: str,
    pieces: Iterable[tuple[Piece, bool]],
    flows_m3h: tuple[float, float],
    factors: dict[str, float],
) -> list[Loss]:
    alike: dict[tuple[str, int, bool], list[Piece]] = {}
    for piece, is_shared in pieces:
        kind = piece.kind if piece.kind in factors else "pipe"
        alike.setdefault((kind, min(piece.dn, piece.end_dn), is_shared), []).append(piece)
    rows = []
    for (kind, dn, is_shared), group in alike.items():
        length_m, bore_m = sum(piece.length for piece in group) / 1000, dn / 1000
        # λ of used steel, by Shevelev.
        factor = (
            len(group) * factors[kind]
            if kind in factors
            else 0.021 / bore_m**0.3 * length_m / bore_m
        )
        rows.append(
            Loss(
                side,
                kind,
                dn,
                len(group),
                length_m * (kind == "pipe"),
                factor,
                flows_m3h[is_shared],
            )
        )
    return rows
