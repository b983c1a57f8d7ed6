"""Improve a cover by clause learning, where rows of two columns pair off nearly all columns.

A cover needs one column of each such pair. What it has beyond that is its *surplus*: the pairs of
which it has both columns, and its columns that are in no pair. Read a pair as a variable, its
columns as the two literals, and the rows as clauses. To do without one surplus column is then a
problem of satisfiability, and the cover is a near miss to start from.
"""
