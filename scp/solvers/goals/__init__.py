"""The algorithms for `times`, `at_least` and `budget`. All work on a `Problem`."""
