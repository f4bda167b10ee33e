"""What a drawing gave for a layer, and which of its entities went into it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from vodotrasa.importing.cad.entities import Entity
from vodotrasa.project.schema import Record


@dataclass
class Found:
    records: list[Record] = field(default_factory=list)
    used: dict[int, Entity] = field(default_factory=dict)  # by number
    without_level: list[Entity] = field(default_factory=list)
    labelled: int = 0  # features whose level was read from a text

    def add(self, shape: Any, sources: Iterable[Entity], values: Mapping[str, object]) -> None:
        self.records.append(Record(len(self.records) + 1, shape, values))
        self.use(sources)

    def use(self, sources: Iterable[Entity]) -> None:
        self.used.update((entity.number, entity) for entity in sources)
