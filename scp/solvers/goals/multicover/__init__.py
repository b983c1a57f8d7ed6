"""The search for `times`: row weighting, where a row is *short* until it has all its columns."""
