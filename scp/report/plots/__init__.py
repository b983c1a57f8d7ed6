"""The plots, which Matplotlib draws."""
