"""Many runs: a grid of parameter changes times seeds, on any number of processes or machines."""

from economy.sweeps.result import Sweep, open_sweep
from economy.sweeps.running import sweep

__all__ = ["Sweep", "open_sweep", "sweep"]
