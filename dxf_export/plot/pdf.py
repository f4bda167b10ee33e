"""Binds pages into the album's PDF: one font, each picture once, and a bookmark for each sheet."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pydyf
from PIL import Image

from dxf_export.plot.marks import Picture
from dxf_export.plot.pdf_font import add_font
from dxf_export.plot.pdf_page import FONT, POINTS_PER_MM, Page, picture_name
from dxf_export.plot.pictures import faded_image

_PIXELS_PER_MM = 150 / 25.4  # a picture is only a faded background
_MOST_PIXELS = 12_000_000
_JPEG_QUALITY = 55

_Look = tuple[str, float]  # a picture's file and its fade


def write_album(pages: Sequence[Page], target: Path, picture_folder: Path) -> None:
    pdf = pydyf.PDF()
    pdf.info["Creator"] = pydyf.String("Vodotrasa")
    font = add_font(pdf, (letter for page in pages for letter in page.letters))
    images = _add_images(pdf, [one for page in pages for one in page.pictures], picture_folder)
    for page in pages:
        _add_page(pdf, page, font, images)
    _add_bookmarks(pdf, [f"{number}. {page.title}" for number, page in enumerate(pages, 1)])
    pdf.catalog["ViewerPreferences"] = pydyf.Dictionary({"PrintScaling": "/None"})
    with target.open("wb") as file:
        pdf.write(file)


def _add_page(pdf: Any, page: Page, font: bytes, images: dict[_Look, bytes]) -> None:
    content = pydyf.Stream([page.content], {"Filter": "/FlateDecode"})
    pdf.add_object(content)
    shown = {
        picture_name(number): images[picture.file_name, picture.fade]
        for number, picture in enumerate(page.pictures)
    }
    resources = {"Font": pydyf.Dictionary({FONT: font}), "XObject": pydyf.Dictionary(shown)}
    entries = {
        "Type": "/Page",
        "Parent": pdf.pages.reference,
        "MediaBox": pydyf.Array([0, 0, *(side * POINTS_PER_MM for side in page.size_mm)]),
        "Resources": pydyf.Dictionary(resources),
        "Contents": content.reference,
    }
    pdf.add_page(pydyf.Dictionary(entries))


def _add_images(pdf: Any, pictures: Sequence[Picture], folder: Path) -> dict[_Look, bytes]:
    """Each as fine as its largest showing needs. Returns the references to them."""
    widths_mm: dict[_Look, float] = {}
    for name, fade, placing in pictures:
        width_mm = math.hypot(placing.xx, placing.xy)
        widths_mm[name, fade] = max(width_mm, widths_mm.get((name, fade), 0))
    references = {}
    for (name, fade), width_mm in widths_mm.items():
        image = faded_image(folder / name, fade, width_mm * _PIXELS_PER_MM, _MOST_PIXELS)
        pdf.add_object(stream := _jpeg(image))
        references[name, fade] = stream.reference
    return references


def _jpeg(image: Image.Image) -> Any:
    packed = io.BytesIO()
    image.save(packed, "JPEG", quality=_JPEG_QUALITY, optimize=True)
    entries = {
        "Type": "/XObject",
        "Subtype": "/Image",
        "Width": image.width,
        "Height": image.height,
        "ColorSpace": "/DeviceGray" if image.mode == "L" else "/DeviceRGB",
        "BitsPerComponent": 8,
        "Filter": "/DCTDecode",
    }
    return pydyf.Stream([packed.getvalue()], entries)


def _add_bookmarks(pdf: Any, titles: Sequence[str]) -> None:
    outline = pydyf.Dictionary({"Type": "/Outlines", "Count": len(titles)})
    pdf.add_object(outline)
    previous = None
    for title, page in zip(titles, pdf.page_references, strict=True):
        bookmark = pydyf.Dictionary(
            {
                "Title": pydyf.String(title),
                "Parent": outline.reference,
                "Dest": pydyf.Array([page, "/Fit"]),
            }
        )
        pdf.add_object(bookmark)
        if previous:
            bookmark["Prev"], previous["Next"] = previous.reference, bookmark.reference
        outline.setdefault("First", bookmark.reference)
        outline["Last"], previous = bookmark.reference, bookmark
    pdf.catalog.update({"Outlines": outline.reference, "PageMode": "/UseOutlines"})
