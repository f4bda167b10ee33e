"""The design of any gravity network, from its traced lines and its flows."""
