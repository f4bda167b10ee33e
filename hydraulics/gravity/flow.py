"""What one section carries."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Flow:
    """Mean flows that enter at a section's upper end, and the design flow that they give."""

    area_ha: float
    wayside_ls: float
    transit_ls: float
    lateral_ls: float
    concentrated_ls: float
    peaking: float
    unpeaked_ls: float  # design flows from here and above, added after peaking
    typed_ls: float | None = None

    @property
    def mean_ls(self) -> float:
        return self.wayside_ls + self.transit_ls + self.lateral_ls + self.concentrated_ls

    @property
    def design_ls(self) -> float:
        worked_ls = self.peaking * self.mean_ls + self.unpeaked_ls
        return worked_ls if self.typed_ls is None else self.typed_ls
