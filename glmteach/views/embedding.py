"""The HTML of a widget that needs no kernel: a still picture, and the script that replaces it."""

import html
import json
import re
from pathlib import Path
from typing import Any

from ..drawing import style
from ..drawing.picture import as_base64
from .still import Frame

SOURCES = Path(__file__).parent / "browser"
IMPORT = re.compile(r'(?m)^import \{[^}]*\} from "\./(\w+)\.js";\n')
COLOURS = ("BLUE", "RED", "GREEN", "ORANGE", "PURPLE", "GREY")
# JupyterLab removes the scripts of a notebook that has not been run on this machine.
HINT = "A still picture. For the controls, run the cells above this one, and then this one."


def embed(
    module: str, given: dict[str, Any], title: str, still: Frame, width: int, name: str = ""
) -> str:
    """`browser/<module>.js` is started with `given`. Keep that to data and rounded numbers, since
    the tests compare saved outputs to the letter. No ids are used, so a view can be cloned.
    """
    name = name or module
    data = json.dumps(given, ensure_ascii=False, separators=(",", ":"))
    data = data.replace("<", r"\u003c")  # so that no text can end it
    data = data.replace("$", r"\u0024")  # or be taken for mathematics
    colours = ";".join(f"--{colour.lower()}:{getattr(style, colour)}" for colour in COLOURS)
    classes = f"glmteach glmteach-{name} mathjax_ignore tex2jax_ignore"
    return "\n".join(
        [
            f'<div class="{classes}" data-widget="{module}" style="{colours}" role="group"',
            f' aria-label="{html.escape(title)}" data-prevent-swipe>',
            f'<div class="gt-still"><p><i>{HINT}</i></p>',
            f'<img alt="{html.escape(title)}" width="{width}" style="max-width:100%;height:auto"',
            f' src="{as_url(still.png)}">',
            f"{still.caption.html()}</div>",
            f"<style>{style_sheet(name)}</style>",
            f'<script type="application/json">{data}</script>',
            f"<script>{script(module)}</script>",
            "</div>",
        ]
    )


def as_url(png: bytes) -> str:
    """A picture as the text of its own address."""
    return f"data:image/png;base64,{as_base64(png)}"


def script(name: str, folder: Path = SOURCES) -> str:
    """A module and its imports as one script, since a page opened from a file cannot import."""
    texts = [(folder / f"{one}.js").read_text(encoding="utf-8") for one in _needed(name, folder)]
    joined = "".join(IMPORT.sub("", text) for text in texts)
    joined = re.sub(r"(?m)^export ", "", joined)
    return _one_line(f'(() => {{ "use strict";\n{joined}}})();')


def _needed(name: str, folder: Path) -> list[str]:
    imported = IMPORT.findall((folder / f"{name}.js").read_text(encoding="utf-8"))
    before = [one for other in imported for one in _needed(other, folder)]
    return list(dict.fromkeys([*before, name]))


def style_sheet(name: str) -> str:
    """The style that every widget carries, and then this one's own, if it has one."""
    files = [SOURCES / "widget.css", SOURCES / f"{name}.css"]
    source = "".join(file.read_text(encoding="utf-8") for file in files if file.exists())
    return _one_line(re.sub(r"(?s)/\*.*?\*/", "", source))


def _one_line(source: str) -> str:
    """A notebook's file would otherwise have a line for each line of the script."""
    return re.sub(r"\s*\n\s*", " ", re.sub(r"(?m)(^| )//( .*)?$", "", source)).strip()
