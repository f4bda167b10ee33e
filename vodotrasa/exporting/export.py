"""Writes a calculation out: sheets, album, note, workbook, results and models."""

from __future__ import annotations

import json
import shutil
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from hydraulics.design import Design
from hydraulics.problems import Progress, has_errors, no_progress
from hydraulics.station.day import pumped_day
from hydraulics.water.regimes import PEAK
from styles.wording import Wording
from vodotrasa.exporting.epanet import epanet_text
from vodotrasa.exporting.epanet_day import epanet_day_text
from vodotrasa.exporting.note.numbering import numbered, tables_by_number
from vodotrasa.exporting.note.outline import note_of
from vodotrasa.exporting.publishing import drafting, publish
from vodotrasa.exporting.swmm import swmm_text
from vodotrasa.exporting.swmm_storm import storm_swmm_text
from vodotrasa.exporting.workbook import write_workbook
from vodotrasa.pipeline import Calculation
from vodotrasa.results.document import results_of
from vodotrasa.variants.comparison import Comparison

# The share of the work that is done once the drawings are written, and once the note is.
_DRAWINGS_DONE, _NOTE_DONE = 0.75, 0.95
_DRAWN, _SAVED = 0.5, 0.8  # likewise of the drawings' work; printing them takes the rest

# Has some work done by the end of its `with` block.
Aside = Callable[[Callable[[], object]], AbstractContextManager[None]]


@dataclass(frozen=True)
class Export:
    written: tuple[Path, ...]
    kept: tuple[Path, ...]  # files that were in the way, where they are now
    lacks_note: bool = False  # for want of lxml


def export(
    calculation: Calculation,
    folder: Path,
    with_pdf: bool = True,
    progress: Progress = no_progress,
    comparison: Comparison | None = None,
    aside: Aside | None = None,
) -> Export:
    """Everything goes into a draft first, so a failure on the way leaves the folder as it was.

    With `aside`, the note is written while the sheets are drawn, and the PDF while they are saved.
    """
    design = calculation.design
    with drafting(folder) as draft:
        write_note = partial(_write_note_and_workbook, calculation, comparison, draft)
        with (aside or _afterwards)(write_note):
            _write_drawings(
                calculation, draft, with_pdf, _stretch(progress, 0, _DRAWINGS_DONE), aside
            )
        lacks_note = (draft / "tables.xlsx").exists() and find_spec("lxml") is None
        progress(_NOTE_DONE)
        for name, model in _models(design):
            (draft / name).write_text(model, encoding="utf-8")
        _write_results(calculation, draft)
        progress(1.0)
        written, kept = publish(draft, folder, keep_superseded=has_errors(design.problems))
    return Export(written, kept, lacks_note)


@contextmanager
def _afterwards(work: Callable[[], object]) -> Iterator[None]:
    yield
    work()


def _write_note_and_workbook(
    calculation: Calculation, comparison: Comparison | None, draft: Path
) -> None:
    """The note only if there is lxml to write it with."""
    design, settings = calculation.design, calculation.settings
    if not (design.water or design.unpiped or design.sewers or design.stations):
        return
    say = Wording(settings.sheets.language)
    note = numbered(note_of(design, settings, comparison), say)
    write_workbook(tables_by_number(note), say, draft / "tables.xlsx")
    if find_spec("lxml") is None:
        return
    from vodotrasa.exporting.note.word import write_note

    write_note(note, settings.sheets, draft / "note.docx")


def _write_results(calculation: Calculation, draft: Path) -> None:
    say = Wording(calculation.settings.sheets.language)
    results = results_of(calculation.design, calculation.crs_name, say)
    text = json.dumps(results, ensure_ascii=False, indent=1, allow_nan=False)
    (draft / "results.json").write_text(text + "\n", encoding="utf-8")


def _write_drawings(
    calculation: Calculation, draft: Path, with_pdf: bool, progress: Progress, aside: Aside | None
) -> None:
    # ezdxf scans the machine's fonts as it loads, which only an export should wait for.
    from dxf_export.album import draw_album, draw_networks
    from dxf_export.plot.pdf import write_album
    from dxf_export.plot.pdf_page import page_of
    from dxf_export.saving import restyle, save_sheet

    design, settings, genplan = calculation.design, calculation.settings.sheets, calculation.genplan
    album = draw_album(design, settings, genplan, _stretch(progress, 0, _DRAWN))
    for sheet in album.values():
        restyle(sheet, calculation.cad_layers)
    folder = draft / "sheets"
    folder.mkdir()
    if album and genplan and (picture := genplan.picture):
        shutil.copyfile(picture.path, folder / picture.linked_name)

    def write_the_rest() -> None:
        if networks := draw_networks(design, settings):
            restyle(networks, calculation.cad_layers)
            save_sheet(networks, draft / "networks.dxf")
        if album and with_pdf:
            names = _counted(album, no_progress if aside else _stretch(progress, _SAVED, 1))
            write_album([page_of(album[name]) for name in names], draft / "album.pdf", folder)

    with (aside or _afterwards)(write_the_rest):
        for name in _counted(album, _stretch(progress, _DRAWN, _SAVED)):
            save_sheet(album[name], folder / name)


def _models(design: Design) -> Iterator[tuple[str, str]]:
    """Input files for other programs, by name."""
    if water := design.water:
        for name in water.regimes:
            yield "water.inp" if name == PEAK else f"water-{name}.inp", epanet_text(water, name)
        if pumped := pumped_day(water, design.stations):
            yield "water-day.inp", epanet_day_text(water, pumped)
    for sewer in design.sewers:
        storm = design.storm_of(sewer)
        text = storm_swmm_text(sewer, storm) if storm else swmm_text(sewer)
        yield f"{sewer.network.key}.inp", text


def _stretch(progress: Progress, start: float, end: float) -> Progress:
    """For a step that takes the whole work from the share `start` to `end`."""
    return lambda share: progress(start + (end - start) * share)


def _counted(names: Collection[str], progress: Progress) -> Iterator[str]:
    for number, name in enumerate(names):
        progress(number / len(names))
        yield name
