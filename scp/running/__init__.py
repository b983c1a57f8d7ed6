"""How any solver is named, set up, run under the clock and verified."""
