"""Statistics of solutions and runs."""
