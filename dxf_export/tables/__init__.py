"""The tables of a design, described once for the sheets, the note and the workbook."""
