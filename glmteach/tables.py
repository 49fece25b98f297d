"""The course's data tables."""

from pathlib import Path

import pandas as pd

from .inputs import as_choice


def course_folder(name: str) -> Path:
    """`data` or `notebooks`: inside an installed package, and beside it in a clone."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


def load(name: str) -> pd.DataFrame:
    """A fresh copy of polio, hospital, counts, beetles, doctors, clotting or endometrial.

    data/README.md describes each column and gives the sources.

    >>> load("polio").shape
    (168, 5)
    """
    folder = course_folder("data")
    name = as_choice("data set", name, sorted(path.stem for path in folder.glob("*.csv")))
    return pd.read_csv(folder / f"{name}.csv")
