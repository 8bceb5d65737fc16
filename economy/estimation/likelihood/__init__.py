"""The likelihood of a linearised world: estimates of its parameters, and the shocks that explain a history."""

from economy.estimation.likelihood.fit import Fit, log_likelihood, maximum_likelihood, posterior_mode
from economy.estimation.likelihood.history import History, smooth
from economy.estimation.likelihood.priors import Prior

__all__ = ["Fit", "History", "Prior", "log_likelihood", "maximum_likelihood", "posterior_mode", "smooth"]
