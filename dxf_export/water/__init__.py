"""Sheets of the water calculation: schemes, ring tables, head maps and the day's chart."""
