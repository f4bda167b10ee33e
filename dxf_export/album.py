"""All the sheets of a design, numbered through and stamped."""

from __future__ import annotations

from collections import Counter

from dxf_export.kit.sheet import Sheet
from dxf_export.kit.title_block import stamp
from dxf_export.options import Genplan, SheetSettings
from dxf_export.plan.sheet import plan_sheets
from dxf_export.profiles.piezometric import piezometric_sheets
from dxf_export.profiles.sewer import sewer_profile_sheets
from dxf_export.ring.sheet import ring_sheets
from dxf_export.station.sheet import station_sheets
from hydraulics.design import Design
from styles.wording import Wording


def draw_album(
    design: Design, settings: SheetSettings, genplan: Genplan | None
) -> dict[str, Sheet]:
    """Sheets in order, by file name: `NN-KIND.dxf`, or `NN-KIND-n.dxf` for a kind with several."""
    say = Wording(settings.language)
    sheets = [
        *plan_sheets(design, genplan, say),
        *sewer_profile_sheets(design, say),
        *piezometric_sheets(design, say),
        *ring_sheets(design, say),
        *station_sheets(design, say),
    ]
    totals, so_far = Counter(sheet.kind for sheet in sheets), Counter[str]()
    album = {}
    for number, sheet in enumerate(sheets, 1):
        stamp(sheet, number, len(sheets), settings, say)
        so_far[sheet.kind] += 1
        suffix = f"-{so_far[sheet.kind]}" if totals[sheet.kind] > 1 else ""
        album[f"{number:02}-{sheet.kind}{suffix}.dxf"] = sheet
    return album
