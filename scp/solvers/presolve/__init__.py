"""Reductions: rows and columns that can go without changing the optimum."""
