"""The course's data tables."""

from pathlib import Path

import pandas as pd

from .checks.inputs import as_choice


def course_path(name: str) -> Path:
    """`data`, `notebooks`, `docs` or the README: in an installed package, or beside a clone's."""
    package = Path(__file__).parent
    return package / name if (package / name).exists() else package.parent / name


def lesson_file(name: str) -> Path:
    """A file that a lesson reads: the one beside the notebook, or else the package's copy."""
    beside, packaged = Path(name), course_path("notebooks") / name
    return packaged if packaged.is_file() and not beside.exists() else beside


def load(name: str) -> pd.DataFrame:
    """A fresh copy of one of the course's tables.

    They are admissions, beetles, clotting, counts, doctors, endometrial, hospital, miners, polio,
    seizures, wells and yarn. data/README.md describes each column and gives the sources.

    >>> load("polio").shape
    (168, 5)
    """
    folder = course_path("data")
    name = as_choice("data set", name, sorted(path.stem for path in folder.glob("*.csv")))
    return pd.read_csv(folder / f"{name}.csv")
