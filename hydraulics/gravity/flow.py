"""What the sections carry, and where it comes from."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.gravity.plots import Plot
from hydraulics.inputs.features import Consumer


@dataclass(frozen=True)
class Flow:
    """Mean flows that enter at a section's upper end, and the design flow that they give."""

    area_ha: float
    wayside_ls: float
    transit_ls: float
    lateral_ls: float
    concentrated_ls: float
    peaking: float
    unpeaked_ls: float  # added after peaking: typed inflows, and a plant's shift beyond K
    day_mean_ls: float  # of all that arrives in a day, peaked or not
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
