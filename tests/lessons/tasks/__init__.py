"""Every numbered thing to try in the lessons, done with no kernel, with what the text says of it.

A function's name gives the lesson and the item. Item 0 is the prediction, where no item settles it.
A lesson's items are done in order, on one page. The site's tests call them.
"""

from . import fits, handles, models, races


def tasks_of(lesson):
    """A lesson's functions, by item."""
    start = f"lesson_{lesson.name[:2]}_item_"
    found = vars(fits) | vars(handles) | vars(models) | vars(races)
    return {int(k[len(start) :]): v for k, v in sorted(found.items()) if k.startswith(start)}
