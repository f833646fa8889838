"""The `tvm` command, and what every command needs: shared flags and the terminal."""
