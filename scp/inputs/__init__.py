"""From what users have to plain arrays: cells, their roles, points and Python objects."""
