"""The DEMs that a project links: their list in the settings, and their heights in metres."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pyproj

from vodotrasa.project.crs import UNITS_M
from vodotrasa.project.rasters import Raster

SEPARATOR = "|"  # no file's name on Windows holds it

_LINKS, _CRS, _UNITS = "files.terrain", "files.terrain_crs", "files.terrain_units"
_US_SURVEY_FOOT_M = 1200 / 3937
_UNIT_NAMES = (
    (r".*(us|survey).*(ft|foot|feet).*|(ft|foot|feet).*us\)?", _US_SURVEY_FOOT_M),
    (r"(int\w*[. _]*)?(ft|foot|feet).*|фут\w*", UNITS_M["ft"]),
    (r"m|met(er|re)s?|м|метр\w*", 1.0),
    (r"dm|decimet(er|re)s?|дм", 0.1),
    (r"cm|centimet(er|re)s?|см", UNITS_M["cm"]),
    (r"mm|millimet(er|re)s?|мм", UNITS_M["mm"]),
)


@dataclass(frozen=True)
class DemLink:
    link: str
    crs: str = ""  # in place of the file's own
    units: str = ""  # of its heights, likewise


def linked_dems(stored: Mapping[str, str]) -> list[DemLink]:
    """The newest first. One CRS or unit, with no separator, holds for them all."""
    links = _parts(stored.get(_LINKS, ""))

    def for_each(key: str) -> list[str]:
        parts = _parts(stored.get(key, ""))
        return parts * len(links) if len(parts) == 1 else parts + [""] * len(links)

    every = map(DemLink, links, for_each(_CRS), for_each(_UNITS))
    return [dem for dem in every if dem.link]


def dem_settings(dems: Sequence[DemLink]) -> dict[str, str]:
    def joined(parts: Sequence[str]) -> str:
        return f" {SEPARATOR} ".join(parts).strip() if any(parts) else ""

    return {
        _LINKS: joined([dem.link for dem in dems]),
        _CRS: joined([dem.crs for dem in dems]),
        _UNITS: joined([dem.units for dem in dems]),
    }


def height_unit_m(raster: Raster, dem: DemLink) -> float | None:
    """As the user says, or the file's band, or its vertical CRS. None where nothing says."""
    return named_unit_m(dem.units) or named_unit_m(raster.unit) or _vertical_unit_m(dem, raster)


def named_unit_m(name: str) -> float | None:
    name = name.strip().lower()
    return next((unit_m for names, unit_m in _UNIT_NAMES if re.fullmatch(names, name)), None)


def _vertical_unit_m(dem: DemLink, raster: Raster) -> float | None:
    for text in filter(None, (dem.crs, raster.crs)):
        try:
            axes = pyproj.CRS.from_user_input(text).axis_info
        except pyproj.exceptions.CRSError:
            continue  # it is refused where the DEM is placed
        for axis in axes:
            if axis.direction == "up":
                return float(axis.unit_conversion_factor)
    return None


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(SEPARATOR)]
