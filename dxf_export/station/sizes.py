"""Letters a station's pipes with their sizes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

import shapely

from dxf_export.kit.labels import Label, Labeller
from hydraulics.inputs.features import XY
from hydraulics.station.pipework import OUTER_PER_DN, Piece
from hydraulics.station.solids import XYZ, X, Y, Z

_LEAST_PIPE_MM = 1  # on paper; a shorter one is seen end on
_GAPS_MM = 1.0, 2.2, 3.5


def letter_pipes(
    labeller: Labeller, pieces: Iterable[Piece], at: Callable[[XYZ], XY], scale: float = math.inf
) -> None:
    """The longest pipe of each size and direction. Without a scale, pipes are single lines."""
    longest: dict[tuple[int, int], Piece] = {}
    for piece in sorted(pieces, key=lambda piece: -piece.length):
        if piece.kind == "pipe" and math.dist(at(piece.start), at(piece.end)) > _LEAST_PIPE_MM:
            axis = max((X, Y, Z), key=lambda axis: abs(piece.end[axis] - piece.start[axis]))
            longest.setdefault((piece.dn, axis), piece)
    for (dn, _), piece in longest.items():
        label, line = Label([f"Ø{dn}"]), shapely.LineString([at(piece.start), at(piece.end)])
        half_mm = dn * OUTER_PER_DN / 2 / scale
        if not labeller.along(label, line, [half_mm + gap for gap in _GAPS_MM]):
            labeller.on_leader(label, line.centroid.coords[0], -45)
