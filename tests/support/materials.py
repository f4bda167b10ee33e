"""Invented pipe materials, added as an office would add them."""

import csv

from vodotrasa.project.catalogues import write_catalogues

GRP = {
    "material": "grp", "water_order": 7, "joint": "weld", "density_kg_m3": 1900, "ratio": 0.2,
    "k": "0,0007", "a": 0, "c": 1, "m": "0,25",
    "name_uk": "склопластик", "name_ru": "стеклопластик", "name_en": "glass {fibre}",
    "pipes_uk": "Труби склопластикові", "pipes_ru": "Трубы СП", "pipes_en": "Glass pipe",
    "standard_en": "Office 7",
}  # fmt: skip
PP = {
    "material": "pp", "sewer_order": 8, "roughness_cm": "0,002", "a2": 20, "max_velocity_ms": 5,
    "name_uk": "поліпропілен", "name_ru": "полипропилен", "name_en": "polypropylene",
    "pipes_uk": "Труби ПП", "pipes_ru": "Трубы ПП", "pipes_en": "Ribbed pipe",
}  # fmt: skip
GRP_SIZES = """diameter_mm;flange_dn;bore_mm;wall_mm;limit_flow_ls;mass_kg_m
100;100;100;5;8;
150;150;150;5;20;
200;200;200;6;40;
300;300;300;8;;
"""


def add_materials(folder, *rows, sizes=GRP_SIZES):
    write_catalogues(folder)
    path = folder / "pipe_materials.csv"
    columns = path.read_text(encoding="utf-8-sig").splitlines()[1].split(";")
    with path.open("a", encoding="utf-8", newline="") as file:
        csv.DictWriter(file, columns, delimiter=";").writerows(rows)
    if sizes:
        (folder / "pipes_grp.csv").write_text(sizes)
    return folder
