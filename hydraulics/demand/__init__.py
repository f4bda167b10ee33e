"""How much water the town takes, hour by hour, and what it must store.

"The course" is the Water networks course text. Its guide to the course project numbers sections and
formulas afresh, so that part is cited as "the project guide".
"""
