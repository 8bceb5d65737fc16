"""Currency returns, in data and in simulations alike."""

from economy.analysis.currency.regression import FamaRegression, fama
from economy.analysis.currency.returns import Returns, carry_returns, interest_sorted_portfolios
from economy.analysis.currency.statistics import CurrencyStatistics, currency_statistics

__all__ = [
    "CurrencyStatistics",
    "FamaRegression",
    "Returns",
    "carry_returns",
    "currency_statistics",
    "fama",
    "interest_sorted_portfolios",
]
