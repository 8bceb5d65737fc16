"""From data to a calibration: the papers' estimators."""

from economy.estimation.formulas import derive
from economy.estimation.results import Estimates

__all__ = ["Estimates", "derive"]
