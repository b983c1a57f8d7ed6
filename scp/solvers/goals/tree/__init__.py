"""Branch and bound for `times`, `at_least` and `budget`.

All three ask one question: is there a solution within an allowance of cost and an allowance of
value left uncovered? One allowance is the limit, and the other falls with each better solution.

| Module | Job |
|---|---|
| `state` | The arrays that the kernels share |
| `simplex`, `inverse`, `blocks` | The linear relaxation of a node, in floats. It only advises |
| `certificate` | Turns its multipliers into whole numbers, which decide what is ruled out |
| `fixing`, `snapshots` | Going down the tree, and back |
| `branching`, `dive` | The depth-first search below one node |
| `rows`, `cuts` | Further rows, which raise the root's bound |
| `components` | Under `times`, proving parts apart |
| `search`, `frontier` | Which node is next, and the exact judgement of solutions |
"""
