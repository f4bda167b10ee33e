"""A design as data and words: `results.json`, map layers, messages and remedies."""
