"""Spells out the abbreviations that this note uses, and no others."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from dxf_export.tables.table import Table
from styles.wording import Wording, phrases
from vodotrasa.exporting.note.blocks import MOST_ROWS, Block, Formula, Scheme


def abbreviations(blocks: Iterable[Block], say: Wording) -> Iterator[str]:
    """Each phrase `short.*` is `the abbreviation|what it stands for`."""
    words = set(re.findall(r"\w+(?:-I+)?", " ".join(_texts(blocks))))
    known = (say(key).split("|") for key in phrases() if key.startswith("short."))
    if used := sorted(f"{short} — {meaning}" for short, meaning in known if short in words):
        yield say("note.abbreviations", listed="; ".join(used))


def _texts(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, str):
            yield block
        elif isinstance(block, Formula):
            yield from (block.lead, *(symbol.meaning for symbol in block.legend))
        elif isinstance(block, Scheme):
            yield from (node.label for node in block.nodes if node.is_structure)
        elif isinstance(block, Table):
            yield from (block.title, *block.captions)
            yield from (c for row in block.rows[:MOST_ROWS] for c in row if isinstance(c, str))
