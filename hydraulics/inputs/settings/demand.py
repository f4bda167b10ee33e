"""Settings of the demand."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.inputs.declared import declared
from hydraulics.inputs.features import (
    USUAL_ALPHA,
    USUAL_DAY_FACTOR,
    USUAL_NORM_L_DAY,
    USUAL_SHOWER_L,
    USUAL_STOREYS,
    USUAL_WATERING_L_DAY,
)
from hydraulics.inputs.notation import HOUR_LIST


@dataclass(frozen=True)
class DemandSettings:
    norm_l_day: float = declared(
        200.0, "Mean demand of a resident", "L/day", (10, 1000), usual=USUAL_NORM_L_DAY
    )
    storeys: int = declared(
        3, "Storeys where no district or node gives them", limits=(1, 40), usual=USUAL_STOREYS
    )
    day_factor: float = declared(
        1.2, "Peak day over mean day", limits=(1, 2), usual=USUAL_DAY_FACTOR
    )
    least_day_factor: float = declared(0.8, "Least day over mean day", limits=(0.3, 1))
    alpha: float = declared(1.3, "α in the hourly factor K = α·β", limits=(1, 2), usual=USUAL_ALPHA)
    least_alpha: float = declared(0.5, "α in the least hour's factor K = α·β", limits=(0.1, 1))
    unaccounted_share: float = declared(
        0.1, "Added to the residents' demand", limits=(0, 0.5), usual=(0, 0.3)
    )
    watering_l_day: float = declared(
        50.0, "Watering for each resident", "L/day", (0, 200), usual=USUAL_WATERING_L_DAY
    )
    green_l_m2: float = declared(
        3.0, "Watering of a square metre of greenery", "L", (0, 20), usual=(0, 10)
    )
    paved_l_m2: float = declared(
        0.4, "The same for streets and squares", "L", (0, 5), usual=(0, 1.5)
    )
    watering_hours: str = declared("", "If empty, the eight quietest", notation=HOUR_LIST)
    design_hour: int | None = declared(
        None, "Start of the hour to design for; if empty, the greatest", limits=(0, 23)
    )
    first_shift_hour: int = declared(8, "When the first shift starts", limits=(0, 23))
    cold_shop_l: float = declared(
        25.0, "A worker's demand in a shift", "L", (0, 200), usual=(10, 60)
    )
    hot_shop_l: float = declared(45.0, "The same in a hot shop", "L", (0, 200), usual=(20, 100))
    site_worker_l: float = declared(
        20.0, "The same on a building site", "L", (0, 200), usual=(10, 60)
    )
    shower_l: float = declared(
        25.0,
        "A worker's shower: 375 L over the workers to a shower head",
        "L",
        (0, 500),
        usual=USUAL_SHOWER_L,
    )
    indoor_fire_ls: float = declared(0.0, "Added to the first fire", "L/s", (0, 50), usual=(0, 20))
