from .pages import page

__all__ = ["page"]
