"""Numbers the headings, formulas, tables and figures by chapter, and cites each in the text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from dxf_export.tables.table import Table
from styles.wording import Wording
from vodotrasa.exporting.note.blocks import (
    APPENDIX,
    NUMBERED,
    Block,
    Citation,
    Formula,
    Heading,
    Illustration,
)


class Numbered(NamedTuple):
    block: Block  # never a citation, which has become text
    number: str = ""
    is_repeat: bool = False  # of the formula that has this number


def numbered(blocks: Iterable[Block], say: Wording) -> list[Numbered]:
    """A table or a figure that comes with no citation gets a plain one."""
    counter, found = _Counter(say), list[Numbered]()
    citation = None
    for block in blocks:
        if isinstance(block, Citation):
            citation = block.template
        elif isinstance(block, Heading):
            found.append(Numbered(block, counter.heading(block)))
        elif isinstance(block, Formula):
            found.append(counter.formula(block))
        elif isinstance(block, Illustration):
            kind = "table" if isinstance(block, Table) else "figure"
            number = counter.following(kind)
            sentence = (citation or say(f"cite.any_{kind}", number="{}")).format(number)
            if found and isinstance(found[-1].block, str):
                sentence = f"{found.pop().block} {sentence}"
            found += [Numbered(sentence), Numbered(block, number)]
            citation = None
        else:
            found.append(Numbered(block))
    return found


def tables_by_number(note: Iterable[Numbered]) -> dict[str, Table]:
    return {one.number: one.block for one in note if isinstance(one.block, Table)}


def appendix_letters(say: Wording) -> Iterator[str]:
    """DSTU 3008 skips the letters that can be misread."""
    return iter(say("note.appendix_letters"))


class _Counter:
    def __init__(self, say: Wording) -> None:
        self._letters = appendix_letters(say)
        self._chapters = 0
        self._chapter = ""  # its number or letter; a part such as the conclusions has neither
        self._counts = Counter[tuple[str, str]]()
        self._formulas: dict[object, str] = {}
        self._meanings: dict[str, str] = {}  # of the symbols explained in this chapter

    def heading(self, heading: Heading) -> str:
        if heading.level > 1:
            return self.following("section")
        self._meanings.clear()
        if heading.kind == NUMBERED:
            self._chapters += 1
            self._chapter = str(self._chapters)
        else:
            self._chapter = next(self._letters) if heading.kind == APPENDIX else ""
        return self._chapter

    def following(self, kind: str) -> str:
        self._counts[self._chapter, kind] += 1
        count = self._counts[self._chapter, kind]
        return f"{self._chapter}.{count}" if self._chapter else str(count)

    def formula(self, formula: Formula) -> Numbered:
        """It is written out once. Its legend keeps the symbols that the chapter has not met."""
        identity = formula.symbols, tuple(formula.legend[1:])
        if identity in self._formulas:
            self._meanings.update(formula.legend[:1])
            return Numbered(formula, self._formulas[identity], is_repeat=True)
        self._formulas[identity] = self.following("formula")
        new = [
            symbol
            for symbol in formula.legend[1:]  # the lead says what the first one is
            if symbol.meaning and self._meanings.get(symbol.written) != symbol.meaning
        ]
        self._meanings.update(formula.legend)
        return Numbered(replace(formula, legend=new), self._formulas[identity])
