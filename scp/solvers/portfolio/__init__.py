"""The solvers that combine several methods: what to run, and for how long."""
