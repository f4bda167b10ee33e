"""The advised zoning as rows of `water_pipes`, for the plugin and the command line to write."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hydraulics.design import Design
from hydraulics.problems import ERROR
from hydraulics.water.devices import BOOSTER, CLOSED, REDUCER
from hydraulics.water.rezoning import Piece, Rezoning, rezone
from hydraulics.water.zoning import excess_heads_m
from styles.wording import Wording
from vodotrasa.project.schema import Record
from vodotrasa.refusal import RefusalError


@dataclass(frozen=True)
class ProposedZones:
    rezoning: Rezoning
    records: list[Record]  # in place of the old lines

    @property
    def old_fids(self) -> list[int]:
        return list(self.rezoning.pieces)

    def outcome(self, say: Wording) -> str:
        rezoning, zoning = self.rezoning, self.rezoning.zoning
        done = say(
            "zoning.applied",
            zones=zoning.zones,
            boosters=len(zoning.pipes_with(BOOSTER)),
            reducers=len(zoning.pipes_with(REDUCER)),
            closed=len(zoning.pipes_with(CLOSED)),
        )
        key = "zoning.still_over" if rezoning.nodes_over else "zoning.within"
        return f"{done} {say(key, count=rezoning.nodes_over, excess=rezoning.excess_m)}"


def heads_pass_the_limit(design: Design) -> bool:
    limit_m = design.town.settings.water.max_free_head_m
    return bool(design.water and excess_heads_m(design.water, limit_m).any())


def propose_zones(design: Design, traced: Sequence[Record]) -> ProposedZones:
    if design.water is None:
        errors = [problem for problem in design.problems if problem.severity == ERROR]
        raise RefusalError("nothing_to_zone", errors)
    rezoning = rezone(design.town, design.water)
    if rezoning is None:
        raise RefusalError("zoning_no_help")
    return ProposedZones(rezoning, records_in_place(traced, rezoning.pieces))


def records_in_place(
    traced: Sequence[Record], pieces: Mapping[int, Sequence[Piece]]
) -> list[Record]:
    """A row for each piece, with what it keeps of the line that it replaces."""
    return [
        Record(0, piece.line, {**_filled(record), **piece.changes})
        for record in traced
        for piece in pieces.get(record.fid, ())
    ]


def _filled(record: Record) -> dict[str, object]:
    """An empty number is read as NaN. The key belongs to the old row."""
    return {
        name: value
        for name, value in record.values.items()
        if name != "fid" and not (isinstance(value, float) and math.isnan(value))
    }
