"""Text tables as people save them: any usual encoding, separator and way of writing numbers."""

from __future__ import annotations

import codecs
import csv
import io
import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from vodotrasa.project.schema import parse_number
from vodotrasa.refusal import RefusalError, WrongCallError

Rows = Sequence[Sequence[str]]

_MOST_BYTES = 200_000_000
_MOST_TITLE_ROWS = 50
_MOST_QUOTED_LETTERS = 80
_SEPARATORS = ";\t,| "
_WHOLE_WKT = re.compile(r"[A-Za-z ]+\([-+\d\s.,()eE]+\)")
_SAMPLE_BYTES = 2000
_ZEROS_SHARE_IN_UTF16 = 0.25  # every other byte of a digit or a Latin letter is zero
_MOST_ODD_WORDS_SHARE = 0.25
_TOTAL_ROUNDED_BY = 0.5
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CYRILLIC = "а-яіїєґёА-ЯІЇЄҐЁ"
_INVISIBLE = str.maketrans("\xa0\u202f", "  ", "\ufeff\u200b\u200e\u200f\u2060\x1a")
_TOTALS = {"total", "sum", "разом", "усього", "всього", "сума", "итого", "всего", "сумма"}
_UNITS = {"", "-", "m", "mm", "м", "мм", "deg", "°"}
_DECIMAL_OR_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # such as 1,250
_MARKED_NUMBER = re.compile(r"[-+−]?[\d\s'.,]*\d?([.,])\d+(?:[eE][-+]?\d+)?")


def legacy_encoding(raw: bytes) -> str | None:
    """UTF-8 if it is that; Windows-1251 if it then reads as Cyrillic words; else unknown."""
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1251" if _is_cyrillic(raw.decode("cp1251", errors="replace")) else None
    return "utf-8"


def _is_cyrillic(text: str) -> bool:
    has_stray_signs = re.search(rf"[^\x00-\x7f{_CYRILLIC}№«»„“”‘’–—…°±·‰§\xa0]", text)
    words = re.findall(rf"[a-zA-Z]*[{_CYRILLIC}][a-zA-Z{_CYRILLIC}]*", text)
    odd_words = [word for word in words if _is_odd(word)]
    return not has_stray_signs and len(odd_words) <= _MOST_ODD_WORDS_SHARE * len(words)


def _is_odd(word: str) -> bool:
    """Western text shows as a mix of alphabets, and KOI8 as words with their case turned over."""
    has_latin = re.search("[a-hj-zA-HJ-Z]", word)  # people type a Latin i for the Ukrainian one
    return bool(has_latin) or (word[0].islower() and word[1:].isupper())


