"""How much room text takes in Times New Roman, whatever fonts the machine has."""

from __future__ import annotations

import re
from functools import lru_cache

LINE_EM = 1.15  # from one line to the next, at single spacing

_USUAL_WIDTH = 50  # of a digit, in hundredths of an em
_LETTERS_BY_WIDTH = {
    18: "'",
    25: " \u00a0.,·",
    28: "ijlt:;/ії",
    30: "²³",
    33: "frI()-ІЇ",
    35: "ґ",
    39: "sJ",
    40: "з",
    41: "г",
    43: "эє",
    44: "acezаестё",
    46: "ья",
    47: "в",
    49: "к",
    51: "бд",
    52: "ъ",
    54: "ийнпц",
    55: "≈",
    56: "FPS+=−×Р",
    57: "БЬ",
    58: "Г",
    61: "ELTZЕТ",
    63: "м",
    65: "Чф",
    66: "ЭЄ",
    67: "BCRВКСЯы",
    68: "ДЛ",
    69: "ж",
    71: "УЪ",
    72: "wADGHKNOQUVXYØАИЙНОПХЦ",
    75: "ю",
    77: "шщ",
    78: "m",
    79: "Ф",
    83: "%",
    87: "Ы",
    89: "MМ",
    90: "Ж",
    94: "W",
    100: "—",
    101: "ШЩ",
    103: "Ю",
}
_BREAK = re.compile(r"(?<= )|(?<=\w[-–])(?=\w)")
_WIDTHS = {letter: width for width, letters in _LETTERS_BY_WIDTH.items() for letter in letters}


@lru_cache(maxsize=4096)
def width_em(text: str) -> float:
    return sum(_WIDTHS.get(letter, _USUAL_WIDTH) for letter in text) / 100


def line_count(text: str, room_em: float, indent_em: float = 0) -> int:
    """A line breaks at a space, or after a hyphen or a dash within a word."""
    if indent_em + width_em(text) <= room_em:
        return 1
    lines, used_em = 1, indent_em
    for word in _BREAK.split(text):
        if used_em and used_em + width_em(word.rstrip(" ")) > room_em:
            lines, used_em = lines + 1, 0
        used_em += width_em(word)
    return lines
