"""Writes a calculation out: the sheets, the PDF album and `results.json`."""

from __future__ import annotations

import hashlib
import json
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from hydraulics.design import Design
from hydraulics.problems import Progress, has_errors, no_progress
from hydraulics.water.regimes import PEAK
from styles.wording import Wording
from vodotrasa._epanet.writing import epanet_text
from vodotrasa._pipeline import Calculation
from vodotrasa._results import results_of
from vodotrasa._swmm import swmm_text

_MANIFEST = ".vodotrasa-files.json"
_KEPT_FOLDER = "kept"


@dataclass(frozen=True)
class Export:
    written: tuple[Path, ...]
    kept: tuple[Path, ...]  # files that were in the way, where they are now


def export(
    calculation: Calculation, folder: Path, with_pdf: bool = True, progress: Progress = no_progress
) -> Export:
    """Everything is drawn aside first, so a failure while drawing leaves the folder as it was."""
    # ezdxf scans the machine's fonts as it loads, which only an export should wait for.
    from dxf_export.album import draw_album

    design, sheet_settings, genplan = (
        calculation.design,
        calculation.settings.sheets,
        calculation.genplan,
    )
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as draft_name:
        draft = Path(draft_name)
        sheets = draft / "sheets"
        sheets.mkdir()
        album = draw_album(design, sheet_settings, genplan)
        progress(0.3)
        for name, sheet in album.items():
            sheet.doc.saveas(sheets / name)
        if album and genplan:
            shutil.copyfile(genplan.path, sheets / genplan.linked_name)
        if album and with_pdf:
            from dxf_export.pdf import print_album

            print_album(_counted([sheets / name for name in album], progress), draft / "album.pdf")
        for name, model in _models(design):
            (draft / name).write_text(model, encoding="utf-8")
        results = results_of(design, calculation.crs_name, Wording(sheet_settings.language))
        text = json.dumps(results, ensure_ascii=False, indent=1, allow_nan=False)
        (draft / "results.json").write_text(text + "\n", encoding="utf-8")
        progress(1.0)
        return _publish(draft, folder, keep_superseded=has_errors(design.problems))


def _models(design: Design) -> Iterator[tuple[str, str]]:
    """Input files for other programs, by name."""
    if water := design.water:
        for name in water.regimes:
            yield "water.inp" if name == PEAK else f"water-{name}.inp", epanet_text(water, name)
    if design.sewer:
        yield "sewer.inp", swmm_text(design.sewer)


def _counted(paths: list[Path], progress: Progress) -> Iterator[Path]:
    for number, path in enumerate(paths):
        progress(0.4 + 0.6 * number / len(paths))
        yield path


def _publish(draft: Path, folder: Path, keep_superseded: bool) -> Export:
    """Replaces or removes only files that we wrote and nobody has changed since.

    After a run with errors, the sheets that it could not redraw are kept too.
    """
    new = {
        path.relative_to(draft).as_posix(): _digest(path)
        for path in sorted(draft.rglob("*"))
        if path.is_file()
    }
    ours = _read_manifest(folder)
    kept = []
    for name in sorted({*new, *ours}):
        target = folder / name
        if not target.is_file():
            continue
        is_ours = _digest(target) in (ours.get(name), new.get(name))
        if not is_ours or (name not in new and keep_superseded):
            kept.append(_set_aside(target, folder / _KEPT_FOLDER))
        elif name not in new:
            target.unlink()
    (folder / _MANIFEST).write_text(json.dumps(new, indent=1), encoding="utf-8")
    for name in new:
        (folder / name).parent.mkdir(exist_ok=True)
        (draft / name).replace(folder / name)
    return Export(tuple(folder / name for name in new), tuple(kept))


def _read_manifest(folder: Path) -> dict[str, str]:
    try:
        listed = dict(json.loads((folder / _MANIFEST).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}
    present = {
        path.relative_to(folder).as_posix()
        for path in (*folder.glob("*"), *folder.glob("sheets/*"))
    }
    return {name: digest for name, digest in listed.items() if name in present}


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _set_aside(path: Path, shelf: Path) -> Path:
    shelf.mkdir(exist_ok=True)
    places = (shelf / f"{path.stem}.{number}{path.suffix}" for number in count(1))
    return path.replace(next(place for place in places if not place.exists()))
