"""The commands `tlab`, `vm` and `gvm`."""
