"""A running machine: the state that all four share, and its link to the world."""
