"""Writes the note as a Word document. It needs lxml, so import it late."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt, RGBColor

from dxf_export.options import SheetSettings
from dxf_export.tables.table import Chart
from styles.wording import Wording
from vodotrasa.exporting.note import word_xml
from vodotrasa.exporting.note.blocks import Scheme
from vodotrasa.exporting.note.charts import CHART_MM, chart_png
from vodotrasa.exporting.note.numbering import Numbered
from vodotrasa.exporting.note.pages import LOOKS, PT_A_MM, Look, Page
from vodotrasa.exporting.note.scheme_picture import scheme_png, scheme_size_mm
from vodotrasa.exporting.note.typesetting import typeset
from vodotrasa.exporting.note.word_margins import set_page

_FONT = "Times New Roman"
_REGIONS = {"uk": "uk-UA", "ru": "ru-RU", "en": "en-GB"}  # any other language goes by its own code
_NO_DATE = datetime(2000, 1, 1)
_LONGEST_AUTHOR = 200  # python-docx refuses a property of over 255 letters
_ON_A_NEW_PAGE = "Front Heading", "Heading 1"


def write_note(note: Sequence[Numbered], sheets: SheetSettings, path: Path) -> None:
    document, say = _blank_document(sheets), Wording(sheets.language)
    page = Page(sheets.note_frames)
    set_page(document.sections[0], page, sheets, is_first=True)
    for piece in typeset(note, sheets):
        if piece.is_sideways != page.is_sideways:
            page = page._replace(is_sideways=piece.is_sideways)
            set_page(document.add_section(), page, sheets)
            # The paragraph that holds the break must not spill onto a page of its own.
            document.paragraphs[-1].paragraph_format.line_spacing = Pt(1)
        if piece.picture:
            _add_picture(document, piece.picture, piece.lines[0].height_pt / PT_A_MM, say)
        else:
            word_xml.add_to_body(document, piece.xml)
    _save_undated(document, path)


def _blank_document(sheets: SheetSettings) -> Any:
    document = docx.Document()
    facts = document.core_properties
    facts.author = word_xml.clean(sheets.author)[:_LONGEST_AUTHOR]
    facts.title = Wording(sheets.language)("note.title")
    facts.comments = facts.last_modified_by = ""
    facts.created = facts.modified = _NO_DATE
    word_xml.leave_compatibility_mode(document)
    styles = document.styles
    for name, look in LOOKS.items():
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        _set_font(style, look, sheets.language)
        _set_paragraph(style.paragraph_format, look)
        style.paragraph_format.page_break_before = name in _ON_A_NEW_PAGE
    return document


def _set_font(style: Any, look: Look, language: str) -> None:
    word_xml.strip_style(style)
    style.font.name = _FONT
    style.font.size = Pt(look.size_pt)
    style.font.bold = look.is_bold
    style.font.all_caps = look.is_capitals
    style.font.color.rgb = RGBColor(0, 0, 0)
    word_xml.set_language(style, _REGIONS.get(language, language))


def _set_paragraph(form: Any, look: Look) -> None:
    form.alignment = getattr(WD_ALIGN_PARAGRAPH, look.alignment)
    form.first_line_indent = Mm(look.first_line_mm)
    form.left_indent = Mm(look.left_mm)
    form.space_before, form.space_after = Pt(look.before_pt), Pt(look.after_pt)
    form.line_spacing = float(look.spacing)
    form.keep_with_next = look.keeps_with_next
    form.widow_control = True


def _add_picture(document: Any, picture: Chart | Scheme, height_mm: float, say: Wording) -> None:
    if isinstance(picture, Chart):
        size_mm = CHART_MM[0], height_mm
        png = chart_png(picture, size_mm, say)
    else:
        size_mm = scheme_size_mm(picture)[0], height_mm
        png = scheme_png(picture, size_mm)
    document.add_paragraph(style="Figure").add_run().add_picture(png, *map(Mm, size_mm))


def _save_undated(document: Any, path: Path) -> None:
    """python-docx stamps each part with the time, which would make every build's note differ."""
    stamped = io.BytesIO()
    document.save(stamped)
    with zipfile.ZipFile(stamped) as parts, zipfile.ZipFile(path, "w") as undated:
        for name in parts.namelist():
            undated.writestr(zipfile.ZipInfo(name), parts.read(name), zipfile.ZIP_DEFLATED)
