"""From plain tables to a design. The plugin and the command line both come in here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import shapely

from dxf_export.options import Genplan
from hydraulics.design import Design, design_town
from hydraulics.inputs.features import Layers
from hydraulics.inputs.norms import Norms, Row, built_in_norms
from hydraulics.inputs.twins import without_twins
from hydraulics.problems import Place, Progress, Report, no_progress
from hydraulics.recall import AFRESH, Recall
from hydraulics.site.terrain import Dem, Terrain
from hydraulics.site.town import terrain_from
from vodotrasa.project.catalogues import CAD_LAYERS, project_norms, read_catalogues, readable_norms
from vodotrasa.project.crs import check_metric, short_name
from vodotrasa.project.limits import check_size, without_strays
from vodotrasa.project.materials import naming_materials
from vodotrasa.project.rasters import (
    RasterOpener,
    TooManyCellsError,
    load_dem,
    open_placed,
    place_genplan,
)
from vodotrasa.project.schema import SETTINGS_TABLE, Record, read_layers
from vodotrasa.project.settings import ProjectSettings, read_settings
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
    genplan = _genplan(source, settings, report)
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
    return settings, layers, _dem(source, settings, layers, report)


def read_norms(source: Source, settings: ProjectSettings) -> Norms:
    link = settings.files.catalogues
    return read_catalogues(source.path.parent / link) if link else built_in_norms()


def terrain_of(source: Source, recall: Recall = AFRESH) -> Terrain:
    """The ground alone, as far as it can be read, for showing slopes while tracing."""
    settings, layers, dem = read_inputs(source, Report(), recall)[:3]
    return terrain_from(layers, settings.design, dem, source.crs, recall)


def _dem(source: Source, settings: ProjectSettings, layers: Layers, report: Report) -> Dem | None:
    link = settings.files.terrain
    if not link:
        return None
    placed = (*layers.water_pipes, *layers.sewer_pipes, *layers.streets, *layers.districts)
    bounds = shapely.total_bounds([feature.geometry for feature in placed]) if placed else None
    try:
        raster = open_placed(source.open_raster, source.path.parent / link)
        raster_crs = settings.files.terrain_crs or raster.crs or source.crs
        dem = load_dem(raster, raster_crs, bounds, source.crs)
    except (RefusalError, OSError):
        report.error("terrain_unreadable", SETTINGS_TABLE, Place("files.terrain"), path=link)
        return None
    except TooManyCellsError:
        report.error("terrain_too_fine", SETTINGS_TABLE, Place("files.terrain"), path=link)
        return None
    if dem is None and placed:
        report.warn("dem_misses_town", SETTINGS_TABLE, Place("files.terrain"))
    return dem


def _genplan(source: Source, settings: ProjectSettings, report: Report) -> Genplan | None:
    link = settings.files.genplan
    if not link:
        return None
    try:
        raster = open_placed(source.open_raster, source.path.parent / link)
        raster_crs = settings.files.genplan_crs or raster.crs or source.crs
        return place_genplan(raster, raster_crs, source.path.parent / link, source.crs)
    except RefusalError:
        report.warn("genplan_unreadable", SETTINGS_TABLE, Place("files.genplan"), path=link)
        return None
