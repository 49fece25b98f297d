"""A progress bar that appears only when the work turns out to be long."""

import sys
from collections.abc import Iterable
from typing import Any

from tqdm import tqdm


def progress(items: Iterable[Any] | None = None, **options: Any) -> Any:
    """A bar that shows after two seconds. Only a terminal can erase it: a notebook would keep an
    empty pink strip, so there the finished bar stays.
    """
    in_terminal = sys.stderr is not None and sys.stderr.isatty()
    return tqdm(iterable=items, delay=2, leave=not in_terminal, **options)
