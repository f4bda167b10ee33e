"""A request that cannot be carried out. Its wording is under `refusal.<code>`."""

from __future__ import annotations

from collections.abc import Sequence

from hydraulics.problems import Problem
from styles.wording import Wording

_MOST_OF_A_KIND = 5


def summed_up(problems: Sequence[Problem]) -> list[Problem]:
    """Of many alike, the first few and a count of the rest. Different bad values come first."""
    kinds: dict[tuple[object, ...], list[Problem]] = {}
    for one in problems:
        kinds.setdefault((one.code, one.layer, one.values.get("field")), []).append(one)
    told = []
    for alike in kinds.values():
        if len(alike) <= _MOST_OF_A_KIND + 1:
            told += alike
            continue
        by_value: dict[object, Problem] = {}
        for one in alike:
            by_value.setdefault(one.values.get("text", id(one)), one)
        shown, first = list(by_value.values())[:_MOST_OF_A_KIND], alike[0]
        rest = {"count": len(alike) - len(shown), "alike": first.code}
        told += [*shown, Problem("more_alike", first.severity, first.layer, "", None, rest)]
    return told


class RefusalError(Exception):
    """The fault lies in a file."""

    exit_status = 1

    def __init__(self, code: str, problems: Sequence[Problem] = (), **values: object) -> None:
        super().__init__(code)
        self.code, self.problems, self.values = code, summed_up(problems), values

    def message(self, say: Wording) -> str:
        return say(f"refusal.{self.code}", **self.values)


class WrongCallError(RefusalError):
    """The fault lies in the command."""

    exit_status = 2