def _unicode_encoding(raw: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte order mark or by the zero bytes."""
    for mark, name in _BYTE_ORDER_MARKS:
        if raw.startswith(mark):
            return name
    sample = raw[:_SAMPLE_BYTES]
    if sample.count(0) > _ZEROS_SHARE_IN_UTF16 * len(sample):
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    return None


def decoded(path: Path, encoding: str | None = None) -> str:
    if path.stat().st_size > _MOST_BYTES:
        raise RefusalError("file_too_large", path=path, megabytes=_MOST_BYTES // 10**6)
    raw = path.read_bytes()
    encoding = encoding or _unicode_encoding(raw)
    try:
        return raw.decode(encoding or legacy_encoding(raw) or "utf-8").translate(_INVISIBLE)
    except LookupError:
        raise WrongCallError("unknown_encoding", encoding=encoding) from None
    except UnicodeError as fault:
        line = raw[: getattr(fault, "start", 0)].count(b"\n") + 1
        raise RefusalError("which_encoding", path=path, line=line) from None


def split_rows(text: str, is_header: Callable[[Sequence[str]], bool], path: Path) -> Rows:
    """By the first separator that shows a header; with no header, by the likeliest."""
    try:
        tops = {one: list(islice(_split(text, one), _MOST_TITLE_ROWS)) for one in _SEPARATORS}
        headed = (one for one, top in tops.items() if header_row(top, is_header) is not None)
        separator = next(headed, None) or max(tops, key=lambda one: _count_values(tops[one]))
        return list(_split(text, separator))
    except csv.Error as fault:
        raise RefusalError("bad_table", path=path, reason=str(fault)) from None


def _split(text: str, separator: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline=None)
    if separator != " ":
        return csv.reader(lines, delimiter=separator, skipinitialspace=True)
    return ([cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)] for line in lines)


def _count_values(rows: Rows) -> int:
    """Whole shapes, and numbers. A wrong separator leaves fewer of them."""
    cells = [cell.strip() for row in rows for cell in row]
    shapes = [cell for cell in cells if _WHOLE_WKT.fullmatch(cell)]
    numbers = sum(parse_number(cell) is not None for cell in cells if not cell.endswith(","))
    return numbers + sum(map(len, shapes))


def header_row(rows: Rows, is_header: Callable[[Sequence[str]], bool]) -> int | None:
    return next((n for n, row in enumerate(rows[:_MOST_TITLE_ROWS]) if is_header(row)), None)


def body_rows(
    rows: Rows, header: int, numeric: Sequence[int], path: Path, names: Sequence[str] = ()
) -> Iterator[tuple[int, list[str]]]:
    """Filled rows by their numbers, as wide as the header. A doubtful number is refused.

    `names` stand for the header's own; with them, -1 is the header of a table that has none.
    """
    own_header = rows[header] if header >= 0 else None
    names = names or rows[header]
    width = len(names)
    while width and not names[width - 1].strip():
        width -= 1
    body = [
        (number, [cell.translate(_INVISIBLE).strip() for cell in row])
        for number, row in enumerate(rows[header + 1 :], header + 2)
        if row != own_header and not _is_aside(row)
    ]
    if body and _is_total(body[-1][1], [row for _, row in body[:-1]], numeric):
        body.pop()
    numbers = [row[column] for _, row in body for column in numeric if column < len(row)]
    decimal_marks = {mark for cell in numbers if (mark := _decimal_mark(cell))}
    for number, row in body:
        # Spare cells mean that a decimal comma was taken for a separator.
        has_spare_cells = any(row[len(names) :])
        has_broken_number = any("\n" in row[column] for column in numeric if column < len(row))
        if has_spare_cells or has_broken_number:
            raise bad_row(path, number, row)
        row += [""] * (width - len(row))
        for column in numeric:
            found = _DECIMAL_OR_THOUSANDS.fullmatch(row[column])
            if found and decimal_marks - {found[1]}:
                raise RefusalError("which_mark", path=path, row=number, text=row[column])
        yield number, row


def bad_row(path: Path, number: int, row: Sequence[str]) -> RefusalError:
    text = " | ".join(row)[:_MOST_QUOTED_LETTERS]
    return RefusalError("bad_row", path=path, row=number, text=text)


def _is_aside(row: Sequence[str]) -> bool:
    """An empty row, or one of units."""
    return _UNITS.issuperset(cell.strip().strip("()[]:").lower() for cell in row)


def _is_total(row: Sequence[str], above: Rows, numeric: Sequence[int]) -> bool:
    """The word is not enough, since a feature may be named so: its numbers must be the sums."""

    def number(cells: Sequence[str], column: int) -> float:
        if column >= len(cells):
            return 0.0
        return parse_number(cells[column]) or 0.0

    first_word = next(filter(None, row), "").strip(":").lower()
    return first_word in _TOTALS and all(
        math.isclose(own, sum(number(cells, column) for cells in above), abs_tol=_TOTAL_ROUNDED_BY)
        for column in numeric
        if (own := number(row, column))
    )


def _decimal_mark(cell: str) -> str | None:
    """Where the cell itself shows it."""
    found = _MARKED_NUMBER.fullmatch(cell)
    if not found or _DECIMAL_OR_THOUSANDS.fullmatch(cell):
        return None
    mark = found[1]
    if cell.count(mark) == 1:
        return mark
    return "," if mark == "." else "."  # a mark that repeats parts the thousands
