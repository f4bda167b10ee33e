"""The note's formula markup as Word equations (Office Math).

`a·b/c` is the fraction of a·b over c. Brackets round a whole numerator, denominator or root are
dropped.
"""

from __future__ import annotations

import re
from typing import NamedTuple
from xml.sax.saxutils import escape

from styles.wording import Wording
from vodotrasa.exporting.note.symbols import FUNCTION, SYMBOL
from vodotrasa.exporting.note.word_xml import clean

_TOKEN = re.compile(rf"\d+(?:\.\d+)?|{FUNCTION}|{SYMBOL}|\^\[|\S")
_SIGNS = ("=", "+", "−")
_UPRIGHT = '<m:rPr><m:nor/></m:rPr><w:rPr><w:rFonts w:ascii="{0}" w:hAnsi="{0}"/></w:rPr>'.format(
    "Times New Roman"
)


class Math(NamedTuple):
    xml: str = ""
    tiers: int = 1  # of lines, one over another
    bare: str | None = None  # the same without its outer brackets

    def then(self, other: Math) -> Math:
        if not self.xml:
            return other
        return Math(self.xml + other.xml, max(self.tiers, other.tiers))


def equation(markup: str, ending: str, say: Wording) -> Math:
    """A centred equation. `ending` is plain text: a unit and a stop."""
    math = _Reader(markup, say).expression()
    whole = f"<m:oMath>{math.xml}{_upright(ending)}</m:oMath>"
    centred = '<m:oMathParaPr><m:jc m:val="center"/></m:oMathParaPr>'
    return Math(f"<m:oMathPara>{centred}{whole}</m:oMathPara>", math.tiers)


class _Reader:
    """Reads by recursive descent: a sum of products of powers."""

    def __init__(self, markup: str, say: Wording) -> None:
        self._tokens = _TOKEN.findall(markup)[::-1]
        self._say = say
        self._is_in_line = False  # as in a power, where a fraction keeps its slash

    def expression(self, until: str = "") -> Math:
        math = Math()
        while self._next() not in (until, ""):
            is_sign = self._next() in _SIGNS
            math = math.then(Math(_run(self._tokens.pop())) if is_sign else self._product())
        self._take(until)
        return math

    def _product(self) -> Math:
        math = self._power()
        while self._next() in ("·", "/"):
            sign, other = self._tokens.pop(), self._power()
            if sign == "·":
                math = math.then(Math(_run("⋅"))).then(other)
            elif self._is_in_line:
                math = math.then(Math(_upright("/"))).then(other)
            else:
                math = _fraction(math, other)
        return math

    def _power(self) -> Math:
        base = self._operand()
        if not self._take("^["):
            return base
        was_in_line, self._is_in_line = self._is_in_line, True
        power = self.expression(until="]")
        self._is_in_line = was_in_line
        xml = f"<m:sSup><m:e>{base.xml}</m:e><m:sup>{power.xml}</m:sup></m:sSup>"
        return Math(xml, base.tiers)

    def _operand(self) -> Math:
        token = self._tokens.pop()
        if token == "(":
            inner = self.expression(until=")")
            return Math(f"<m:d><m:e>{inner.xml}</m:e></m:d>", inner.tiers, bare=inner.xml)
        if token == "√":
            return _root(self._operand())
        if token[0].isdigit():
            return Math(_run(token if self._say.language == "en" else token.replace(".", ",")))
        if self._next() == "(":
            return Math(_upright(token)).then(self._operand())
        return Math(_symbol(token))

    def _next(self) -> str:
        return str(self._tokens[-1]) if self._tokens else ""

    def _take(self, token: str) -> bool:
        is_next = bool(token) and self._next() == token
        if is_next:
            self._tokens.pop()
        return is_next


def _fraction(above: Math, below: Math) -> Math:
    parts = f"<m:num>{above.bare or above.xml}</m:num><m:den>{below.bare or below.xml}</m:den>"
    return Math(f"<m:f>{parts}</m:f>", above.tiers + below.tiers)


def _root(under: Math) -> Math:
    square = '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>'
    return Math(f"<m:rad>{square}<m:e>{under.bare or under.xml}</m:e></m:rad>", under.tiers)


def _symbol(token: str) -> str:
    letter, _, index = token.removesuffix("]").partition("_[")
    # LibreOffice would read a bare Re as "the real part of".
    base = _upright(letter) if letter == "Re" else _run(letter)
    if not index:
        return base
    return f"<m:sSub><m:e>{base}</m:e><m:sub>{_upright(index)}</m:sub></m:sSub>"


def _run(text: str) -> str:
    return f"<m:r><m:t>{escape(text)}</m:t></m:r>"


def _upright(text: str) -> str:
    return f'<m:r>{_UPRIGHT}<m:t xml:space="preserve">{escape(clean(text))}</m:t></m:r>'
