"""Tools that need both stages. Nothing here is public API; the commands are."""
