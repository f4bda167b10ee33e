"""Where the networks lie: the ground, the blocks, and traced lines as graphs."""
