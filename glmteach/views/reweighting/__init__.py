"""Inside IRLS: the working response, the weights, and each weighted regression."""

from .widget import inside_irls

__all__ = ["inside_irls"]
