"""Source text: reading it, its literals, and telling the user what is wrong with it."""
