"""Shows a long command's progress on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from hydraulics.problems import Progress

_TERMINAL_PAUSE_S, _LOG_PAUSE_S = 0.5, 5.0


@contextmanager
def meter(title: str) -> Iterator[Progress]:
    """One line that renews itself in a terminal; elsewhere, a line every few seconds."""
    is_terminal = sys.stderr.isatty()
    pause_s = _TERMINAL_PAUSE_S if is_terminal else _LOG_PAUSE_S
    shown_at, width = time.monotonic(), 0

    def show(share: float) -> None:
        nonlocal shown_at, width
        if time.monotonic() - shown_at >= pause_s:
            line = f"{title}: {share:.0%}"
            print(line, end="\r" if is_terminal else "\n", file=sys.stderr, flush=True)
            shown_at, width = time.monotonic(), len(line)

    try:
        yield show
    finally:
        if is_terminal and width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)
