"""Long runs, which go to disk as they are simulated and resume after any interruption."""

from economy.streaming.starting import resume, stream

__all__ = ["resume", "stream"]
