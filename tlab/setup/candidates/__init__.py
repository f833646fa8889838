"""Proposes the programs that a submission may hold, and ways to give them a source. It runs none.

`proposing.py` gathers the proposals of `python.py`, `java.py`, `node.py`, `make.py` and
`readme.py`.
"""
