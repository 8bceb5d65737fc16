"""Economics only: each agent states its own equilibrium conditions."""
