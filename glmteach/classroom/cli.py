"""The `glmteach` command."""

import argparse
import contextlib
import importlib.util
import io
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from .. import __version__
from ..errors import InputError
from .handing_out.delivery import deliver
from .handing_out.record import RECORD, own_files, read_record
from .lab import open_lab

LAB_VALUES, LAB_FLAGS = ("port", "ip", "browser"), ("no-browser", "allow-root", "debug")
PUBLISHING = ["myst_nb", "sphinx_book_theme", "sphinx-mathjax-offline", "sphinx_revealjs"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. A failure is a sentence on stderr and exit status 1."""
    parser = _parser()
    options, others = parser.parse_known_args(arguments)
    # Without the =, the value of an option that we do not know would be taken for the folder.
    if others and not (options.run is _lab and all(re.match(r"--[\w.-]+=", o) for o in others)):
        hint = ". Write an option for JupyterLab as --name=value" if options.run is _lab else ""
        parser.error(f"unrecognized arguments: {' '.join(others)}{hint}")
    options.others = others
    if isinstance(sys.stdout, io.TextIOWrapper):  # a Windows code page may lack the Greek letters
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return int(options.run(options))
    except InputError as error:
        print(f"glmteach: {error}", file=sys.stderr)
    except OSError as error:
        print(f"glmteach: {error}. Check the path, and that you may write there.", file=sys.stderr)
    except KeyboardInterrupt:
        print("glmteach: interrupted.", file=sys.stderr)
        return 130
    return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("glmteach", description="Tools for the course's notebooks.")
    parser.add_argument("--version", action="version", version=f"glmteach {__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    def command(
        run: Callable[[argparse.Namespace], int], folder: str = ""
    ) -> argparse.ArgumentParser:
        added = commands.add_parser(run.__name__[1:], help=run.__doc__, description=run.__doc__)
        added.set_defaults(run=run)
        if folder:
            about = f"default: ./{folder}"
            added.add_argument("folder", nargs="?", type=Path, default=Path(folder), help=about)
        return added

    copy, lab = command(_copy, "glmteach-course"), command(_lab, "glmteach-course")
    for name in LAB_VALUES:
        lab.add_argument(f"--{name}", help="passed on to JupyterLab, as is any --name=value")
    for name in LAB_FLAGS:
        lab.add_argument(f"--{name}", action="store_true", help="passed on to JupyterLab")
    check = command(_check)
    about = "filled-in sheets, or a folder or a zip with one entry for each student"
    check.add_argument("sheets", nargs="+", type=Path, help=about)
    about = "the sheet that was set: any other is the wrong sheet"
    check.add_argument("--sheet", type=int, metavar="NUMBER", help=about)
    about = "save a row of marks for each student"
    check.add_argument("--csv", type=Path, metavar="FILE", help=about)
    about = "save each student's feedback, to hand back"
    check.add_argument("--feedback", type=Path, metavar="FOLDER", help=about)
    about = "how many sheets to run at once (default: one for each core)"
    check.add_argument("--jobs", type=int, metavar="NUMBER", help=about)
    about = "how long one cell may run (default: 120)"
    check.add_argument("--timeout", type=float, default=120, metavar="SECONDS", help=about)
    about = "notebooks or folders (default: ./notebooks and its solutions)"
    command(_refresh).add_argument("paths", nargs="*", type=Path, help=about)
    command(_sheets, "notebooks")
    site, slides = command(_site, "site"), command(_slides, "slides")
    for one in (copy, lab, site, slides):
        one.add_argument("--solutions", action="store_true", help="include notebooks with answers")
        about = "take the notebooks from this folder, in place of the course's own"
        one.add_argument("--source", type=Path, metavar="FOLDER", help=about)
    about = "check answers in the sheets' pages, which then hold them; --solutions implies it"
    site.add_argument("--checks", action="store_true", help=about)
    about = "where students get the course, for the home page"
    site.add_argument("--get", metavar="ADDRESS", help=about)
    return parser


def _handouts(options: argparse.Namespace, command: str) -> dict[str, bytes]:
    """The files that a command works from, once it is clear that it may write in its folder."""
    from ..datasets import course_path
    from .handing_out.handouts import all_answered, handouts

    source: Path = options.source or course_path("notebooks")
    if options.folder.is_file():
        raise InputError(f"'{options.folder}' is a file. Name a folder, which need not exist yet.")
    own_files(options.folder, command)
    if options.folder.resolve().is_relative_to(source.resolve()):
        raise InputError(f"'{options.folder}' is inside the notebooks' own folder. Name another.")
    # To name a folder of nothing but solutions is to ask for them, for slides at least.
    asked = source.resolve().name == "solutions" or (command == "slides" and all_answered(source))
    chosen = handouts(source, options.solutions or asked)
    print(chosen, end="")
    return chosen.files


def _deliver(files: dict[str, bytes], options: argparse.Namespace, command: str) -> None:
    print(deliver(files, options.folder, command), flush=True)
    for name in ("solutions", "notebooks/solutions", "_sources/notebooks/solutions"):
        if not options.solutions and any((options.folder / name).glob("*")):
            print(f"'{options.folder / name}' still holds solutions. Do not pass it on unawares.")


def _copy(options: argparse.Namespace) -> int:
    """Copy the lessons and blank sheets into a folder. Edited files are kept."""
    _deliver(_handouts(options, "copy"), options, "copy")
    return 0


def _lab(options: argparse.Namespace) -> int:
    """Copy the course into a folder, and open it in JupyterLab."""
    from .handing_out.handouts import is_lesson
    from .trust import trust_shipped

    files, folder = _handouts(options, "copy"), options.folder.resolve()
    _deliver(files, options, "copy")
    if not options.source:
        trust_shipped(folder)
    passed_on = []
    for name in LAB_VALUES + LAB_FLAGS:
        if value := getattr(options, name.replace("-", "_")):
            passed_on.append(f"--{name}" if value is True else f"--{name}={value}")
    first = min(filter(is_lesson, files))
    return open_lab(folder, folder / first, passed_on + options.others)


def _check(options: argparse.Namespace) -> int:
    """Run filled-in sheets, and report each one's points. It fails unless every answer is right."""
    from .marking.command import check_class

    if not 0 < options.timeout < 1e6:
        raise InputError("--timeout must be above 0. Give the seconds that one cell may run.")
    if options.jobs is not None and options.jobs < 1:
        raise InputError("--jobs must be 1 or more. Give the number of sheets to run at once.")
    return check_class(
        options.sheets, options.sheet, options.timeout, options.jobs, options.csv, options.feedback
    )


def _refresh(options: argparse.Namespace) -> int:
    """Run notebooks again, and save them with fresh outputs and no widget state."""
    from .notebooks import find_notebooks
    from .refreshing.refresh import refresh

    failures = 0
    usual = [Path("notebooks"), *Path("notebooks").glob("solutions")]
    for path in find_notebooks(options.paths or usual):
        print(f"{path} ... ", end="", flush=True)
        try:
            print("saved" if refresh(path) else "unchanged")
        except InputError as error:
            failures += 1
            print("failed", flush=True)
            print(f"glmteach: {error}", file=sys.stderr)
    return int(failures > 0)


def _sheets(options: argparse.Namespace) -> int:
    """Make the blank sheets in a folder's exercises/ from its solutions/. Edited ones are kept."""
    from .handing_out.sheets import blank_sheets

    blanks = blank_sheets(options.folder / "solutions")
    # A blank that `copy` wrote, and that nobody has touched since, is ours to replace as well.
    copied = read_record(options.folder)[1]
    also_ours = {name: copied.get(f"exercises/{name}", []) for name in blanks}
    print(deliver(blanks, options.folder / "exercises", "sheets", also_ours))
    return 0


def _site(options: argparse.Namespace) -> int:
    """Build the course as a website that needs no kernel and no network."""
    _require_publishing()
    from .publishing.site import build_site

    if options.get is not None and not options.get.strip():
        raise InputError("--get is empty. Give the address at which students get the course.")
    decks = next(iter(_beside(options.folder, "slides")), None)
    checks = options.checks or options.solutions
    return _publish(lambda files: build_site(files, decks, checks, options.get), options, "site")


def _slides(options: argparse.Namespace) -> int:
    """Make a slide deck from each lesson, with speaker notes."""
    _require_publishing()
    from .publishing.slides import build_slides

    is_new = not _beside(options.folder, "slides")
    _publish(build_slides, options, "slides")
    for site in _beside(options.folder, "site") if is_new else []:
        print(f"For a link to these slides from the site in '{site}', build the site again.")
    return 0


def _beside(folder: Path, command: str) -> list[str]:
    """The folders next to this one that a command has made, its default folder first."""
    found = []
    for record in folder.resolve().parent.glob(f"*/{RECORD}"):
        with contextlib.suppress(InputError):
            if command in read_record(record.parent)[0]:
                found.append(record.parent.name)
    return sorted(found, key=lambda name: (name != command, name))


def _require_publishing() -> None:
    if not all(map(importlib.util.find_spec, PUBLISHING)):
        raise InputError(
            "This command needs the publish extra. In the course's folder, run: "
            'pip install ".[publish]"'
        )


def _publish(
    build: Callable[[dict[str, bytes]], dict[str, bytes]], options: argparse.Namespace, command: str
) -> int:
    _deliver(build(_handouts(options, command)), options, command)
    print(f"Open {options.folder / 'index.html'} in a browser.")
    return 0
