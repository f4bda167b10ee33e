"""Work on a saved project, shared by the command line and the Processing algorithms."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from hydraulics.problems import Progress, no_progress
from styles.wording import Wording
from vodotrasa.importing.epanet.importing import import_epanet
from vodotrasa.importing.features import RASTER_ROLES, Hints, import_features, link_raster
from vodotrasa.pipeline import Calculation, calculate
from vodotrasa.project.catalogues import write_catalogues
from vodotrasa.project.schema import LAYERS
from vodotrasa.project.store import Store, read_project
from vodotrasa.refusal import RefusalError
from vodotrasa.results.document import Json, results_of
from vodotrasa.results.layers import result_tables
from vodotrasa.routing import propose_routes

_NOT_IMPORTED = "picks", "kept_numbers"
IMPORT_ROLES = (*(name for name in LAYERS if name not in _NOT_IMPORTED), *RASTER_ROLES, "epanet")

_MOST_NAMES = 20


def import_file(
    store: Store,
    project: Path,
    path: Path,
    role: str,
    hints: Hints,
    say: Wording,
) -> list[str]:
    """Returns what to tell the user."""
    if role in RASTER_ROLES:
        link_raster(store, project, path, role, hints.crs)
        return [say("cli.linked", path=path, role=role)]
    if role == "epanet":
        tables, lost = import_epanet(store, project, path, hints.crs)
        lines = [
            say("cli.imported", count=len(rows), layer=layer) for layer, rows in tables.items()
        ]
        for kind, names in lost.items():
            listed = ", ".join(names[:_MOST_NAMES]) + "…" * (len(names) > _MOST_NAMES)
            lines.append(say("cli.not_carried", kind=kind, count=len(names), names=listed))
        return [*lines, say("cli.first_step_only")]
    imported = import_features(store, project, path, role, hints)
    lines = [say("cli.imported", count=imported.added, layer=role)]
    if imported.skipped:
        lines.append(say("cli.skipped", count=imported.skipped, shape=LAYERS[role].SHAPE))
    if imported.unused_columns:
        lines.append(
            say("cli.unused_columns", names=", ".join(imported.unused_columns[:_MOST_NAMES]))
        )
    lines += [say(f"cli.{reading}") for reading in imported.readings]
    if imported.distance_km:
        lines.append(say("cli.far", distance=imported.distance_km))
    return lines


def route_project(store: Store, project: Path, network: str | None, say: Wording) -> list[str]:
    source = read_project(store, project)
    proposed = propose_routes(source, network)
    store.append_features(project, proposed, source.crs)
    return [say("cli.imported", count=len(lines), layer=layer) for layer, lines in proposed.items()]


def calculate_project(
    store: Store,
    project: Path,
    language: str | None,
    not_stored: Callable[[RefusalError], None],
    progress: Progress = no_progress,
) -> tuple[Calculation, Json]:
    """Stores the result layers if it can: a read-only project is still calculated."""
    source = read_project(store, project)
    if language:
        source = replace(source, settings={**source.settings, "sheets.language": language})
    calculation = calculate(source, progress)
    wording = Wording(calculation.settings.sheets.language)
    results = results_of(calculation.design, calculation.crs_name, wording)
    try:
        store.store_results(project, result_tables(calculation.design, results), source.crs)
    except RefusalError as refusal:
        not_stored(refusal)
    return calculation, results


def open_catalogues(store: Store, project: Path) -> Path:
    """The project's folder of tables to edit, written and linked if it is not yet."""
    link = (
        store.read_stored_settings(project).get("files.catalogues") or f"{project.stem}-catalogues"
    )
    write_catalogues(project.parent / link)
    store.store_settings(project, {"files.catalogues": link})
    return project.parent / link
