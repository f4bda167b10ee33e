"""The demo's genplan as a phone photo, with what a user would see on it."""

import json

import numpy as np
import shapely
from PIL import Image

from tests.support.plans import phone_photo
from vodotrasa.demo.genplan import draw_genplan
from vodotrasa.demo.town import EXTENT, ORIGIN, town_rows

STROKE = (2300, -90), (900, 1830)  # up the slope, across the town
_ONE_LEG_M = 2300


def write_demo_photo(folder):
    """`photo.jpg`, and `photo.json` with places in metres from the demo's origin."""
    rows = town_rows()
    draw_genplan(rows, folder / "genplan.png")
    photo, pixels = phone_photo(Image.open(folder / "genplan.png").convert("RGB"))
    photo.save(folder / "photo.jpg", quality=95)
    west, south, east, north = EXTENT.bounds
    places = np.add([(west, north), (east, north), (east, south), (west, south)], ORIGIN)
    town = shapely.union_all([district for district, _ in rows["districts"]])
    around, stroke = town.convex_hull.buffer(150), shapely.LineString(STROKE)
    contours = [
        (values["elevation_m"], part)
        for line, values in rows["contours"]
        for part in shapely.get_parts(line & around)
        if part.intersects(stroke)
    ]
    seen = {
        "origin": ORIGIN,
        "corners": np.hstack([pixels, places]).tolist(),
        "stroke": STROKE,
        "lowest_m": contours[0][0],
        "contours": [_clicks(line, 3 if line.length > _ONE_LEG_M else 2) for _, line in contours],
        "river": _clicks(rows["utilities"][0][0] & shapely.box(-300, -600, 2500, 0), 2),
    }
    (folder / "photo.json").write_text(json.dumps(seen))


def _clicks(line, count):
    points = shapely.line_interpolate_point(line, np.linspace(0, 1, count), normalized=True)
    return shapely.get_coordinates(points).tolist()
