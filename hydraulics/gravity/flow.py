"""What the sections carry, and where it comes from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from hydraulics.gravity.grade import Grade
from hydraulics.gravity.plots import Plot
from hydraulics.inputs.features import Consumer


@dataclass(frozen=True)
class Flow:
    """Mean flows that enter at a section's upper end, and the design flow that they give."""

    area_ha: float
    wayside_ls: float = 0.0
    transit_ls: float = 0.0
    lateral_ls: float = 0.0
    concentrated_ls: float = 0.0
    peaking: float = 1.0
    unpeaked_ls: float = 0.0  # added after peaking: typed inflows, and a plant's shift beyond K
    day_mean_ls: float = 0.0  # of all that arrives in a day, peaked or not
    typed_ls: float | None = None

    @property
    def mean_ls(self) -> float:
        return self.wayside_ls + self.transit_ls + self.lateral_ls + self.concentrated_ls

    @property
    def design_ls(self) -> float:
        worked_ls = self.peaking * self.mean_ls + self.unpeaked_ls
        return worked_ls if self.typed_ls is None else self.typed_ls


@dataclass(frozen=True)
class Connection:
    consumer: Consumer
    section: int  # it is reckoned to enter at the upper end
    peak_ls: float  # of its own sewage, without that of its residents


@dataclass(frozen=True)
class Drainage:
    flows: tuple[Flow, ...]
    plots: tuple[Plot, ...]
    connections: tuple[Connection, ...]

    def flows_through(self, grades: Sequence[Grade]) -> tuple[Flow, ...]:
        """In these very pipes. Sewage is the same in any, but a storm's peak is not."""
        return self.flows
