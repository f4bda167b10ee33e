"""The frame and the title block, GOST R 21.101 form 3."""

from __future__ import annotations

from dataclasses import dataclass

from ezdxf.enums import TextEntityAlignment

from dxf_export.kit.canvas import LARGE, NORMAL, SMALL, TEXT_LAYER, TEXT_STYLE, Canvas, plain
from dxf_export.kit.paper import Zone
from dxf_export.kit.sheet import Sheet
from dxf_export.options import SheetSettings
from styles.cad import text_width, wrapped
from styles.wording import Wording

_BLOCK = "TITLE-BLOCK"
_ROLES = {"author": 25, "checker": 20, "norm_checker": 5}  # each row's height above the foot
_REVISION_EDGES = 0, 10, 20, 30, 40, 55, 65
_CELL_MARGINS_MM = 3
_WIDENING = 1.05  # of the lines of a text that is too long, which are then narrowed to fit


@dataclass(frozen=True)
class _Cell:
    tag: str
    text: str
    zone: Zone
    height: float
    most_lines: int = 1


def stamp(sheet: Sheet, number: int, total: int, settings: SheetSettings, say: Wording) -> None:
    paper, size = sheet.paper, sheet.size
    paper.rectangle(0, 0, size.width, size.height, "SHEET-EDGE")
    paper.rectangle(*size.frame.bounds, "SHEET-FRAME")
    paper.text(say("stamp.format", name=size.name[1]), (size.frame.right - 30, 2.5))
    _draw_filing_strip(paper, say)
    block = Canvas(sheet.doc.blocks.new(_BLOCK))
    _draw_grid(block, say)
    cells = _cells(sheet.title, number, total, settings, say)
    values = {tag: text for cell in cells for tag, text in _define(block, cell).items()}
    reference = paper.insert(_BLOCK, size.title_block.bounds[:2], "SHEET-FRAME")
    reference.add_auto_attribs(values)


def _cells(
    title: str, number: int, total: int, settings: SheetSettings, say: Wording
) -> list[_Cell]:
    """Their zones are from the title block's lower left corner."""
    cells = [
        _Cell("CODE", settings.code, Zone(65, 45, 185, 55), LARGE),
        _Cell("SITE", settings.site, Zone(65, 30, 185, 45), NORMAL, most_lines=3),
        _Cell(
            "SUBJECT",
            settings.subject or say("stamp.subject"),
            Zone(65, 15, 135, 30),
            NORMAL,
            most_lines=3,
        ),
        _Cell("TITLE", title, Zone(65, 0, 135, 15), NORMAL, most_lines=3),
        _Cell("STAGE", settings.stage, Zone(135, 15, 150, 25), NORMAL),
        _Cell("SHEET", str(number) if total > 1 else "", Zone(150, 15, 165, 25), NORMAL),
        _Cell("SHEETS", str(total) if number == 1 else "", Zone(165, 15, 185, 25), NORMAL),
        _Cell("ORGANISATION", settings.organisation, Zone(135, 0, 185, 15), NORMAL, most_lines=3),
    ]
    for role, y in _ROLES.items():
        name = getattr(settings, role)
        cells.append(_Cell(role.upper(), name, Zone(20, y, 40, y + 5), SMALL))
        cells.append(
            _Cell(f"{role.upper()}_DATE", name and settings.date, Zone(55, y, 65, y + 5), SMALL)
        )
    return cells


def _define(block: Canvas, cell: _Cell) -> dict[str, str]:
    """One attribute for each line of the cell; returns their values."""
    room, text = cell.zone.width - _CELL_MARGINS_MM, " ".join(cell.text.split())
    fits = len(wrapped(text, room, cell.height)) <= min(cell.most_lines, 2)
    height = cell.height if fits else SMALL
    width = room
    while len(lines := wrapped(text, width, height)) > cell.most_lines:
        width *= _WIDENING
    values = {}
    x, y = cell.zone.centre
    pitch = height * (1.6 if len(lines) < 3 else 1.5)
    for index, line in enumerate(lines):
        tag = f"{cell.tag}_{index + 1}" if index else cell.tag
        narrowing = min(1.0, room / max(text_width(plain(line), height), room))
        look = {**block.on_layer(TEXT_LAYER), "style": TEXT_STYLE, "width": round(narrowing, 3)}
        baseline = y + ((len(lines) - 1) / 2 - index) * pitch - height / 2
        definition = block.layout.add_attdef(tag, height=height, dxfattribs=look)
        definition.set_placement((x, baseline), align=TextEntityAlignment.CENTER)
        values[tag] = plain(line)
    return values


def _draw_grid(block: Canvas, say: Wording) -> None:
    thick, thin = "TABLE-THICK", "TABLE-THIN"
    block.rectangle(0, 0, 185, 55, "SHEET-FRAME")
    for y in range(5, 55, 5):
        block.line([(0, y), (65, y)], thick if y in (30, 35) else thin)
    for x in _REVISION_EDGES[1:]:
        block.line([(x, 30 if x in (10, 30) else 0), (x, 55)], thick)
    for x, y in ((65, 45), (65, 30), (65, 15), (135, 25)):
        block.line([(x, y), (185, y)], thick)
    for x, y in ((135, 0), (150, 15), (165, 15)):
        block.line([(x, y), (x, 30)], thick)
    captions = say("stamp.revisions").split("|")
    for caption, left, right in zip(captions, _REVISION_EDGES, _REVISION_EDGES[1:], strict=False):
        block.text(caption, ((left + right) / 2, 32.5), max_width=right - left - 1.4)
    for caption, middle in zip(say("stamp.counts").split("|"), (142.5, 157.5, 175), strict=True):
        block.text(caption, (middle, 27.5))
    for role, y in _ROLES.items():
        block.text(say(f"stamp.{role}"), (1, y + 2.5), align="left", max_width=18)


def _draw_filing_strip(paper: Canvas, say: Wording) -> None:
    bottom = 5
    for caption, height in zip(say("stamp.filing").split("|"), (25, 35, 25), strict=True):
        paper.rectangle(8, bottom, 20, bottom + height, "TABLE-THICK")
        paper.line([(13, bottom), (13, bottom + height)], "TABLE-THICK")
        paper.text(caption, (10.5, bottom + height / 2), angle_deg=90, max_width=height - 2)
        bottom += height
