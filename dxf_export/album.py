"""All the sheets of a design, numbered through and stamped."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from dxf_export.contents import shown_parts
from dxf_export.kinds import SHEET_KINDS, Job, SheetKind
from dxf_export.kit.paper import PAPERS
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.title_block import stamp
from dxf_export.options import Genplan, SheetSettings, read_kinds
from dxf_export.plan.sheet import networks_drawing
from dxf_export.profiles.piezometric import piezometric_sheets
from dxf_export.profiles.sewer import sewer_profile_sheets
from dxf_export.profiles.water_main import water_main_sheets
from dxf_export.ring.sheet import ring_sheets
from hydraulics.design import Design
from hydraulics.problems import Progress, no_progress
from hydraulics.site.topology.graph import Route
from styles.wording import Wording


def _press(settings: SheetSettings) -> Press:
    return Press(Wording(settings.language), PAPERS[settings.paper])


def route_sheets(design: Design, kind: str, route: Route, settings: SheetSettings) -> list[Sheet]:
    """The sheets of one route, of a pick's kind; not yet stamped."""
    for sewer in design.sewers:
        if kind in sewer.network.pick_kinds:
            return sewer_profile_sheets(
                design, sewer, [route], _press(settings), settings.profile_manholes
            )
    draw = {"water_path": piezometric_sheets, "water_main": water_main_sheets, "ring": ring_sheets}
    return draw[kind](design, route, _press(settings))


def draw_album(
    design: Design,
    settings: SheetSettings,
    genplan: Genplan | None,
    progress: Progress = no_progress,
) -> dict[str, Sheet]:
    """Sheets in order, by file name: `NN-KIND.dxf`, or `NN-KIND-n.dxf` for a kind with several."""
    press, wanted = _press(settings), read_kinds(settings.kinds)
    shown = shown_parts(settings)
    kinds = [kind for kind in SHEET_KINDS if kind.name in wanted and kind.subject.overlaps(shown)]

    def draw(kind: SheetKind, others: Sequence[Sheet] = ()) -> list[Sheet]:
        return kind.draw(Job(design, settings, genplan, replace(press, kind=kind.name), others))

    drawn: dict[SheetKind, list[Sheet]] = {}
    listed_kinds = [kind for kind in kinds if not kind.lists_others]
    for number, kind in enumerate(listed_kinds):
        progress(number / len(listed_kinds))
        drawn[kind] = draw(kind)
    listed = [sheet for sheets in drawn.values() for sheet in sheets]
    drawn |= {kind: draw(kind, listed) for kind in kinds if kind.lists_others}

    sheets = [sheet for kind in kinds for sheet in drawn[kind]]
    for number, sheet in enumerate(sheets, 1):
        stamp(sheet, number, len(sheets), settings, press.say)
        if settings.monochrome:
            sheet.plot_in_black()
    return dict(zip(_file_names(sheets), sheets, strict=True))


def _file_names(sheets: Sequence[Sheet]) -> list[str]:
    totals, so_far = Counter(sheet.kind for sheet in sheets), Counter[str]()
    names, digits = [], max(2, len(str(len(sheets))))
    for number, sheet in enumerate(sheets, 1):
        so_far[sheet.kind] += 1
        suffix = f"-{so_far[sheet.kind]}" if totals[sheet.kind] > 1 else ""
        names.append(f"{number:0{digits}}-{sheet.kind}{suffix}.dxf")
    return names


def draw_networks(design: Design, settings: SheetSettings) -> Sheet | None:
    press = _press(settings).at_least("A1")
    if sheet := networks_drawing(design, press):
        stamp(sheet, 1, 1, settings, press.say)
    return sheet
