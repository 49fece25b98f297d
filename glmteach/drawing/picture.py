"""A finished figure with its description, ready to be the output of a cell."""

import base64
import io
from dataclasses import dataclass
from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from .fonts import cover_labels
from .style import drawing

DPI = 120  # pictures are shown at 96 pixels to the inch, so they stay sharp on a projector


@dataclass(frozen=True, repr=False)
class Picture:
    """A PNG and its alt text. `figure` is the matplotlib figure, for saving or changing."""

    png: bytes
    alt: str
    figure: Figure

    def __repr__(self) -> str:
        return f"[Figure: {self.alt}]"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        about = {"alt": self.alt, "width": round(96 * self.figure.get_figwidth())}
        return {"image/png": as_base64(self.png), "text/plain": repr(self)}, {"image/png": about}


class CourseFigure(Figure):
    """A figure that finds fonts for its labels before it draws them."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.told: set[str] = set()  # the labels that no font has, which are reported once

    def draw(self, renderer: RendererBase) -> None:
        cover_labels(self, self.told)
        super().draw(renderer)


def new_figure(width: float, height: float, dpi: int = DPI) -> Figure:
    """A figure that pyplot does not know of, so that nothing shows it twice."""
    figure = CourseFigure(
        figsize=(width, height), dpi=dpi, layout=ConstrainedLayoutEngine(wspace=0.05, hspace=0.05)
    )
    FigureCanvasAgg(figure)
    return figure


def panels(
    columns: int = 1, rows: int = 1, size: tuple[float, float] | None = None, **options: Any
) -> tuple[Figure, Any]:
    """A figure and its axes, like pyplot's `subplots`, sized for a page or a slide."""
    figure = new_figure(*(size or (7.5 if columns == 1 else 10.5, 0.7 + 3.1 * rows)))
    return figure, figure.subplots(rows, columns, **options)


def show(figure: Figure, alt: str) -> Picture:
    """Finish a figure. `alt` says what it shows, for a reader who cannot see it."""
    with drawing():
        if not isinstance(figure, CourseFigure):
            cover_labels(figure, set())
        FigureCanvasAgg(figure).draw()  # type: ignore[no-untyped-call]
    return Picture(_snapshot(figure), alt, figure)


def _snapshot(figure: Figure) -> bytes:
    """What is on the canvas now. 256 colours make the PNG a third of the size."""
    pixels = figure.canvas.buffer_rgba()  # type: ignore[attr-defined]
    image = Image.frombuffer("RGBA", pixels.shape[1::-1], pixels, "raw", "RGBA", 0, 1)
    small = image.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    # The palette averages white with its neighbours, which would show as a grey box on the page.
    small.putpalette([255 if level > 250 else level for level in small.getpalette() or []])
    file = io.BytesIO()
    small.save(file, "PNG", compress_level=4)
    return file.getvalue()


def as_base64(png: bytes) -> str:
    """A PNG as text, for a notebook or a page."""
    return base64.b64encode(png).decode("ascii")
