"""From Python objects to instances: sets, matrices, frames, distances and graphs."""
