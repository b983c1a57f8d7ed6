"""Our own solvers, and the methods that they are made of."""
