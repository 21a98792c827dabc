"""A capture told for people: in order of time, in words and units, with runs folded."""
