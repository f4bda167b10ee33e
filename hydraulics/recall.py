"""Spares a recalculation the work whose input has not changed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any, ParamSpec, TypeVar

import numpy as np
import shapely

from hydraulics.problems import ERROR, Problem, Report

A = ParamSpec("A")
T = TypeVar("T")

_PLAIN, _LISTED = (float, int, str), (tuple, list)


class Recall:
    """Keeps the last answer in each slot, and gives it again for the very same arguments.

    So the work must read nothing but its arguments, and neither they nor the answer may be
    changed afterwards. An answer may hold equal objects from an earlier run, so what it holds
    must not be matched by identity. Two calculations may use it at once.
    """

    def __init__(self, is_keeping: bool = True) -> None:
        self._is_keeping = is_keeping
        self._kept: dict[Hashable, tuple[Any, Any]] = {}
        self._of_last_round: Mapping[Hashable, tuple[Any, Any]] = {}

    def apart(self, name: Hashable) -> Recall:
        """With slots of its own, for work that one calculation does more than once."""
        return self.result(name, Recall, self._is_keeping)

    def for_round(self, name: Hashable, last_round: Recall | None) -> Recall:
        """For work done in rounds that differ little: the last round's answers serve it too."""
        own = Recall()
        own._kept = self.apart(name)._kept
        own._of_last_round = last_round._kept if last_round else {}
        return own

    def steady(self, slot: Hashable, value: T) -> T:
        """The earlier object if it is the same, which later work then compares at a glance."""
        return self._answer(slot, value, lambda: value)

    def result(self, slot: Hashable, work: Callable[A, T], *given: A.args, **named: A.kwargs) -> T:
        return self._answer((work, slot), (given, named), lambda: work(*given, **named))

    def reported(self, slot: Hashable, report: Report, work: Callable[..., T], *given: object) -> T:
        """For work that takes a report last. It sees the errors so far, and no other problem."""
        errors = [problem for problem in report.problems if problem.severity == ERROR]

        def run() -> tuple[T, list[Problem]]:
            own = Report(list(errors), report.progress)
            return work(*given, own), own.problems[len(errors) :]

        answer, problems = self._answer((work, slot), (given, errors), run)
        report.problems += problems
        return answer

    def _answer(self, slot: Hashable, given: object, run: Callable[[], T]) -> T:
        kept = self._kept.get(slot)
        if kept is None or not is_same(kept[0], given):
            kept = self._of_last_round.get(slot)
            if kept is None or not is_same(kept[0], given):
                kept = given, run()
            if self._is_keeping:
                self._kept[slot] = kept
        answer: T = kept[1]
        return answer


class _Unseen:
    def __bool__(self) -> bool:
        raise TypeError("this input was withheld from the work")


AFRESH = Recall(is_keeping=False)
UNSEEN: Any = _Unseen()  # stands for input that some work is not given; reading it fails


def is_same(one: Any, other: Any) -> bool:
    """Exactly, all the way down."""
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    if isinstance(one, _PLAIN):
        return bool(one == other)
    if isinstance(one, _LISTED):
        return len(one) == len(other) and all(map(is_same, one, other))
    if isinstance(one, np.ndarray):
        return (one.dtype, one.shape, one.tobytes()) == (other.dtype, other.shape, other.tobytes())
    if isinstance(one, shapely.Geometry):
        return bool(one.wkb == other.wkb)
    if is_dataclass(one):
        return all(is_same(getattr(one, f.name), getattr(other, f.name)) for f in fields(one))
    if isinstance(one, Mapping):
        return list(one) == list(other) and all(map(is_same, one.values(), other.values()))
    return bool(one == other)
