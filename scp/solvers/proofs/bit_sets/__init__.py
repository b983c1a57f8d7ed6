"""A search over bit sets, for instances with equal costs whose best cover has few columns.

It asks whether k columns can cover all rows, for rising k. A column's *gain* is the number of
uncovered rows that it covers. A node that may take j more columns is pruned when its j greatest
gains sum to less than the number of uncovered rows.
"""
