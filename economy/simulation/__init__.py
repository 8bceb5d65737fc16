"""Populations of firms, and the loop that solves each period around them."""
