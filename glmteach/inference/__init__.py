"""What follows from an estimate: standard errors, criteria, tests, intervals and predictions."""

from .hypotheses import Ellipsoid, TestResult, lr_test, score_test

__all__ = ["Ellipsoid", "TestResult", "lr_test", "score_test"]
