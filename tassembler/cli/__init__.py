"""The `tassembler` command."""
