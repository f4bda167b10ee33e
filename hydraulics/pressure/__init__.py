"""Flow in pressure pipes: losses, pump curves and the network solver. It knows no town."""
