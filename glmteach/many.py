"""The released path of `Many`. The code is in `simulation`."""

from .simulation.many import Many, fit_many

__all__ = ["Many", "fit_many"]
