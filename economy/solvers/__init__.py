"""Numerics only: nothing here knows what the equations mean."""
