"""The search for `budget` and `at_least`: kick a solution, descend, and keep or undo the change.

| Module | Job |
|---|---|
| `blocks`, `lanes` | The matrix in blocks of similar columns, which one instruction updates |
| `state` | A solution with each column's gain and loss |
| `descent` | The moves that improve it |
| `kicking` | The moves that disturb it |
| `rounds` | Annealing, and the price of the budget |
| `search` | One run of that, from Python |
"""
