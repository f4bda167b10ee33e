"""From plain tables to a design. The plugin and the command line both come in here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from dxf_export.options import Genplan, Picture
from hydraulics.design import Design, design_town
from hydraulics.inputs.features import Layers
from hydraulics.inputs.norms import Norms, Row, built_in_norms
from hydraulics.inputs.twins import without_twins
from hydraulics.problems import Place, Progress, Report, no_progress
from hydraulics.recall import AFRESH, Recall
from hydraulics.site.terrain import Dem, Terrain
from hydraulics.site.town import terrain_from
from vodotrasa.importing.cad.linework import read_linework
from vodotrasa.project.catalogues import CAD_LAYERS, project_norms, read_catalogues, readable_norms
from vodotrasa.project.crs import UNITS_M, check_metric, short_name
from vodotrasa.project.dems import DemLink, height_unit_m, linked_dems, named_unit_m
from vodotrasa.project.limits import check_size, without_strays
from vodotrasa.project.materials import naming_materials
from vodotrasa.project.rasters import (
    RasterOpener,
    TooManyCellsError,
    load_dem,
    open_placed,
    place_genplan,
    town_bounds,
)
from vodotrasa.project.schema import LAYERS, SETTINGS_TABLE, Record, read_layers
from vodotrasa.project.settings import FileSettings, ProjectSettings, read_settings
from vodotrasa.refusal import RefusalError


@dataclass(frozen=True)
class Source:
    path: Path
    crs: str
    tables: Mapping[str, Sequence[Record]]
    settings: Mapping[str, str]
    open_raster: RasterOpener


@dataclass(frozen=True)
class Calculation:
    design: Design
    settings: ProjectSettings
    genplan: Genplan | None
    crs_name: str
    cad_layers: Sequence[Row] = ()  # the office's own


def calculate(
    source: Source, progress: Progress = no_progress, recall: Recall = AFRESH
) -> Calculation:
    """`recall` carries work over from one calculation to the next."""
    report = Report(progress=progress)
    norms = dict(project_norms(source.path, source.settings))
    settings, layers, dem = read_inputs(source, report, recall, norms)
    language = naming_materials(settings.sheets.language, norms)
    settings = replace(settings, sheets=replace(settings.sheets, language=language))
    genplan = _genplan(source, settings.files, report)
    progress(0.1)
    office = norms.pop(CAD_LAYERS, None)
    design = design_town(layers, settings.design, norms, dem, source.crs, report, recall)
    return Calculation(
        design, settings, genplan, short_name(source.crs), office.rows if office else ()
    )


def read_inputs(
    source: Source, report: Report, recall: Recall = AFRESH, norms: Norms | None = None
) -> tuple[ProjectSettings, Layers, Dem | None]:
    check_metric(source.crs)
    norms = norms or readable_norms(source.path, source.settings)
    settings = read_settings(source.settings, report, norms)
    check_size(source.tables, source.path)
    layers = without_strays(read_layers(source.tables, report, recall, norms), report)
    layers = without_twins(layers, report, recall)
    return settings, layers, _dem(source, layers, report)


def read_norms(source: Source, settings: ProjectSettings) -> Norms:
    link = settings.files.catalogues
    return read_catalogues(source.path.parent / link) if link else built_in_norms()


def terrain_of(source: Source, recall: Recall = AFRESH) -> Terrain:
    """The ground alone, as far as it can be read, for showing slopes while tracing."""
    settings, layers, dem = read_inputs(source, Report(), recall)[:3]
    return terrain_from(layers, settings.design, dem, source.crs, recall)


def _dem(source: Source, layers: Layers, report: Report) -> Dem | None:
    links = linked_dems(source.settings)
    if not links:
        return None
    bounds = town_bounds({name: [f.geometry for f in getattr(layers, name)] for name in LAYERS})
    faults = Report()
    dems = [dem for link in links if (dem := _linked_dem(source, link, bounds, faults))]
    report.problems += faults.problems
    if not dems and bounds and not faults.problems:
        report.warn("dem_misses_town", SETTINGS_TABLE, Place("files.terrain"))
    return replace(dems[0], earlier=tuple(dems[1:])) if dems else None


def _linked_dem(
    source: Source, dem: DemLink, bounds: Sequence[float] | None, report: Report
) -> Dem | None:
    place = Place("files.terrain")
    if dem.units and not named_unit_m(dem.units):
        facts = {"field": "files.terrain_units", "text": dem.units, "choices": ", ".join(UNITS_M)}
        report.error("not_a_choice", SETTINGS_TABLE, Place("files.terrain_units"), **facts)
        return None
    try:
        raster = open_placed(source.open_raster, source.path.parent / dem.link)
        if not raster.is_in_colour:
            raster_crs, unit_m = dem.crs or raster.crs or source.crs, height_unit_m(raster, dem)
            return load_dem(raster, raster_crs, bounds, source.crs, unit_m or 1.0)
        report.error("terrain_is_picture", SETTINGS_TABLE, place, path=dem.link)
    except (RefusalError, OSError):
        report.error("terrain_unreadable", SETTINGS_TABLE, place, path=dem.link)
    except TooManyCellsError:
        report.error("terrain_too_fine", SETTINGS_TABLE, place, path=dem.link)
    return None


def _genplan(source: Source, files: FileSettings, report: Report) -> Genplan | None:
    picture = _picture(source, files, report) if files.genplan else None
    path, drawing = source.path.parent / files.drawing, None
    if files.drawing and path.is_file():
        drawing = cache(partial(read_linework, path, files, source.crs))
    elif files.drawing:
        place = Place("files.drawing")
        report.warn("genplan_unreadable", SETTINGS_TABLE, place, path=files.drawing)
    return Genplan(picture, drawing) if picture or drawing else None


def _picture(source: Source, files: FileSettings, report: Report) -> Picture | None:
    path, place = source.path.parent / files.genplan, Place("files.genplan")
    try:
        raster = open_placed(source.open_raster, path)
        return place_genplan(
            raster, files.genplan_crs or raster.crs or source.crs, path, source.crs
        )
    except RefusalError:
        report.warn("genplan_unreadable", SETTINGS_TABLE, place, path=files.genplan)
        return None
