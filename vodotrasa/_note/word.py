"""Writes the note as a Word document. It needs lxml, so import it late."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from dxf_export.options import SheetSettings
from dxf_export.tables.table import Chart, Table, in_blocks
from styles.wording import Wording
from vodotrasa._note.blocks import Block, Formula, Heading
from vodotrasa._note.charts import chart_png

_FONT = "Times New Roman"
_LOCALES = {"uk": "uk-UA", "ru": "ru-RU", "en": "en-GB"}
_TEXT_MM = {False: 180, True: 267}  # upright and on its side
_WIDEST_UPRIGHT = 275  # in the millimetres of a sheet, whose lettering is wider
_WIDEST = 400
_MOST_ROWS = 250
_TWIPS_A_MM = 56.7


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
        writer.turn_page(isinstance(ahead, Table) and sum(ahead.widths) > _WIDEST_UPRIGHT)
        writer.add(next(numbered) if isinstance(block, Heading) else block)
    writer.document.save(str(path))


def _clean(text: str) -> str:
    return re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


class _Writer:
    def __init__(self, sheets: SheetSettings) -> None:
        self._sheets, self._say = sheets, Wording(sheets.language)
        self._is_sideways = False
        self._tables = self._charts = 0
        self.document: Any = docx.Document()
        facts = self.document.core_properties
        facts.author, facts.title, facts.comments = (
            _clean(sheets.author)[:200],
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
        footer._p.append(
            parse_xml(
                f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
            )
        )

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
        for heading in headings:
            self._paragraph(heading.text, "Contents").paragraph_format.left_indent = Mm(
                7 * (heading.level - 1)
            )
        document.add_section().different_first_page_header_footer = False

    def turn_page(self, is_sideways: bool) -> None:
        if is_sideways != self._is_sideways:
            self._is_sideways = is_sideways
            self._set_page(self.document.add_section())

    def add(self, block: Block) -> None:
        if isinstance(block, Heading):
            self._paragraph(block.text, f"Heading {block.level}")
        elif isinstance(block, Formula):
            self._paragraph(block.lead + ":", "Body Text").paragraph_format.keep_with_next = True
            line = self.document.add_paragraph(style="Formula")
            for number, piece in enumerate(re.split(r"([_^]\[[^\]]*\])", block.text(self._say))):
                run = line.add_run(piece[2:-1] if number % 2 else piece)
                if number % 2:
                    setattr(run.font, "subscript" if piece[0] == "_" else "superscript", True)
        elif isinstance(block, Table):
            self._add_table(block)
        elif isinstance(block, Chart):
            self._charts += 1
            line = self.document.add_paragraph(style="Formula")
            line.add_run().add_picture(chart_png(block, self._say), width=Mm(170))
            line.paragraph_format.keep_with_next = True
            self._paragraph(
                self._say("note.figure", number=self._charts, title=block.title), "Formula"
            )
        else:
            self._paragraph(block, "Body Text")

    def _paragraph(self, text: str, style: str) -> Any:
        return self.document.add_paragraph(_clean(text), style)

    def _add_table(self, whole: Table) -> None:
        """As XML: python-docx takes seconds over a large table's cells."""
        say = self._say
        self._tables += 1
        for number, table in enumerate(in_blocks(whole, _WIDEST)):
            title = say("sheet.continued", title=table.title) if number else table.title
            self._paragraph(say("note.table", number=self._tables, title=title), "Caption")
            ratio = min(_TEXT_MM[self._is_sideways] / sum(table.widths), 1.0)
            widths = [round(width * ratio * _TWIPS_A_MM) for width in table.widths]
            style = "TableSmall" if ratio < 0.85 else "TableText"

            def cell(
                text: str,
                column: int,
                is_left: bool,
                span: int = 1,
                style: str = style,
                widths: list[int] = widths,
            ) -> str:
                look = (
                    f'<w:pStyle w:val="{style}"/>'
                    + "<w:keepNext/>" * (span > 1)
                    + '<w:jc w:val="left"/>' * is_left
                )
                width = sum(widths[column : column + span])
                return (
                    f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>'
                    f'<w:gridSpan w:val="{span}"/><w:vAlign w:val="center"/></w:tcPr>'
                    f"<w:p><w:pPr>{look}</w:pPr><w:r><w:t>{escape(_clean(text))}</w:t></w:r></w:p></w:tc>"
                )

            header = "".join(cell(text, n, False) for n, text in enumerate(table.captions))
            rows = [f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{header}</w:tr>"]
            for row in table.texts(say, _MOST_ROWS):
                cells = (
                    [cell(row[0], 0, False, len(widths))]
                    if len(row) == 1
                    else [cell(text, n, n in table.left_aligned) for n, text in enumerate(row)]
                )
                rows.append(f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{''.join(cells)}</w:tr>")
            margins = "".join(f'<w:{side} w:w="35" w:type="dxa"/>' for side in ("left", "right"))
            grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
            xml = (
                f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblStyle w:val="TableGrid"/>'
                f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
                f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>"
                f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
            )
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
