"""Work on another core, for the command line. The plugin may not start processes."""

from __future__ import annotations

import multiprocessing
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def forked(work: Callable[[], object]) -> Iterator[None]:
    """Has the work done by the end of the block. All that comes of it is the files that it writes.

    Work that fails in the other process is done again in this one, where its fault can be told.
    """
    if sys.platform != "linux":  # Windows cannot fork, and on macOS it is not safe
        yield
        work()
        return
    child = multiprocessing.get_context("fork").Process(target=_quietly, args=[work])
    child.start()
    try:
        yield
        child.join()
    finally:
        child.kill()
        child.join()
    if child.exitcode:
        work()


def _quietly(work: Callable[[], object]) -> None:
    try:
        work()
    except (Exception, KeyboardInterrupt):
        sys.exit(1)
