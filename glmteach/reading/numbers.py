"""Read a column of numbers, with the decimal mark that the file shows."""

import io
import re
from collections import Counter
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, warn
from ..numerics.arrays import Array
from .cells import ALWAYS_MISSING, is_word, readings
from .grid import STORED, Strip
from .values import Values

MANY = 5000  # cells, from which on pandas is faster than Python
UNITS = "[$€£¥%]"
# In a column of plain numbers, one to a line: a cell whose mark can only be for decimals.
DECISIVE = re.compile(r"(?m)^(?![-+]?[1-9]\d{0,2}[.,]\d{3}$)[^.,\n]*[.,].*")


class Numbers:
    """A column that may hold numbers.

    Most columns have only digits, signs, exponents and one kind of mark. They are read all at
    once, into `plain`. Any other column is read cell by cell, by the same rules.
    """

    def __init__(self, values: Values) -> None:
        self.values = values
        self._text = values.cells.joined("\n")
        odd = _has_odd_characters(self._text) or bool(values.marks) or _has_lone_point(values.cells)
        if odd and STORED not in self._text:  # perhaps only spaces, and marks for no value
            cells = ["" if cell in ALWAYS_MISSING else cell for cell in values.distinct]
            self._text = "\n".join(cells) + "\n"
            odd = _has_odd_characters(self._text)
        self._used = [mark for mark in ".," if mark in self._text]
        self.plain = None if odd or len(self._used) > 1 else self._all_at_once()

    def _all_at_once(self) -> Array | None:
        text, count = self._text.replace(",", "."), len(self.values.cells)
        try:
            if count < MANY:
                cells = text.split("\n")[:-1]
                cells = cells if all(cells) else [cell or "nan" for cell in cells]
                numbers = np.fromiter(map(float, cells), float, len(cells))
            else:
                file = io.BytesIO(b"x\n" + text.encode())
                table = pd.read_csv(file, dtype=float, skip_blank_lines=False, **_exactly())
                numbers = table["x"].to_numpy()
        except ValueError:  # such as 1-2
            return None
        return numbers if len(numbers) == count else None  # a cell may hold a line break

    @cached_property
    def marks(self) -> list[str]:
        """The decimal marks that the cells show beyond doubt, the commoner first."""
        if self.plain is not None:
            return self._used if self._used and DECISIVE.search(self._text) else []
        shown: Counter[str] = Counter()
        counts = np.bincount(self.values.codes).tolist()
        for cell, count in zip(self.values.distinct, counts, strict=True):
            if len(found := readings(cell)) == 1:
                shown[next(iter(found))] += count
        return sorted(shown, key=lambda mark: (-shown[mark], mark))

    def read(self, mark: str | None, sep: str | None) -> Any:
        """The value of each row, as integers if all are whole. `mark` is None if it is in doubt."""
        if mark is None and self._used:
            cells = self.values.distinct
            twofold = (k for k, cell in enumerate(cells) if len(set(readings(cell).values())) > 1)
            if (k := next(twofold, None)) is not None:
                mark = _usual_mark(self.values.place(k), "," if "," in cells[k] else ".", sep)
        mark = mark or "."
        if self.plain is not None and self._used in ([], [mark]):
            numbers = self.plain
        else:
            numbers = np.array([self._one(k, mark) for k in range(len(self.values.cells))])
        if self.values.missing:  # -999 also stands for -999.0
            numbers = np.where(np.isin(numbers, self.values.missing), np.nan, numbers)
        if self.plain is None and re.search(UNITS, self._text):
            self._require_one_unit(numbers)
        large = np.abs(numbers) >= 2**53
        for k in np.flatnonzero(large & np.isfinite(numbers)).tolist():
            if (cell := self.values.distinct[k]).isdigit() and int(cell) != float(numbers[k]):
                warn(
                    f"{self.values.place(k)} has more digits than a number can hold. If the "
                    f"column holds labels, give text={[self.values.name]!r}."
                )
                break
        whole = not large.any() and (numbers == np.trunc(numbers)).all()
        return (numbers.astype(np.int64) if whole else numbers)[self.values.codes]

    def _require_one_unit(self, numbers: Array) -> None:
        """A unit's sign is dropped, so 12% beside 15, or $3 beside €4, would go unseen."""
        units: dict[str, list[int]] = {}
        for k in np.flatnonzero(np.isfinite(numbers) & (numbers != 0)).tolist():
            sign = re.search(UNITS, self.values.distinct[k])
            units.setdefault(sign[0] if sign else "", []).append(k)
        bare = units.pop("", [])  # beside one currency, they can only be in that currency
        if len(units) > 1:
            one, other, *_ = (cells[0] for cells in units.values())
        elif "%" in units and bare:
            one, other = units["%"][0], max(bare, key=lambda k: abs(numbers[k]))
        else:
            return
        example = self.values.distinct[one]
        doubt = f"{self.values.place(other)} is not in the same unit as {example!r:.60}."
        remedy = f"Write the whole column one way, or give text={[self.values.name]!r}."
        if len(units) > 1 or abs(numbers[other]) > 1:
            raise InputError(f"{doubt} {remedy}")
        warn(f"{doubt} It is read as a share, so that 0.5 is 50%. {remedy}")

    def _one(self, k: int, mark: str) -> float:
        cell = self.values.distinct[k]
        found = readings(cell)
        if found and mark not in found:
            raise InputError(
                f"{self.values.place(k)} is not a number when the decimal mark is {mark!r}. Write "
                "the whole column one way, and give that mark as decimal=."
            )
        if not found and is_word(cell):
            words = [other for other in dict.fromkeys(self.values.distinct) if is_word(other)]
            raise InputError(
                f"{self.values.place(k)} is not a number, and most of that column is. Correct the "
                f"cell; or give missing={words[:5]!r} if it means no value; or "
                f"text={[self.values.name]!r} if the column holds labels."
            )
        return found.get(mark, np.nan)


@cache
def _exactly() -> dict[str, Any]:
    """Older pandas keeps 17 digits, zeros too, unless given an option that newer ones warn of."""
    tiny = "0.0000000000000000010007"
    is_exact = pd.read_csv(io.StringIO(f"x\n{tiny}"))["x"][0] == float(tiny)
    return {} if is_exact else {"float_precision": "round_trip"}


def _has_lone_point(cells: Strip) -> bool:
    return bool((cells.data[cells.begins[cells.sizes == 1]] == ord(".")).any())


def _has_odd_characters(text: str) -> bool:
    return bool(text.encode().translate(None, b"0123456789+-eE.,\n"))


def _usual_mark(place: str, used: str, sep: str | None) -> str:
    """Nothing in the file shows whether 1,234 is above a thousand. The separator may suggest it."""
    usual = "," if sep == ";" else "."
    doubt = f"In {place}, the {used!r} could mark decimals or thousands."
    if used != usual and sep != ",":
        raise InputError(f"{doubt} Say which mark is for decimals: decimal='.' or decimal=','.")
    if used == "," or sep == "\t":  # spreadsheets write these in the local way
        taken = "decimals" if used == usual else "thousands"
        warn(f"{doubt} It is read as {taken}. To settle it, give decimal='.' or decimal=','.")
    return usual
