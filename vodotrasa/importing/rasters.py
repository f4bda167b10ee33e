"""A DEM or a picture of the genplan, which the project links and does not copy."""

from __future__ import annotations

from vodotrasa.importing.request import Request
from vodotrasa.project.crs import parse_crs, short_name
from vodotrasa.project.rasters import link_to, open_placed
from vodotrasa.refusal import WrongCallError


def link_raster(request: Request) -> list[str]:
    path, role, given_crs = request.path, request.role, request.hints.crs
    raster = open_placed(request.store.open_raster, path)
    if given_crs:
        parse_crs(given_crs)  # refuses an unknown one
    elif not raster.crs:
        raise WrongCallError("no_crs", path=path, crs=short_name(request.source.crs))
    link = {f"files.{role}": link_to(path, request.project), f"files.{role}_crs": given_crs or ""}
    request.store.store_settings(request.project, link)
    return [request.say("cli.linked", path=path, role=role)]
