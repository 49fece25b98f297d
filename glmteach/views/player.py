"""The stepper for a reader with no kernel: plain HTML that switches between embedded frames."""

import html
from collections.abc import Mapping

from ..drawing.picture import as_base64
from ..numerics.printing import escaped
from .frames import Frame

PAUSE = 900  # milliseconds per frame while playing

# Handlers are inline and use no ids, so any number of players can share a page, and the HTML is
# the same on every run.
_FIND = (
    "const p=this.closest('.glmteach-player'),"
    "s=p.querySelector('input'),b=p.querySelector('.play');"
)
_SHOW = (
    "p.querySelectorAll('.frame').forEach((f,i)=>{f.style.display=i==s.value?'block':'none';"
    "if(i==s.value){p.querySelector('output').textContent=f.title;"
    "s.setAttribute('aria-valuetext',f.title)}});"
)
_STOP = "clearInterval(p.timer);p.timer=0;b.textContent='Play';"
_PLAY = (
    f"if(p.timer){{{_STOP}return}}if(s.value==s.max){{s.value=0;{_SHOW}}}b.textContent='Pause';"
    f"p.timer=setInterval(()=>{{s.stepUp();{_SHOW}if(s.value==s.max){{{_STOP}}}}},{PAUSE});"
)
# JupyterLab strips handlers from a notebook that it does not trust. The controls are then dead,
# so they stay hidden, behind a hint, until a handler has run.
_WAKE = (
    "p.querySelector('.buttons').style.display='flex';"
    "p.querySelector('.hint').style.display='none';"
)


def player(title: str, frames: Mapping[str, Frame], first: int, width: int) -> str:
    """HTML with a slider, back, forward and play, open at frame number `first`."""

    def handler(event: str, code: str) -> str:
        return f'on{event}="{html.escape(_FIND + code, quote=False)}"'

    def button(label: str, code: str) -> str:
        look = f'class="{label.lower()}" style="min-width:5em;font:inherit"'
        return f'<button type="button" {look} {handler("click", code)}>{label}</button>'

    def picture(i: int, label: str, frame: Frame) -> str:
        display, wake = ("block", handler("load", _WAKE)) if i == first else ("none", "")
        return (
            f'<div class="frame" title="{html.escape(label)}" style="display:{display}">'
            f'<img alt="{html.escape(f"{title}. {label}.")}" width="{width}" '
            f'style="max-width:100%;height:auto;margin:0" {wake} '
            f'src="data:image/png;base64,{as_base64(frame.png)}">{frame.caption.html()}</div>'
        )

    # Without stopPropagation, the arrow keys would move between cells or turn the slide.
    keys = "if(/^(Arrow|Home$|End$|Enter$| $)/.test(event.key))event.stopPropagation()"
    bar = "display:none;gap:0.5em;align-items:center;flex-wrap:wrap;margin-bottom:0.4em"
    return "\n".join(
        [
            f'<div class="glmteach-player" style="max-width:{width}px" onkeydown="{keys}">',
            '<p class="hint"><i>A saved picture. Run this cell to use the controls.</i></p>',
            f'<div class="buttons" style="{bar}">',
            f'<input type="range" min="0" max="{len(frames) - 1}" value="{first}" '
            f'autocomplete="off" aria-label="{html.escape(title)}" style="width:14em" '
            f"{handler('input', _STOP + _SHOW)}>",
            button("Back", f"{_STOP}s.stepDown();{_SHOW}"),
            button("Forward", f"{_STOP}s.stepUp();{_SHOW}"),
            button("Play", _PLAY),
            f"<output>{escaped(list(frames)[first])}</output></div>",
            *(picture(i, label, frame) for i, (label, frame) in enumerate(frames.items())),
            "</div>",
        ]
    )
