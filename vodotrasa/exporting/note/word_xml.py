"""What python-docx has no call for, put into the document's XML through its internal `oxml`.

tests/dxf_export/test_library_internals.py fails if any of it lapses. Run it before raising
python-docx's upper bound in pyproject.toml.
"""

from __future__ import annotations

from typing import Any

from docx.oxml import parse_xml

_URI = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
NAMESPACE = f'xmlns:w="{_URI}"'


def add_field(paragraph: Any, instruction: str) -> None:
    empty_run = "<w:r><w:t/></w:r>"
    _append(
        paragraph, f'<w:fldSimple {NAMESPACE} w:instr="{instruction}">{empty_run}</w:fldSimple>'
    )


def add_bookmark(paragraph: Any, number: int, name: str) -> None:
    _append(paragraph, f'<w:bookmarkStart {NAMESPACE} w:id="{number}" w:name="{name}"/>')
    _append(paragraph, f'<w:bookmarkEnd {NAMESPACE} w:id="{number}"/>')


def add_table(document: Any, xml: str) -> None:
    document.element.body.sectPr.addprevious(parse_xml(xml))


def update_fields_on_opening(document: Any) -> None:
    update = parse_xml(f'<w:updateFields {NAMESPACE} w:val="true"/>')
    document.settings.element.find(f"{{{_URI}}}compat").addprevious(update)


def strip_style(style: Any) -> None:
    """Takes off the template's theme fonts, which would override ours, and its borders."""
    for part in style.element.xpath("w:rPr | w:pPr/w:pBdr"):
        part.getparent().remove(part)


def set_language(style: Any, locale: str) -> None:
    """For the spelling check. The style must have its font already."""
    style.element.rPr.append(parse_xml(f'<w:lang {NAMESPACE} w:val="{locale}"/>'))


def _append(paragraph: Any, xml: str) -> None:
    paragraph.paragraph_format.element.append(parse_xml(xml))
