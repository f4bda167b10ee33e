"""Binds pages into the album's PDF: one font, each picture once, and a bookmark for each sheet."""

from __future__ import annotations

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pydyf
from PIL import Image

from dxf_export.plot.marks import Picture, PictureLook
from dxf_export.plot.pdf_font import add_font
from dxf_export.plot.pdf_page import FONT, POINTS_PER_MM, Page, picture_name, tint_name
from dxf_export.plot.pictures import plotted_image, width_mm

_JPEG_QUALITY = 55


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


def _add_page(pdf: Any, page: Page, font: bytes, images: dict[PictureLook, bytes]) -> None:
    content = pydyf.Stream([page.content], {"Filter": "/FlateDecode"})
    pdf.add_object(content)
    shown = {
        picture_name(number): images[picture.look] for number, picture in enumerate(page.pictures)
    }
    tints = {tint_name(one): pydyf.Dictionary({"ca": one / 100}) for one in page.tints_percent}
    resources = {
        "Font": pydyf.Dictionary({FONT: font}),
        "XObject": pydyf.Dictionary(shown),
        "ExtGState": pydyf.Dictionary(tints),
    }
    entries = {
        "Type": "/Page",
        "Parent": pdf.pages.reference,
        "MediaBox": pydyf.Array([0, 0, *(side * POINTS_PER_MM for side in page.size_mm)]),
        "Resources": pydyf.Dictionary(resources),
        "Contents": content.reference,
    }
    pdf.add_page(pydyf.Dictionary(entries))


def _add_images(pdf: Any, pictures: Sequence[Picture], folder: Path) -> dict[PictureLook, bytes]:
    """Each as fine as its largest showing needs. Returns the references to them."""
    largest = {picture.look: picture for picture in sorted(pictures, key=width_mm)}
    references = {}
    for look, picture in largest.items():
        pdf.add_object(stream := _jpeg(plotted_image(picture, folder)))
        references[look] = stream.reference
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
