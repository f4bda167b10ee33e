"""Writes the note as a Word document. It needs lxml, so import it late."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.shared import Mm, Pt, RGBColor

from dxf_export.options import SheetSettings
from dxf_export.tables.table import Chart, Table, in_blocks
from styles.wording import Wording
from vodotrasa.exporting.note import word_xml
from vodotrasa.exporting.note.blocks import Block, Formula, Heading
from vodotrasa.exporting.note.charts import chart_png
from vodotrasa.exporting.note.word_tables import clean, table_xml

_FONT = "Times New Roman"
_REGIONS = {"uk": "uk-UA", "ru": "ru-RU", "en": "en-GB"}  # any other language goes by its own code
_NO_DATE = datetime(2000, 1, 1)
_LONGEST_AUTHOR = 200  # python-docx refuses a property of over 255 letters
_A4_MM = 210, 297
_UPRIGHT_TEXT_MM, _SIDEWAYS_TEXT_MM = 180, 267
_CHART_MM = 170
_INDEX = re.compile(r"([_^])\[([^\]]*)\]")  # _[below] or ^[above]
_WIDEST_UPRIGHT = 275  # in the millimetres of a sheet, whose lettering is wider
_WIDEST = 400
_MOST_ROWS = 250


class _Look(NamedTuple):
    size_pt: float
    is_bold: bool = False
    alignment: WD_ALIGN_PARAGRAPH | None = None
    before_pt: float = 0
    after_pt: float = 0


_CENTRE = WD_ALIGN_PARAGRAPH.CENTER
_LOOKS = {
    "Normal": _Look(12),
    "Body Text": _Look(12, alignment=WD_ALIGN_PARAGRAPH.JUSTIFY, before_pt=2, after_pt=3),
    "Title": _Look(22, is_bold=True, alignment=_CENTRE, after_pt=18),
    "Subtitle": _Look(14, alignment=_CENTRE, after_pt=8),
    "Heading 1": _Look(14, is_bold=True, before_pt=16, after_pt=6),
    "Heading 2": _Look(12, is_bold=True, before_pt=10, after_pt=4),
    "Caption": _Look(11, before_pt=8, after_pt=3),
    "Contents": _Look(12, after_pt=1),
    "Formula": _Look(12, alignment=_CENTRE, before_pt=2, after_pt=6),
    "Table Text": _Look(9, alignment=_CENTRE),
    "Table Small": _Look(7.5, alignment=_CENTRE),
}


def write_note(blocks: Sequence[Block], sheets: SheetSettings, path: Path) -> None:
    writer = _Writer(sheets)
    headings = _numbered([block for block in blocks if isinstance(block, Heading)])
    writer.add_title_page()
    writer.add_contents(headings)
    numbered = iter(headings)
    for place, block in enumerate(blocks):
        # Text goes on the kind of page that its table or chart needs.
        ahead = next(
            (one for one in blocks[place : place + 3] if not isinstance(one, Heading | str)), None
        )
        if place == 0 or not _goes_on(blocks[place - 1], block):
            writer.turn_page(isinstance(ahead, Table) and sum(ahead.widths) > _WIDEST_UPRIGHT)
        writer.add(next(numbered) if isinstance(block, Heading) else block)
    _save_undated(writer.document, path)


def _save_undated(document: Any, path: Path) -> None:
    """python-docx stamps each part with the time, which would make every build's note differ."""
    stamped = io.BytesIO()
    document.save(stamped)
    with zipfile.ZipFile(stamped) as parts, zipfile.ZipFile(path, "w") as undated:
        for name in parts.namelist():
            undated.writestr(zipfile.ZipInfo(name), parts.read(name), zipfile.ZIP_DEFLATED)


def _goes_on(before: Block, block: Block) -> bool:
    """Whether it is a further part of the same table, which is no reason to turn the page."""
    return (
        isinstance(before, Table)
        and isinstance(block, Table)
        and before.captions[:2] == block.captions[:2]
        and sum(block.widths) <= max(sum(before.widths), _WIDEST_UPRIGHT)
    )


def _numbered(headings: Sequence[Heading]) -> list[Heading]:
    chapter = section = 0
    found = []
    for heading in headings:
        if heading.level == 1:
            chapter, section = chapter + 1, 0
            number = str(chapter)
        else:
            section += 1
            number = f"{chapter}.{section}"
        found.append(Heading(f"{number} {heading.text}", heading.level))
    return found


