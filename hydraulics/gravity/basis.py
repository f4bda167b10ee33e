"""The settings and norms that one gravity network keeps to."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial

from hydraulics.gravity.channel import Channel, channel_of
from hydraulics.inputs.network import GravityNetwork
from hydraulics.inputs.norms import Table
from hydraulics.inputs.settings import GravitySettings
from hydraulics.site.town import Basis


@dataclass(frozen=True)
class GravityBasis(Basis):
    network: GravityNetwork

    @property
    def rules(self) -> GravitySettings:
        return self.network.settings_in(self.settings)

    @property
    def limits(self) -> Table:
        return self.norms[self.network.limits_table]

    def channel(self, diameter_mm: int, material: str | None) -> Channel:
        return self._channels(diameter_mm, material)

    @cached_property
    def _channels(self) -> Callable[[int, str | None], Channel]:
        return cache(partial(channel_of, settings=self.rules, norms=self.norms, table=self.limits))
