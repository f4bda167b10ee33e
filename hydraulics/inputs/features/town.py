"""The layers of the town: its people, its ground and what is already built."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.inputs.declared import declared
from hydraulics.inputs.features.base import (
    LEVEL_LIMITS_M,
    USUAL_ALPHA,
    USUAL_DAY_FACTOR,
    USUAL_FIRE_LS,
    USUAL_NORM_L_DAY,
    USUAL_SHOWER_L,
    USUAL_STOREYS,
    USUAL_WATERING_L_DAY,
    Feature,
)
from hydraulics.inputs.notation import BY_SHIFT, HOUR_LIST, STAFF_BY_SHIFT, read_shifts

USES = (
    "bath", "laundry", "canteen", "school", "office", "hospital", "hostel", "nursery",
    "dairy_cows", "beef_cattle", "young_cattle", "calves", "horses", "sheep", "sows", "pigs",
    "hens", "waterfowl", "concrete_mixing", "soil_compaction", "lorries",
)  # fmt: skip


SURFACES = "sealed", "setts", "cobbles", "stone", "gravel", "soil"  # what is left is lawn


@dataclass(frozen=True)
class SurfacedFeature(Feature):
    """An area whose surfaces may be typed, for the storm sewers."""

    sealed_share: float | None = declared(
        None, "Part under roofs and asphalt; what no share covers is lawn", limits=(0, 1)
    )
    setts_share: float | None = declared(None, "Part under setts or bound macadam", limits=(0, 1))
    cobbles_share: float | None = declared(None, "Part under cobbles", limits=(0, 1))
    stone_share: float | None = declared(None, "Part under loose crushed stone", limits=(0, 1))
    gravel_share: float | None = declared(None, "Part under gravel paths", limits=(0, 1))
    soil_share: float | None = declared(None, "Part that is graded soil", limits=(0, 1))

    @property
    def typed_surfaces(self) -> dict[str, float]:
        shares = {surface: getattr(self, f"{surface}_share") for surface in SURFACES}
        return {surface: share for surface, share in shares.items() if share is not None}


@dataclass(frozen=True)
class _PeopledFeature(Feature):
    population: float | None = declared(None, "Residents", limits=(0, 5_000_000))
    density_per_ha: float | None = declared(
        None,
        "Residents on a hectare of blocks, where population is empty",
        "1/ha",
        (0, 2000),
        usual=(5, 600),
    )
    storeys: int | None = declared(
        None, "Overrides `demand.storeys`", limits=(1, 40), usual=USUAL_STOREYS
    )
    norm_l_day: float | None = declared(
        None, "Overrides `demand.norm_l_day`", "L/day", (10, 1000), usual=USUAL_NORM_L_DAY
    )
    day_factor: float | None = declared(
        None, "Overrides `demand.day_factor`", limits=(1, 2), usual=USUAL_DAY_FACTOR
    )
    least_day_factor: float | None = declared(
        None, "Overrides `demand.least_day_factor`", limits=(0.3, 1)
    )
    alpha: float | None = declared(
        None, "Overrides `demand.alpha`", limits=(1, 2), usual=USUAL_ALPHA
    )
    least_alpha: float | None = declared(None, "Overrides `demand.least_alpha`", limits=(0.1, 1))
    hour_factor: float | None = declared(
        None, "Picks the typical hourly pattern, in place of α·β", limits=(1, 2.5)
    )
    watering_l_day: float | None = declared(
        None, "Overrides `demand.watering_l_day`", "L/day", (0, 200), usual=USUAL_WATERING_L_DAY
    )
    green_ha: float | None = declared(
        None, "Watered greenery; with an area given, watering is not by head", "ha", (0, 100_000)
    )
    paved_ha: float | None = declared(None, "Watered streets and squares", "ha", (0, 100_000))
    waterings: int | None = declared(
        None, "Times a day that those areas are watered; 1 if empty", limits=(1, 6)
    )
    watering_hours: str | None = declared(
        None, "Overrides `demand.watering_hours`", notation=HOUR_LIST
    )


@dataclass(frozen=True)
class District(SurfacedFeature, _PeopledFeature):
    """Parts of the town with one kind of housing."""

    LAYER = "districts"
    SHAPE = "polygon"


@dataclass(frozen=True)
class Block(SurfacedFeature):
    """Housing blocks; derived from the streets where this layer is empty."""

    LAYER = "blocks"
    SHAPE = "polygon"


@dataclass(frozen=True)
class Consumer(Feature):
    """Point consumers; each draws at the nearest node."""

    LAYER = "consumers"
    SHAPE = "point"

    kind: str | None = declared(
        None,
        "Empty: by its use; else a plant if it has workers or shifts, else a public building",
        choices=("plant", "public", "farm", "site"),
    )
    population: float | None = declared(
        None,
        "Residents, in addition to those of the districts",
        limits=(0, 5_000_000),
        usual=(0, 100_000),
    )
    daily_m3: float | None = declared(
        None, "Process water or a building's whole demand, in place of units by a norm",
        "m³/day", (0, 1_000_000), usual=(0, 30_000),
    )  # fmt: skip
    use: str | None = declared(None, "Gives the norm and the hourly pattern", choices=USES)
    units: float | None = declared(
        None, "Visitors, kg of linen, dishes, beds, animals or output in a day", limits=(0, 1e8)
    )
    norm_l: float | None = declared(None, "Demand of a unit; overrides its use's", "L", (0.01, 1e7))
    shifts: int | None = declared(None, "8-hour shifts; 1 if empty", limits=(1, 3))
    workers: int | None = declared(
        None, "Workers in all shifts", limits=(0, 200_000), usual=(0, 20_000)
    )
    first_shift_workers: int | None = declared(
        None, "The other shifts share the rest equally", limits=(0, 200_000)
    )
    first_shift_m3: float | None = declared(
        None, "Process water of the first shift, likewise", "m³", (0, 1_000_000), usual=(0, 15_000)
    )
    hot_share: float | None = declared(None, "Part that works in hot shops", limits=(0, 1))
    shift_units: str | None = declared(
        None, "Output of each shift, in place of `units`", notation=BY_SHIFT
    )
    shift_workers: str | None = declared(
        None, "All the workers of each shift, in place of `workers`", notation=STAFF_BY_SHIFT
    )
    shift_hot_workers: str | None = declared(
        None, "Those of them in hot shops, in place of `hot_share`", notation=STAFF_BY_SHIFT
    )
    shower_l: float | None = declared(
        None, "Overrides `demand.shower_l`", "L", (0, 500), usual=USUAL_SHOWER_L
    )
    shower_share: float | None = declared(
        None, "Part of the workers who shower; all if empty", limits=(0, 1)
    )
    hot_shower_l: float | None = declared(
        None, "A shower in the hot shops, if it differs", "L", (0, 500), usual=USUAL_SHOWER_L
    )
    hot_shower_share: float | None = declared(
        None, "Part who shower in the hot shops, if it differs", limits=(0, 1)
    )
    fire_ls: float | None = declared(
        None, "Flow for one fire, in place of the table's", "L/s", (1, 500), usual=USUAL_FIRE_LS
    )
    building_m3: float | None = declared(
        None,
        "Volume of the building that needs most in a fire",
        "m³",
        (1, 10_000_000),
        usual=(100, 1_000_000),
    )
    building_width_m: float | None = declared(None, "Its width, if over 60 m", "m", (1, 2000))
    fire_resistance: str | None = declared(
        None, "Its degree of fire resistance; I–IV if empty", choices=("i_iv", "v_vi", "vii_viii")
    )
    fire_hazard: str | None = declared(
        None,
        "High, the default, is А, Б, В1–В3; low is В4, Г, Д",
        choices=("high", "low"),
    )
    site_ha: float | None = declared(
        None, "From 150 ha a plant has two fires", "ha", (0, 100_000), usual=(0, 1000)
    )

    @property
    def by_shift(self) -> dict[str, list[float]]:
        """The fields that are typed shift by shift, by name."""
        names = "shift_units", "shift_workers", "shift_hot_workers"
        return {name: read_shifts(text) for name in names if (text := getattr(self, name))}

    @property
    def shift_count(self) -> int:
        return self.shifts or max(map(len, self.by_shift.values()), default=1)

    @property
    def day_workers(self) -> float:
        return sum(self.by_shift.get("shift_workers", [self.workers or 0]))

    @property
    def day_units(self) -> float:
        return sum(self.by_shift.get("shift_units", [self.units or 0]))

    @property
    def is_building(self) -> bool:
        """A plant or a public building, and not a point that only carries residents."""
        return bool(self.daily_m3 or self.day_workers or self.day_units)


@dataclass(frozen=True)
class LevelFeature(Feature):
    elevation_m: float | None = declared(None, "Ground level; required", "m", LEVEL_LIMITS_M)


@dataclass(frozen=True)
class Contour(LevelFeature):
    """Contours of the ground."""

    LAYER = "contours"
    SHAPE = "line"


@dataclass(frozen=True)
class SpotHeight(LevelFeature):
    """Surveyed ground levels."""

    LAYER = "spot_heights"
    SHAPE = "point"


@dataclass(frozen=True)
class Street(Feature):
    """Centre lines of the streets."""

    LAYER = "streets"
    SHAPE = "line"


@dataclass(frozen=True)
class Utility(Feature):
    """Rivers, railways, roads and existing lines that the networks must cross or keep clear of."""

    LAYER = "utilities"
    SHAPE = "line"

    kind: str = declared(
        "other",
        "What the line is",
        choices=("river", "rail", "road", "water", "sewer", "gas", "heat", "cable", "other"),
    )
    width_m: float | None = declared(None, "Width of a river or road", "m", (0.1, 5000))
    depth_m: float | None = declared(
        None, "To a line's underside or a river's bed", "m", (0, 50), usual=(0, 10)
    )
    diameter_mm: int | None = declared(None, "Of an existing line", "mm", (10, 5000))
    clearance_m: float | None = declared(
        None, "Overrides the clearance in plan", "m", (0, 100), usual=(0, 12)
    )
