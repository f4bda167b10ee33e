"""How one section is built."""

from __future__ import annotations

from dataclasses import dataclass, replace

from hydraulics.gravity.channel import Channel
from hydraulics.gravity.pressure import FullPipe
from hydraulics.pressure.laying import Lay

GRAVITY = "gravity"


@dataclass(frozen=True)
class Grade:
    channel: Channel
    slope: float
    filling: float
    velocity_ms: float
    invert_start_m: float
    invert_end_m: float
    is_lifted: bool = False  # a station stands at its start
    kind: str = GRAVITY
    full: FullPipe | None = None  # for a pressure main or a siphon
    lay: Lay | None = None  # likewise

    @property
    def lines(self) -> int:
        return self.full.lines if self.full else 1

    def carrying(self, flow_ls: float) -> Grade:
        """The same pipe with another flow. One that runs full is left as it was sized."""
        if self.full:
            return self
        filling, velocity_ms = self.channel.flow_state(flow_ls, self.slope)
        return replace(self, filling=filling, velocity_ms=velocity_ms)

    def invert_at(self, along_m: float) -> float:
        if self.lay:
            return self.lay.level_at(along_m)
        return round(self.invert_start_m - round(self.slope * along_m + 1e-9, 2), 6)
