"""The site's first page, which is written for a student, and the page about the package."""

import html
import re
from collections.abc import Collection
from urllib.parse import quote

from ... import views
from ...datasets import course_path

HOME = """# How generalized linear models are fitted

One line of code fits a Poisson or a logistic regression. This course shows what that line does, why
it works, and what to do when it fails. You need linear regression, likelihood, matrix calculus and
a little numpy. You can read every lesson here, and use its widgets, with nothing to install.

<p class="ways-in">{buttons}</p>

Here three methods look for the maximum of one likelihood. Do they all arrive, from every start?

```{{raw}} html
{race}
```

## The map

{sheets}

| Lesson | Its question |
|---|---|
{rows}

{others}

## Run the notebooks

Each lesson and sheet is a Jupyter notebook. To change a lesson's code, or to do the exercises that
need Python, run the course on your own computer.

<p class="get">{get}</p>

You need Python 3.11 or later. In a terminal in the course's folder, run:

```sh
python course.py
```

The first run installs the libraries, which takes a few minutes. Then JupyterLab opens. Your Python
may be called `python3`, or `py` on Windows. To use a notebook that you downloaded from this site,
drag it into JupyterLab's list of files.
"""
CHECKED = (
    "A sheet of exercises follows each group of lessons. Its page checks the answers that are "
    "numbers, choices or formulas, and [keeps your points](progress.md)."
)
# A row of the README's table: a lesson, its question, and any sheet that follows it.
ROW = re.compile(r"(?m)^\| \[.*?\]\((notebooks/.*?)\) \| (.*?) \|(?: \[.*?\]\((.*?)\))? \|$")


def home(pages: Collection[str], slides: str | None, checks: bool, get: str | None) -> str:
    """`pages` are the paths of the site's notebooks. `get` is where students get the course."""
    lessons = [page for page in pages if page.count("/") == 1]
    planned = {lesson: (question, sheet) for lesson, question, sheet in ROW.findall(_readme())}
    rows, mapped = [], set(lessons)
    for lesson in lessons:
        question, sheet = planned.get(lesson, ("", ""))
        rows.append(f"| {_link(lesson)} | {question} |")
        if sheet in pages:
            rows.append(f"| *Then do* | **{_link(sheet)}** |")
            mapped.add(sheet)
    others = [page for page in pages if page not in mapped and "/solutions/" not in page]
    return HOME.format(
        buttons=_buttons(lessons[0], slides),
        race=_race(),
        sheets=CHECKED if checks else "",
        rows="\n".join(rows),
        others="\n".join(f"- {_link(page)}" for page in others),
        get=_way_to(get),
    )


def about() -> str:
    """The part of the README that the first page does not replace."""
    return "# About glmteach\n\n## The package" + _readme().partition("\n## The package")[2]


def _race() -> str:
    bundle, _ = views.race()._repr_mimebundle_()
    return bundle["text/html"]


def _readme() -> str:
    return course_path("README.md").read_text(encoding="utf-8")


def _link(page: str) -> str:
    """Sphinx fills in the page's title."""
    return f"{{doc}}`{page.removesuffix('.ipynb')}`".replace("|", r"\|")


def _buttons(first: str, slides: str | None) -> str:
    number = re.match(r"notebooks/(\d\d)_", first)
    words = f"Start with lesson {number[1]}" if number else "Start the first lesson"
    buttons = f'<a class="start" href="{quote(first.removesuffix(".ipynb"))}.html">{words}</a>'
    if slides:
        buttons += f' <a href="../{quote(slides)}/index.html">Open the lecture slides</a>'
    return buttons


def _way_to(address: str | None) -> str:
    """A web address becomes a link. Any other, such as a shared folder's, is shown as it is."""
    if address is None:
        return "Ask your lecturer for the course's folder."
    text = html.escape(" ".join(address.split()))
    if re.match(r"(?i)https?://\S+$", text):
        return f'Download or clone the course from <a href="{text}">{text}</a>.'
    return f"Get the course from <code>{text}</code>."
