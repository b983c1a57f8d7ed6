"""Engines that prove a cover optimal, or find a cheaper one.

Each engine is handed a `Proof`, which holds an instance, its best cover and its proved bound. It
works in short pauses, like the heuristics, and narrows the gap between the two until it is closed.
"""
