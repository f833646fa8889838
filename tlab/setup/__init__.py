"""`tlab setup`: finds how each submission is started, and writes the file for `tlab grade`."""
