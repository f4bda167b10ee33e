"""Work on a saved project, shared by the command line and the Processing algorithms."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from hydraulics.problems import Progress, no_progress
from styles.wording import Wording
from vodotrasa.pipeline import Calculation, calculate
from vodotrasa.project.catalogues import write_catalogues
from vodotrasa.project.store import Store, read_project
from vodotrasa.refusal import RefusalError
from vodotrasa.results.document import Json, results_of
from vodotrasa.results.layers import result_tables
from vodotrasa.routing import propose_routes


def route_project(
    store: Store, project: Path, network: str | None, say: Wording, progress: Progress = no_progress
) -> list[str]:
    source = read_project(store, project)
    proposed = propose_routes(source, network, say, progress)
    store.append_features(project, proposed.tables, source.crs)
    counts = [
        say("cli.imported", count=len(added), layer=layer)
        for layer, added in proposed.tables.items()
    ]
    return [*counts, *proposed.remarks]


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
    linked = store.read_stored_settings(project).get("files.catalogues")
    link = linked or f"{project.stem}-catalogues"
    write_catalogues(project.parent / link)
    store.store_settings(project, {"files.catalogues": link})
    return project.parent / link
