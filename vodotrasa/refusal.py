"""A request that cannot be carried out. Its wording is under `refusal.<code>`."""

from __future__ import annotations

from collections.abc import Sequence

from hydraulics.problems import Problem
from styles.wording import Wording


class RefusalError(Exception):
    """The fault lies in a file."""

    exit_status = 1

    def __init__(self, code: str, problems: Sequence[Problem] = (), **values: object) -> None:
        super().__init__(code)
        self.code, self.problems, self.values = code, problems, values

    def message(self, say: Wording) -> str:
        return say(f"refusal.{self.code}", **self.values)


class WrongCallError(RefusalError):
    """The fault lies in the command."""

    exit_status = 2
