"""The T machine, which runs Tasm."""
