"""Reductions: rules that shrink an instance and keep its optimum, and connected components."""
