"""Branch and bound on the Lagrangian relaxation, eight branches at a time.

A node picks seven columns. Its first child takes the first column; its second child drops the
first and takes the second; and so on. The eighth child drops all seven. The children share their
parent's matrix, so one pass of vector instructions bounds all eight, one in each *lane*.

Multipliers and costs are whole numbers there, and the costs are rounded down. So every bound is
exact, however the floating-point steps that chose the multipliers were rounded.
"""
