"""A design as files: the album, the note, the workbook, EPANET and SWMM models."""
