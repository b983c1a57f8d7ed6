"""Graphs, read as dominating set or as vertex cover. The sets are the vertices."""
