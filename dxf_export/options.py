"""What the sheets need beyond the design. Importing this module does not load ezdxf."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from shapely.geometry.base import BaseGeometry

from dxf_export.contents import PROJECTS
from dxf_export.kinds import SHEET_KINDS
from dxf_export.kit.paper import PAPERS
from hydraulics.inputs.declared import declared
from hydraulics.inputs.notation import WIND_ROSE, Notation, read_words
from styles.wording import LANGUAGES

KINDS = tuple(kind.name for kind in SHEET_KINDS)
PLAN_SCALES = 500, 1000, 2000, 5000, 10_000, 20_000, 25_000, 50_000


def read_kinds(text: str) -> set[str]:
    return read_words(text, KINDS)


@dataclass(frozen=True)
class SheetSettings:
    language: str = declared("uk", "Language of the sheets", choices=LANGUAGES)
    paper: str = declared("A1", "Paper size", choices=tuple(PAPERS))
    project: str = declared(
        "everything",
        "What is handed in: it selects the sheets and the note's chapters",
        choices=tuple(PROJECTS),
    )
    monochrome: bool = declared(False, "Plot in black and white, in the PDF too")
    note_frames: bool = declared(False, "Frame the note's pages, with a small title block")
    kinds: str = declared(
        "",
        "The kinds of sheet to draw; if empty, all that the project has",
        notation=Notation(read_kinds, " ".join(KINDS), KINDS),
    )
    plan_scale: str | None = declared(
        None, "If empty, chosen to fit; a larger one is tiled", choices=tuple(map(str, PLAN_SCALES))
    )
    plans: str = declared(
        "where_crowded",
        "When each network gets a plan of its own, beside the common one",
        choices=("where_crowded", "always", "never"),
    )
    wind_rose: str = declared(
        "",
        "Per cent of the winds from each of eight points, clockwise from the north",
        notation=WIND_ROSE,
    )
    intake: str | None = declared(
        None,
        "If given, the plans show the intake, works and reservoirs as a diagram",
        choices=("river", "wells"),
    )
    sewer_profiles: str = declared(
        "main", "The collectors that get a profile, beside those picked", choices=("main", "all")
    )
    rings: str = declared(
        "picked",
        "The rings that are detailed; with none picked, the most varied",
        choices=("picked", "all"),
    )
    sewage_stations: str = declared(
        "placed",
        "The sewage stations that are drawn; the largest always is",
        choices=("placed", "all"),
    )
    profile_manholes: str = declared(
        "where_room",
        "The manholes that get a column in a profile",
        choices=("where_room", "all", "design_points"),
    )
    code: str = declared("", "Title block: document code")
    site: str = declared("", "Title block: town or site")
    subject: str = declared("", "Title block: what is designed; a general phrase if empty")
    stage: str = declared("", "Title block: stage")
    organisation: str = declared("", "Title block: organisation")
    author: str = declared("", "Title block: designed by")
    checker: str = declared("", "Title block: checked by")
    norm_checker: str = declared("", "Title block: norm control")
    date: str = declared("", "Title block: date, such as 05.27")


@dataclass(frozen=True)
class Picture:
    """A raster to lay under the plan. `transform` takes a pixel corner to project coordinates."""

    path: Path
    size_px: tuple[int, int]
    transform: tuple[float, ...]

    @property
    def linked_name(self) -> str:
        """The name of its copy beside the sheets."""
        return f"genplan{self.path.suffix.lower()}"

    def point_at(self, column: float, row: float) -> tuple[float, float]:
        a, b, c, d, e, f = self.transform
        return a * column + b * row + c, d * column + e * row + f


@dataclass(frozen=True)
class Inscription:
    text: str
    middle: tuple[float, float]
    height_m: float
    angle_deg: float


@dataclass(frozen=True)
class Linework:
    """A CAD drawing, in project coordinates."""

    lines: tuple[BaseGeometry, ...]
    inscriptions: tuple[Inscription, ...]


@dataclass(frozen=True)
class Genplan:
    """What lies under the plan. The drawing is slow to read, so it is read only for a sheet."""

    picture: Picture | None
    read_drawing: Callable[[], Linework] | None
