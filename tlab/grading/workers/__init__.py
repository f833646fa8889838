"""The processes that grade, several at once."""
