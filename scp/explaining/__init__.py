"""What takes many runs of a solver: the curve, alternatives, and the worth of each set."""
