"""The Python tier: compiles a region to one generated Python function.

statements.py  writes the function's source, and compiles it; start here
host.py        calls the function
"""
