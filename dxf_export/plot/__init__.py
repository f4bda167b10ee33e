"""Sheets as a plotter gives them: marks on paper, their lettering, and the album's PDF."""