class _Writer:
    def __init__(self, sheets: SheetSettings) -> None:
        self._sheets, self._say = sheets, Wording(sheets.language)
        self._is_sideways = False
        self._headings = self._tables = self._charts = 0
        self.document: Any = docx.Document()
        facts = self.document.core_properties
        facts.author = clean(sheets.author)[:_LONGEST_AUTHOR]
        facts.title = self._say("note.title")
        facts.comments = facts.last_modified_by = ""
        facts.created = facts.modified = _NO_DATE
        self._styles = {name: self._style(name, look) for name, look in _LOOKS.items()}
        self._styles["Body Text"].paragraph_format.first_line_indent = Mm(10)
        self._styles["Caption"].paragraph_format.keep_with_next = True
        section = self.document.sections[0]
        self._set_page(section)
        section.different_first_page_header_footer = True
        footer = section.footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        word_xml.add_field(footer, "PAGE")
        # Only a word processor knows the page numbers of the contents.
        word_xml.update_fields_on_opening(self.document)

    def add_title_page(self) -> None:
        sheets, say = self._sheets, self._say
        self._paragraph(sheets.organisation, "Formula")
        self._paragraph(say("note.title"), "Title").paragraph_format.space_before = Mm(70)
        for text in (sheets.subject or say("stamp.subject"), sheets.site, sheets.code):
            self._paragraph(text, "Subtitle")
        for role, space_mm in (("author", 45), ("checker", 4)):
            line = self._paragraph(
                f"{say(f'stamp.{role}')} ______________ {getattr(sheets, role)}", "Contents"
            )
            line.paragraph_format.left_indent = Mm(95)
            line.paragraph_format.space_before = Mm(space_mm)
        self._paragraph(sheets.date, "Formula").paragraph_format.space_before = Mm(40)

    def add_contents(self, headings: Sequence[Heading]) -> None:
        title = self._paragraph(self._say("note.contents"), "Subtitle")
        title.paragraph_format.page_break_before = True
        for number, heading in enumerate(headings, 1):
            line = self._paragraph(heading.text, "Contents")
            line.paragraph_format.left_indent = Mm(7 * (heading.level - 1))
            line.paragraph_format.tab_stops.add_tab_stop(
                Mm(_UPRIGHT_TEXT_MM), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS
            )
            line.add_run("\t")
            word_xml.add_field(line, f"PAGEREF _Toc{number} \\h")
        self.document.add_section().different_first_page_header_footer = False

    def turn_page(self, is_sideways: bool) -> None:
        if is_sideways != self._is_sideways:
            self._is_sideways = is_sideways
            self._set_page(self.document.add_section())

    def add(self, block: Block) -> None:
        if isinstance(block, Heading):
            self._headings += 1
            line = self._paragraph(block.text, f"Heading {block.level}")
            word_xml.add_bookmark(line, self._headings, f"_Toc{self._headings}")
        elif isinstance(block, Formula):
            self._add_formula(block)
        elif isinstance(block, Table):
            self._add_table(block)
        elif isinstance(block, Chart):
            self._add_chart(block)
        else:
            self._paragraph(block, "Body Text")

    def _paragraph(self, text: str, style: str) -> Any:
        return self.document.add_paragraph(clean(text), self._styles[style])

    def _add_formula(self, formula: Formula) -> None:
        self._paragraph(formula.lead + ":", "Body Text").paragraph_format.keep_with_next = True
        line, text, done = self._paragraph("", "Formula"), formula.text(self._say), 0
        for index in _INDEX.finditer(text):
            line.add_run(text[done : index.start()])
            font = line.add_run(index[2]).font
            if index[1] == "_":
                font.subscript = True
            else:
                font.superscript = True
            done = index.end()
        line.add_run(text[done:])

    def _add_chart(self, chart: Chart) -> None:
        self._charts += 1
        line = self._paragraph("", "Formula")
        line.add_run().add_picture(chart_png(chart, self._say), width=Mm(_CHART_MM))
        line.paragraph_format.keep_with_next = True
        self._paragraph(self._say("note.figure", number=self._charts, title=chart.title), "Formula")

    def _add_table(self, whole: Table) -> None:
        say = self._say
        room_mm = _SIDEWAYS_TEXT_MM if self._is_sideways else _UPRIGHT_TEXT_MM
        self._tables += 1
        for number, table in enumerate(in_blocks(whole, _WIDEST)):
            title = say("sheet.continued", title=table.title) if number else table.title
            self._paragraph(say("note.table", number=self._tables, title=title), "Caption")
            xml = table_xml(table, table.texts(say, _MOST_ROWS), room_mm)
            word_xml.add_table(self.document, xml)
        hidden = len(whole.rows) - _MOST_ROWS
        self._paragraph(say("note.more_rows", count=hidden) if hidden > 0 else "", "Table Text")

    def _set_page(self, section: Any) -> None:
        section.orientation = WD_ORIENT.LANDSCAPE if self._is_sideways else WD_ORIENT.PORTRAIT
        width_mm, height_mm = reversed(_A4_MM) if self._is_sideways else _A4_MM
        section.page_width, section.page_height = Mm(width_mm), Mm(height_mm)
        section.left_margin, section.right_margin = Mm(20), Mm(10)
        section.top_margin, section.bottom_margin, section.footer_distance = Mm(15), Mm(18), Mm(8)

    def _style(self, name: str, look: _Look) -> Any:
        styles, language = self.document.styles, self._say.language
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        word_xml.strip_style(style)
        style.font.name = _FONT
        style.font.size = Pt(look.size_pt)
        style.font.bold = look.is_bold
        style.font.color.rgb = RGBColor(0, 0, 0)
        word_xml.set_language(style, _REGIONS.get(language, language))
        form = style.paragraph_format
        form.alignment = look.alignment
        form.space_before, form.space_after = Pt(look.before_pt), Pt(look.after_pt)
        form.line_spacing = 1.0
        return style
