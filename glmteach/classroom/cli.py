"""The `glmteach` command."""

import argparse
import importlib.util
import io
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from .. import __version__
from ..errors import InputError

PUBLISHING = ["myst_nb", "sphinx_book_theme", "sphinx-mathjax-offline", "sphinx_revealjs"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. A failure is a sentence on stderr and exit status 1."""
    options = _parser().parse_args(arguments)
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
    command(_check).add_argument("sheets", nargs="+", type=Path, help="filled-in sheets")
    about = "notebooks or folders (default: ./notebooks and its solutions)"
    command(_refresh).add_argument("paths", nargs="*", type=Path, help=about)
    command(_sheets, "notebooks")
    site, slides = command(_site, "site"), command(_slides, "slides")
    for one in (copy, lab, site):
        one.add_argument("--solutions", action="store_true", help="include the sheets' solutions")
    for one in (copy, lab, site, slides):
        about = "take the notebooks from this folder, in place of the course's own"
        one.add_argument("--source", type=Path, metavar="FOLDER", help=about)
    return parser


def _source(options: argparse.Namespace) -> Path:
    from ..tables import course_path

    source: Path = options.source or course_path("notebooks")
    if options.folder.is_file():
        raise InputError(f"'{options.folder}' is a file. Name a folder, which need not exist yet.")
    if options.folder.resolve().is_relative_to(source.resolve()):
        raise InputError(f"'{options.folder}' is inside the notebooks' own folder. Name another.")
    return source


def _copy(options: argparse.Namespace) -> int:
    """Copy the lessons and blank sheets into a folder. Edited files are kept."""
    from .delivery import deliver
    from .notebooks import handouts

    print(deliver(handouts(_source(options), options.solutions), options.folder), flush=True)
    return 0


def _lab(options: argparse.Namespace) -> int:
    """Copy the course into a folder, and open it in JupyterLab."""
    _copy(options)
    folder = options.folder.resolve()
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        "--ip=127.0.0.1",
        str(min(folder.glob("*.ipynb"))),
    ]
    command.append("--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate")
    print("Opening JupyterLab. To stop it, press Ctrl-C twice here.", flush=True)
    server = subprocess.Popen(command, cwd=folder)
    while True:
        try:
            return server.wait()
        except KeyboardInterrupt:
            continue  # the server has the same Ctrl-C, and decides when to stop


def _check(options: argparse.Namespace) -> int:
    """Test a filled-in sheet under nbval. It fails on each wrong or missing answer."""
    from .marking import check_sheets

    return check_sheets(options.sheets)


def _refresh(options: argparse.Namespace) -> int:
    """Run notebooks again, and save them with fresh outputs and no widget state."""
    from .notebooks import find_notebooks
    from .refresh import refresh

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
    from .delivery import deliver
    from .sheets import blank_sheets

    print(deliver(blank_sheets(options.folder / "solutions"), options.folder / "exercises"))
    return 0


def _site(options: argparse.Namespace) -> int:
    """Build the course as a website that needs no kernel and no network."""
    _require_publishing()
    from .site import build_site

    return _publish(build_site(_source(options), options.solutions), options.folder)


def _slides(options: argparse.Namespace) -> int:
    """Make a slide deck from each lesson, with speaker notes."""
    _require_publishing()
    from .slides import build_slides

    return _publish(build_slides(_source(options)), options.folder)


def _require_publishing() -> None:
    if not all(map(importlib.util.find_spec, PUBLISHING)):
        raise InputError(
            "This command needs the publish extra. In the course's folder, run: "
            'pip install ".[publish]"'
        )


def _publish(files: dict[str, bytes], folder: Path) -> int:
    from .delivery import deliver

    print(deliver(files, folder, prune=True))
    print(f"Open {folder / 'index.html'} in a browser.")
    return 0
