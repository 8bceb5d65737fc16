"""Named variables with leads and lags, named equations, and their derivatives compiled to functions."""
