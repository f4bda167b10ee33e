"""How much water the town takes, hour by hour, and what it must store."""
