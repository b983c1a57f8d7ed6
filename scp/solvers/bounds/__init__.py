"""The Lagrangian lower bound, and the cores that its reduced costs pick out.

For any row multipliers u >= 0, no cover costs less than sum(u) plus the negative reduced costs,
where a column's reduced cost is its cost less the multipliers of its rows.
"""
