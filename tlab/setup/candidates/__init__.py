"""Proposes programs that a submission may hold, and ways to give them a source. It runs none."""
