"""`python -m glmteach` is the `glmteach` command."""

from .classroom.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
