"""A DEM or a picture of the genplan, which the project links and does not copy."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from hydraulics.site.odd_heights import sound_cells
from vodotrasa.importing.request import Request
from vodotrasa.project.crs import parse_crs, short_name
from vodotrasa.project.dems import SEPARATOR, DemLink, dem_settings, height_unit_m, linked_dems
from vodotrasa.project.rasters import (
    Raster,
    TooManyCellsError,
    link_to,
    open_placed,
    town_bounds,
    window_round,
)
from vodotrasa.refusal import RefusalError, WrongCallError

_MOST_CELLS_TOLD_OF = 4_000_000
_PICTURE_SUFFIXES = ".jpg", ".jpeg", ".png", ".bmp", ".gif"


def link_genplan(request: Request) -> list[str]:
    _opened(request)
    link = link_to(request.path, request.project)
    settings = {"files.genplan": link, "files.genplan_crs": request.hints.crs or ""}
    request.store.store_settings(request.project, settings)
    return [request.say("cli.linked", path=request.path, role=request.role)]


def link_dem(request: Request) -> list[str]:
    """It comes first, and those linked earlier serve where it has no data."""
    path, hints, say = request.path, request.hints, request.say
    raster = _opened(request)
    is_grey_picture = raster.is_8_bit and path.suffix.lower() in _PICTURE_SUFFIXES
    if raster.is_in_colour or is_grey_picture:
        raise RefusalError("dem_is_picture", path=path)
    dem = DemLink(link_to(path, request.project), hints.crs or "", hints.units or "")
    if SEPARATOR in dem.link:
        raise WrongCallError("separator_in_name", path=path)
    unit_m = height_unit_m(raster, dem) or _unstated_unit_m(request, raster)
    remarks = [*_cover_told(request, raster), *_heights_told(request, raster, unit_m)]
    earlier = [
        one
        for one in linked_dems(request.source.settings)
        if link_to(request.project.parent / one.link, request.project) != dem.link
    ]
    kept = [one for one in earlier if (request.project.parent / one.link).is_file()]
    request.store.store_settings(request.project, dem_settings([dem, *kept]))
    if kept:
        remarks.append(say("import.earlier_dems", names=", ".join(one.link for one in kept)))
    remarks += [say("import.dem_gone", path=one.link) for one in earlier if one not in kept]
    return [say("cli.linked", path=path, role=request.role), *remarks]


def _opened(request: Request) -> Raster:
    raster = open_placed(request.store.open_raster, request.path)
    if request.hints.crs:
        parse_crs(request.hints.crs)  # refuses an unknown one
    elif not raster.crs:
        raise WrongCallError("no_crs", path=request.path, crs=short_name(request.source.crs))
    return raster


def _unstated_unit_m(request: Request, raster: Raster) -> float:
    """Metres; but on a grid in feet, heights come in either."""
    crs = parse_crs(request.hints.crs or raster.crs)
    if any("foot" in axis.unit_name.lower() for axis in crs.axis_info):
        raise WrongCallError("which_units", path=request.path, units="ft")
    return 1.0


def _cover_told(request: Request, raster: Raster) -> Iterator[str]:
    source = request.source
    bounds = town_bounds({name: [r.geometry for r in rs] for name, rs in source.tables.items()})
    if bounds is None:
        return
    try:
        window = window_round(raster, request.hints.crs or raster.crs, bounds, source.crs)
    except TooManyCellsError:
        raise RefusalError("dem_too_fine", path=request.path) from None
    if not window.cells:
        yield request.say("import.dem_far")


def _heights_told(request: Request, raster: Raster, unit_m: float) -> Iterator[str]:
    """Their range, by which the user will notice feet that the file does not state."""
    if unit_m != 1:
        yield request.say("import.heights_converted", unit_m=unit_m)
    if raster.is_8_bit:
        yield request.say("import.dem_8_bit")
    if math.prod(raster.size_px) > _MOST_CELLS_TOLD_OF:
        return
    try:
        heights_m = raster.read(0, 0, *raster.size_px) * unit_m
    except OSError:
        raise RefusalError("raster_unreadable", path=request.path) from None
    sound_m = heights_m[sound_cells(heights_m)]
    if not len(sound_m):
        raise RefusalError("dem_has_no_heights", path=request.path)
    yield request.say("import.heights", low=float(np.min(sound_m)), high=float(np.max(sound_m)))
