"""What a design costs to build and to run, for comparing variants."""
