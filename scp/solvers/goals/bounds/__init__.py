"""The Lagrangian bound on a problem's loss.

Give each row a multiplier from 0 up to its value times a *value rate*, and call the sum over a
column's rows its *worth*. Then for any *cost rate*, every solution has

    cost rate * cost + value rate * value left uncovered
        >= the sum of times * multiplier, less each column's worth above cost rate * its cost.

The limit holds one term on the left down, so this bounds the other.
"""
