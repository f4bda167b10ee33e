"""The second-lift pump station: its pumps and its building."""
