"""The Paris machine, in the four dialects that courses use."""
