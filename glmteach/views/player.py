"""What an explorer offers with no kernel: some of its frames, as labelled choices and steps."""

from collections.abc import Iterable, Mapping
from typing import Any

from .embedding import as_url, embed
from .frames import Control, Frame, Renderer

Tour = Mapping[str, Mapping[str, Any]]  # the settings of each step, by its label


def sweep(control: Control, values: Iterable[Any], **others: Any) -> Tour:
    """A tour of some values of one control, with other controls set as given."""
    return {f"{control.label}: {control.text(v)}": {**others, control.name: v} for v in values}


def stop(**settings: Any) -> Tour:
    """A tour of one frame."""
    return {"": settings}


def player(
    title: str, tours: Mapping[str, Tour], renderer: Renderer, now: Frame, still: Frame
) -> str:
    """The player's HTML. It opens on the frame `now`, which is added if no tour has it."""
    frames = {
        label: {step: renderer.frame(settings) for step, settings in tour.items()}
        for label, tour in tours.items()
    }
    if not any(now in steps.values() for steps in frames.values()):
        frames = {"As set in the cell": {"": now}, **frames}
    places = [(i, k, f) for i, t in enumerate(frames.values()) for k, f in enumerate(t.values())]

    def described(label: str, frame: Frame) -> dict[str, Any]:
        picture = None if frame.png == still.png else as_url(frame.png)
        return {"label": label, "picture": picture, "caption": frame.caption.html()}

    given = {
        "title": title,
        "width": renderer.width,
        "first": next([i, k] for i, k, frame in places if frame == now),
        "tours": [
            {"label": label, "frames": [described(*step) for step in steps.items()]}
            for label, steps in frames.items()
        ],
    }
    return embed("player", given, title, still, renderer.width)  # type: ignore[arg-type]
