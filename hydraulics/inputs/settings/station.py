"""Settings of the pump stations, and of their prices."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.inputs.declared import declared


@dataclass(frozen=True)
class StationSettings:
    reservoir_depth_m: float = declared(
        0.5, "Floor of the clear-water reservoir below ground", "m", (-5, 6), usual=(-4, 4.5)
    )
    fire_layer_m: float | None = declared(
        None, "Overrides the fire reserve's depth in it", "m", (0, 5), usual=(0, 3)
    )
    losses_m: float | None = declared(
        None, "Overrides the head lost in the station's pipework", "m", (0, 15), usual=(0, 8)
    )
    category: int | None = declared(
        None, "Of reliability; if empty, 1 for water and 2 for sewage", limits=(1, 3)
    )
    standby_pumps: int | None = declared(
        None, "Overrides the category's standby pumps", limits=(0, 4)
    )
    flooded: bool = declared(True, "Water pumps stand under the reservoir's design level")


@dataclass(frozen=True)
class PriceSettings:
    energy: float = declared(
        8.0, "Of a kilowatt-hour; every default price is only an example", limits=(0, 1e6)
    )
    capacity: float = declared(500.0, "Of an installed kVA for a year", limits=(0, 1e9))
    staff: float = declared(1_200_000.0, "A station's wages for a year", limits=(0, 1e12))
    main: float = declared(4000.0, "Of a metre of one main, laid", limits=(0, 1e9))
    index: float = declared(
        150.0, "Multiplies the tables of building and equipment prices", limits=(0, 1e6)
    )
    currency: str = declared("UAH", "Names the money of every price; it converts nothing")
    payback_years: float = declared(
        8.0, "Variants are compared by building cost over this, plus yearly cost", limits=(1, 100)
    )
