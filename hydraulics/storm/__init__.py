"""Storm sewers: the rain that runs off the town, by the method of limiting intensities."""
