"""What python-docx has no call for, put into the document's XML through its internal `oxml`.

tests/dxf_export/test_library_internals.py fails if any of it lapses. Run it before raising
python-docx's upper bound in pyproject.toml.
"""

from __future__ import annotations

import re
from typing import Any
from xml.sax.saxutils import escape

from docx.oxml import parse_xml

_URI = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
_NAMESPACES = (
    f'xmlns:w="{_URI}" xmlns:v="urn:schemas-microsoft-com:vml" '
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math"'
)
_NOT_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_WORD_2013 = 15

TAB, LINE_BREAK = "<w:r><w:tab/></w:r>", "<w:r><w:br/></w:r>"
KEEP_WITH_NEXT = "<w:keepNext/>"
SUBSCRIPT = '<w:vertAlign w:val="subscript"/>'


def clean(text: str) -> str:
    return _NOT_XML.sub(" ", text)


def run(text: str, look: str = "") -> str:
    look = f"<w:rPr>{look}</w:rPr>" if look else ""
    return f'<w:r>{look}<w:t xml:space="preserve">{escape(clean(text))}</w:t></w:r>'


def paragraph(style: str, content: str = "", form: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style.replace(" ", "")}"/>{form}</w:pPr>{content}</w:p>'


def field(instruction: str, value: object) -> str:
    """It shows `value` until the word processor renews it."""
    begin, separate, end = (
        f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")
    )
    code = f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return begin + code + separate + run(str(value)) + end


def bookmarked(content: str, number: int, name: str) -> str:
    start = f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>'
    return f'{start}{content}<w:bookmarkEnd w:id="{number}"/>'


def add_to_body(document: Any, xml: str) -> None:
    """One element. It declares the namespaces itself, or lxml takes seconds to move a table."""
    document.element.body[-1].addprevious(parse_xml(xml.replace(">", f" {_NAMESPACES}>", 1)))


def fill_margin(header_or_footer: Any, xml: str) -> None:
    header_or_footer.is_linked_to_previous = False
    blank = header_or_footer.paragraphs[0].paragraph_format.element
    blank.getparent()[:] = _parsed(xml)


def leave_compatibility_mode(document: Any) -> None:
    """The template is an old Word's."""
    mode = (
        f'<w:compatSetting w:name="compatibilityMode" w:val="{_WORD_2013}" '
        'w:uri="http://schemas.microsoft.com/office/word"/>'
    )
    document.settings.element.find(f"{{{_URI}}}compat")[:] = _parsed(mode)


def strip_style(style: Any) -> None:
    """Takes off the template's theme fonts, which would override ours, and its borders."""
    for part in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
        part.getparent().remove(part)


def set_language(style: Any, locale: str) -> None:
    """For the spelling check. The style must have its font already."""
    style.element.rPr.extend(_parsed(f'<w:lang w:val="{locale}"/>'))


def _parsed(xml: str) -> list[Any]:
    return list(parse_xml(f"<w:body {_NAMESPACES}>{xml}</w:body>"))
