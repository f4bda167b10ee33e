"""The explanatory note and the workbook, both written from one description."""
