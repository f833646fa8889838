"""A compiler from a subset of C to all four machines. Start at compiler.py."""
