"""Branch and bound on the Lagrangian relaxation, eight branches at a time.

A node picks seven columns. Its first child takes the first column; its second child drops the
first and takes the second; and so on. The eighth child drops all seven. The children share their
parent's matrix, so one pass of vector instructions bounds all eight, one in each *lane*.

In the lanes, multipliers and costs are whole numbers, and the costs are rounded down. So every
bound is valid, however the floating-point steps that chose the multipliers were rounded.

Three words name the most that a cover may cost:

- The *cutoff* is for the whole cover. It is one grain below the best cover's cost, or a target.
- A node's *budget* is the cutoff less the cost of the columns that the node has taken.
- A node's *limit* is its budget in the lanes' whole numbers. A lane whose bound is above the limit
  is pruned.

The root is not branched on at first. Its eight lanes all hold the same problem, and try different
step sizes for the multipliers.
"""
