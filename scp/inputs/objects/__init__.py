"""From Python objects to plain arrays: sets, matrices, frames, distances, points and graphs."""
