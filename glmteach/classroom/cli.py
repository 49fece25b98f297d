"""The `glmteach` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from .. import __version__
from ..errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. A failure is a sentence on stderr and exit status 1."""
    parser = argparse.ArgumentParser("glmteach", description="Tools for the course's notebooks.")
    parser.add_argument("--version", action="version", version=f"glmteach {__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    about = "run notebooks again, and save them with fresh outputs and no widget state"
    refresh = commands.add_parser("refresh", help=about, description=about)
    refresh.add_argument(
        "paths",
        nargs="*",
        type=Path,
        metavar="PATH",
        help="notebooks or folders (default: ./notebooks)",
    )
    refresh.set_defaults(run=_refresh)

    options = parser.parse_args(arguments)
    try:
        return int(options.run(options))
    except (InputError, OSError) as error:
        print(f"glmteach: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("glmteach: interrupted.", file=sys.stderr)
        return 130


def _refresh(options: argparse.Namespace) -> int:
    from .refresh import find_notebooks, refresh

    failures = 0
    for path in find_notebooks(options.paths or [Path("notebooks")]):
        print(f"{path} ... ", end="", flush=True)
        try:
            print("saved" if refresh(path) else "unchanged")
        except InputError as error:
            failures += 1
            print("failed", flush=True)
            print(f"glmteach: {error}", file=sys.stderr)
    return int(failures > 0)
