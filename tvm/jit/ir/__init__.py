"""The small typed language that every machine lowers to and both back ends read."""
