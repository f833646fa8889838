"""`tlab debug` and `gvm`: a page that shows a machine at work."""
