"""Engines that prove a cover optimal, or find a cheaper one.

An *engine* is one exact method: branch and bound (`tree`), `simplex`, `bit_sets` or `maxsat`. Each
is handed a `Proof`, which holds an instance, its best cover and its proved lower bound. The engine
raises the bound and looks for cheaper covers; `cutting` only raises the bound. The proof is
*closed* when the bound meets the cover's cost.

Like the heuristics, an engine pauses every few milliseconds and yields the work that it has done.
"""
