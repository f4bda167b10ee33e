"""Writes the note as a Word document. It needs lxml, so import it late."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from dxf_export.options import SheetSettings
from dxf_export.tables.table import Chart, Table, in_blocks
from styles.wording import Wording
from vodotrasa.exporting.note.blocks import Block, Formula, Heading
from vodotrasa.exporting.note.charts import chart_png
from vodotrasa.exporting.note.word_tables import clean, table_xml

_FONT = "Times New Roman"
_LOCALES = {"uk": "uk-UA", "ru": "ru-RU", "en": "en-GB"}
_TEXT_MM = {False: 180, True: 267}  # upright and on its side
_WIDEST_UPRIGHT = 275  # in the millimetres of a sheet, whose lettering is wider
_WIDEST = 400
_MOST_ROWS = 250


def write_note(blocks: Sequence[Block], sheets: SheetSettings, path: Path) -> None:
    writer = _Writer(sheets)
    headings = writer.numbered([block for block in blocks if isinstance(block, Heading)])
    writer.title_page(headings)
    numbered = iter(headings)
    for place, block in enumerate(blocks):
        # Text goes on the kind of page that its table or chart needs.
        ahead = next(
            (one for one in blocks[place : place + 3] if not isinstance(one, Heading | str)), None
        )
        if not (place and _goes_on(blocks[place - 1], block)):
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


def _field(instruction: str) -> Any:
    return parse_xml(
        f'<w:fldSimple {nsdecls("w")} w:instr="{instruction}"><w:r><w:t/></w:r></w:fldSimple>'
    )


class _Writer:
    def __init__(self, sheets: SheetSettings) -> None:
        self._sheets, self._say = sheets, Wording(sheets.language)
        self._is_sideways = False
        self._headings = self._tables = self._charts = 0
        self.document: Any = docx.Document()
        facts = self.document.core_properties
        facts.author, facts.title, facts.comments = (
            clean(sheets.author)[:200],
            self._say("note.title"),
            "",
        )
        facts.last_modified_by, facts.created, facts.modified = (
            "",
            datetime(2000, 1, 1),
            datetime(2000, 1, 1),
        )
        self._set_styles()
        section = self.document.sections[0]
        self._set_page(section)
        section.different_first_page_header_footer = True
        footer = section.footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        footer._p.append(_field("PAGE"))
        # Only a word processor knows the page numbers of the contents.
        update = parse_xml(f'<w:updateFields {nsdecls("w")} w:val="true"/>')
        self.document.settings.element.find(qn("w:compat")).addprevious(update)

    def numbered(self, headings: Sequence[Heading]) -> list[Heading]:
        counts, found = [0, 0], []
        for heading in headings:
            counts = [counts[0] + 1, 0] if heading.level == 1 else [counts[0], counts[1] + 1]
            found.append(
                Heading(
                    f"{'.'.join(map(str, counts[: heading.level]))} {heading.text}", heading.level
                )
            )
        return found

    def title_page(self, headings: Sequence[Heading]) -> None:
        sheets, say, document = self._sheets, self._say, self.document
        self._paragraph(sheets.organisation, "Formula")
        self._paragraph(say("note.title"), "Title").paragraph_format.space_before = Mm(70)
        for text in (sheets.subject or say("stamp.subject"), sheets.site, sheets.code):
            self._paragraph(text, "Subtitle")
        for number, role in enumerate(("author", "checker")):
            line = self._paragraph(
                f"{say(f'stamp.{role}')} ______________ {getattr(sheets, role)}", "Contents"
            )
            line.paragraph_format.left_indent, line.paragraph_format.space_before = (
                Mm(95),
                Mm(4 if number else 45),
            )
        self._paragraph(sheets.date, "Formula").paragraph_format.space_before = Mm(40)
        self._paragraph(say("note.contents"), "Subtitle").paragraph_format.page_break_before = True
        for number, heading in enumerate(headings, 1):
            line = self._paragraph(heading.text, "Contents")
            line.paragraph_format.left_indent = Mm(7 * (heading.level - 1))
            line.paragraph_format.tab_stops.add_tab_stop(
                Mm(_TEXT_MM[False]), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS
            )
            line.add_run("\t")
            line._p.append(_field(f"PAGEREF _Toc{number} \\h"))
        document.add_section().different_first_page_header_footer = False

    def turn_page(self, is_sideways: bool) -> None:
        if is_sideways != self._is_sideways:
            self._is_sideways = is_sideways
            self._set_page(self.document.add_section())

    def add(self, block: Block) -> None:
        if isinstance(block, Heading):
            self._headings += 1
            mark = f'{nsdecls("w")} w:id="{self._headings}"'
            line = self._paragraph(block.text, f"Heading {block.level}")
            line._p.append(parse_xml(f'<w:bookmarkStart {mark} w:name="_Toc{self._headings}"/>'))
            line._p.append(parse_xml(f"<w:bookmarkEnd {mark}/>"))
        elif isinstance(block, Formula):
            self._paragraph(block.lead + ":", "Body Text").paragraph_format.keep_with_next = True
            line = self._paragraph("", "Formula")
            for number, piece in enumerate(re.split(r"([_^]\[[^\]]*\])", block.text(self._say))):
                run = line.add_run(piece[2:-1] if number % 2 else piece)
                if number % 2:
                    setattr(run.font, "subscript" if piece[0] == "_" else "superscript", True)
        elif isinstance(block, Table):
            self._add_table(block)
        elif isinstance(block, Chart):
            self._charts += 1
            line = self._paragraph("", "Formula")
            line.add_run().add_picture(chart_png(block, self._say), width=Mm(170))
            line.paragraph_format.keep_with_next = True
            self._paragraph(
                self._say("note.figure", number=self._charts, title=block.title), "Formula"
            )
        else:
            self._paragraph(block, "Body Text")

    def _paragraph(self, text: str, style: str) -> Any:
        """By the style's id: python-docx would search all styles for the name each time."""
        paragraph = self.document.add_paragraph(clean(text))
        paragraph._p.style = style.replace(" ", "")
        return paragraph

    def _add_table(self, whole: Table) -> None:
        say = self._say
        self._tables += 1
        for number, table in enumerate(in_blocks(whole, _WIDEST)):
            title = say("sheet.continued", title=table.title) if number else table.title
            self._paragraph(say("note.table", number=self._tables, title=title), "Caption")
            xml = table_xml(table, table.texts(say, _MOST_ROWS), _TEXT_MM[self._is_sideways])
            self.document.element.body.sectPr.addprevious(parse_xml(xml))
        hidden = len(whole.rows) - _MOST_ROWS
        self._paragraph(say("note.more_rows", count=hidden) if hidden > 0 else "", "Table Text")

    def _set_page(self, section: Any) -> None:
        section.orientation = WD_ORIENT.LANDSCAPE if self._is_sideways else WD_ORIENT.PORTRAIT
        section.page_width, section.page_height = (Mm(297), Mm(210))[
            :: 1 if self._is_sideways else -1
        ]
        section.left_margin, section.right_margin = Mm(20), Mm(10)
        section.top_margin, section.bottom_margin, section.footer_distance = Mm(15), Mm(18), Mm(8)

    def _set_styles(self) -> None:
        styles, centre = self.document.styles, WD_ALIGN_PARAGRAPH.CENTER
        # Size, bold, alignment, and the space before and after.
        looks = {
            "Normal": (12, False, None, 0, 0),
            "Body Text": (12, False, WD_ALIGN_PARAGRAPH.JUSTIFY, 2, 3),
            "Title": (22, True, centre, 0, 18),
            "Subtitle": (14, False, centre, 0, 8),
            "Heading 1": (14, True, None, 16, 6),
            "Heading 2": (12, True, None, 10, 4),
            "Caption": (11, False, None, 8, 3),
            "Contents": (12, False, None, 0, 1),
            "Formula": (12, False, centre, 2, 6),
            "Table Text": (9, False, centre, 0, 0),
            "Table Small": (7.5, False, centre, 0, 0),
        }
        for name, (size, is_bold, alignment, before, after) in looks.items():
            style = (
                styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            )
            for part in (*style.element.findall(qn("w:rPr")), *style.element.xpath("w:pPr/w:pBdr")):
                part.getparent().remove(part)
            font, form = style.font, style.paragraph_format
            font.name, font.size, font.bold, font.color.rgb = (
                _FONT,
                Pt(size),
                is_bold,
                RGBColor(0, 0, 0),
            )
            style.element.rPr.append(
                parse_xml(f'<w:lang {nsdecls("w")} w:val="{_LOCALES[self._say.language]}"/>')
            )
            form.alignment, form.space_before, form.space_after, form.line_spacing = (
                alignment,
                Pt(before),
                Pt(after),
                1.0,
            )
        styles["Body Text"].paragraph_format.first_line_indent = Mm(10)
        styles["Caption"].paragraph_format.keep_with_next = True
