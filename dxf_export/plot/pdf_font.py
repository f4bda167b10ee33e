"""The album's one font, of just the letters that it uses (ISO 32000-1, 9.7 and 9.10).

A letter's code in the pages is its Unicode number, so each page can be written by itself.
"""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from typing import Any

import pydyf
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen

from dxf_export.plot.lettering import advance, glyph

CAPITAL_EM = 0.7  # the height of capitals, as a share of the font's size

_NAME = "VDTRSA+Lettering"  # six capitals and a plus mark a subset
_UNITS_PER_EM = 2000
_PDF_UNITS_PER_EM = 1000
_ASCENT_EM, _DESCENT_EM = 0.9, -0.22
_STEM_EM = 0.07
_SYMBOLIC = 4  # the flag of a font with letters beyond Latin
_NO_DATE = 3_029_529_600  # 1 January 2000, in seconds from 1904
_LAST_CODE = 0xFFFF
_MOST_PAIRS_IN_A_LIST = 100


def codable(text: str) -> str:
    """Without the letters that do not fit in two bytes."""
    if ord(max(text)) <= _LAST_CODE:
        return text
    return "".join(one if ord(one) <= _LAST_CODE else "\N{REPLACEMENT CHARACTER}" for one in text)


def coded(text: str) -> str:
    return f"<{text.encode('utf-16-be', 'replace').hex()}>"


def add_font(pdf: Any, used: Iterable[str]) -> bytes:
    """Returns the reference to it."""
    letters = sorted({" ", *used})

    def added(part: Any) -> bytes:
        pdf.add_object(part)
        return bytes(part.reference)

    def stream(content: bytes, **extra: object) -> bytes:
        return added(pydyf.Stream([content], extra, compress=True))

    program = _true_type(letters)
    ascent, descent = round(_ASCENT_EM * _PDF_UNITS_PER_EM), round(_DESCENT_EM * _PDF_UNITS_PER_EM)
    descriptor = {
        "Type": "/FontDescriptor",
        "FontName": f"/{_NAME}",
        "Flags": _SYMBOLIC,
        "FontBBox": pydyf.Array([-_PDF_UNITS_PER_EM, descent, 2 * _PDF_UNITS_PER_EM, ascent]),
        "ItalicAngle": 0,
        "Ascent": ascent,
        "Descent": descent,
        "CapHeight": round(CAPITAL_EM * _PDF_UNITS_PER_EM),
        "StemV": round(_STEM_EM * _PDF_UNITS_PER_EM),
        "FontFile2": stream(program, Length1=len(program)),
    }
    widths = (
        f"{ord(one)} [{advance(one) * CAPITAL_EM * _PDF_UNITS_PER_EM:.1f}]" for one in letters
    )
    glyphs = {
        "Type": "/Font",
        "Subtype": "/CIDFontType2",
        "BaseFont": f"/{_NAME}",
        "CIDSystemInfo": "<</Registry (Adobe) /Ordering (Identity) /Supplement 0>>",
        "FontDescriptor": added(pydyf.Dictionary(descriptor)),
        "W": pydyf.Array(list(widths)),
        "CIDToGIDMap": stream(_glyph_numbers(letters)),
    }
    font = {
        "Type": "/Font",
        "Subtype": "/Type0",
        "BaseFont": f"/{_NAME}",
        "Encoding": "/Identity-H",
        "DescendantFonts": pydyf.Array([added(pydyf.Dictionary(glyphs))]),
        "ToUnicode": stream(_unicode_map(letters)),
    }
    return added(pydyf.Dictionary(font))


def _true_type(letters: Sequence[str]) -> bytes:
    """Glyph 0 is blank, and the letters follow in their order."""
    capital = CAPITAL_EM * _UNITS_PER_EM
    names = {one: f"uni{ord(one):04X}" for one in letters}
    outlines, advances = {".notdef": TTGlyphPen(None).glyph()}, {".notdef": 0}
    for letter, name in names.items():
        pen = TTGlyphPen(None)
        glyph(letter).draw(Cu2QuPen(pen, max_err=1), capital)
        outlines[name], advances[name] = pen.glyph(), round(advance(letter) * capital)
    builder = FontBuilder(_UNITS_PER_EM)
    builder.setupGlyphOrder(list(outlines))
    builder.setupCharacterMap({ord(letter): name for letter, name in names.items()})
    builder.setupGlyf(outlines)
    builder.setupHorizontalMetrics(
        {name: (advances[name], getattr(one, "xMin", 0)) for name, one in outlines.items()}
    )
    builder.setupHorizontalHeader(
        ascent=round(_ASCENT_EM * _UNITS_PER_EM), descent=round(_DESCENT_EM * _UNITS_PER_EM)
    )
    builder.setupNameTable({"familyName": _NAME, "styleName": "Regular", "psName": _NAME})
    builder.setupPost(keepGlyphNames=False)
    builder.updateHead(created=_NO_DATE, modified=_NO_DATE)
    builder.font.recalcTimestamp = False
    program = io.BytesIO()
    builder.save(program)
    return program.getvalue()


def _glyph_numbers(letters: Sequence[str]) -> bytes:
    numbers = {ord(letter): number for number, letter in enumerate(letters, 1)}
    return b"".join(numbers.get(code, 0).to_bytes(2, "big") for code in range(max(numbers) + 1))


def _unicode_map(letters: Sequence[str]) -> bytes:
    """What lets a reader search and copy the text."""
    lines = [
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
        "/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def",
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
        "1 begincodespacerange <0000> <ffff> endcodespacerange",
    ]
    for start in range(0, len(letters), _MOST_PAIRS_IN_A_LIST):
        codes = [coded(one) for one in letters[start : start + _MOST_PAIRS_IN_A_LIST]]
        lines += [f"{len(codes)} beginbfchar", *(f"{code} {code}" for code in codes), "endbfchar"]
    lines.append("endcmap CMapName currentdict /CMap defineresource pop end end")
    return "\n".join(lines).encode()
