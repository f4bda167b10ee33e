"""The explanatory note, described once for Word and for the workbook."""
