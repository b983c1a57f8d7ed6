"""The methods of the plans for `times`, `at_least` and `budget`."""
