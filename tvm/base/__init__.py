"""What everything stands on: errors, limits, files, text and numbers."""
