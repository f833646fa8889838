"""`tlab grade`: finds cases, runs them in worker processes, and reports."""
