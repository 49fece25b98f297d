"""A pytest plugin that computes a notebook's ties in the kernel in which nbval is running it.

A Markdown cell with ties becomes one more test, among those that nbval makes of the code cells.
"""

import pytest
from nbval.plugin import IPyNbFile

from .prose import agrees, beside, ties_of


class Ties(pytest.Item):
    """The ties of one Markdown cell: pairs of a number, as it is written, and an expression."""

    def __init__(self, *, ties, **options):
        super().__init__(**options)
        self.ties = ties

    def runtest(self):
        faults = []
        for word, code in self.ties:
            computed = self.evaluate(code)
            if not agrees(word, [computed], scales=(100,)):
                faults.append(f"{word} is computed as {computed}, by {code}")
        if faults:
            pytest.fail("\n".join(faults), pytrace=False)

    def evaluate(self, code):
        reply = self.parent.kernel.kc.execute(
            "",
            silent=True,
            user_expressions={"tie": f"repr(float(({code})))"},
            reply=True,
            timeout=self.config.option.nbval_cell_timeout,
        )
        result = reply["content"]["user_expressions"]["tie"]
        if result["status"] != "ok":
            pytest.fail(f"{code} raises {result['ename']}: {result['evalue']}", pytrace=False)
        # As text, since a notebook may tell IPython to round the numbers that it shows.
        return float(result["data"]["text/plain"].strip("'"))

    def reportinfo(self):
        return self.path, 0, f"{self.path.name}::{self.name}"


def with_ties(notebook, code_tests):
    """Each cell's ties come after the code above the cell, and the code straight below it."""
    cells = notebook.nb.cells
    code_places = [k for k, cell in enumerate(cells) if cell.cell_type == "code"]
    placed = list(zip(code_places, code_tests, strict=True))
    for k, cell in enumerate(cells):
        computed = [(word, code) for word, code in ties_of(cell) if code]
        if computed:
            test = Ties.from_parent(notebook, name=f"Ties of cell {k}", ties=computed)
            placed.append((max([k, *beside(cells, k)]), test))
    return [test for _, test in sorted(placed, key=lambda pair: pair[0])]


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    if isinstance(collector, IPyNbFile) and report.passed:
        report.result = with_ties(collector, report.result)
    return report
