"""Currency returns, in data and in simulations alike.

Throughout, row t of `depreciation` is the log change in the home price of foreign currency over the period for which
row t of `interest_gap`, home's rate less foreign's, was set. Both are per period, and 0.01 is one percent.
"""

from economy.analysis.currency.regression import FamaRegression, fama
from economy.analysis.currency.returns import Returns, carry_returns, interest_sorted_portfolios

__all__ = ["FamaRegression", "Returns", "carry_returns", "fama", "interest_sorted_portfolios"]
