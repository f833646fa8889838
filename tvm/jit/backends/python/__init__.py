"""The python tier: a region as one generated Python function."""
