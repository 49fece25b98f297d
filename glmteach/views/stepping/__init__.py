"""The stepper: any fit, an iterate at a time."""

from .stepper import stepper

__all__ = ["stepper"]
