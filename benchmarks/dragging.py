"""Time a drag of each widget that computes in the browser, beside a redraw by matplotlib.

python -m benchmarks.dragging
"""

import statistics
import time

from glmteach.views import frames
from tests.views.pages import DRAGGABLE, html_of, opened, strict_page

# The handle to drag, and the control that makes the same move in Python.
MOVES = {
    "race": ("The start", "left"),
    "likelihood": ("β:", "intercept"),
    "newton": ("on the score", "start"),
    "separation": ("failure", "place"),
    "hypotheses": ("successes", "successes"),
}
# One pointer move in each of 120 frames. Timed until the page has been laid out again.
DRAG = """async (handle, [x, y]) => {
    const [work, gaps] = [[], []];
    let last = await new Promise(requestAnimationFrame);
    for (let k = 0; k < 120; k++) {
        const start = performance.now();
        const [clientX, clientY] = [x + 40 * Math.sin(k / 5), y + 40 * Math.sin(k / 7)];
        handle.dispatchEvent(new PointerEvent('pointermove', {clientX, clientY, bubbles: true}));
        handle.getBoundingClientRect();
        work.push((performance.now() - start) / 1000);
        const now = await new Promise(requestAnimationFrame);
        gaps.push(now - last);
        last = now;
    }
    return [work, gaps.filter(gap => gap > 25).length];
}"""


def redraw(make, control):
    """Release 0.1.0 drew each move in the kernel, at 120 dots to the inch."""
    times, usual, frames.DPI = [], frames.DPI, 120
    widget = make()
    for _, value in widget.controls[control].options[-4:-1]:
        start = time.perf_counter()
        widget.controls[control].value = value
        times.append(time.perf_counter() - start)
    frames.DPI = usual
    return statistics.median(times)


def drags(report):
    with strict_page(1100, 900) as page:
        for name, (label, control) in MOVES.items():
            reader = opened(page, html_of(DRAGGABLE[name]()))
            handle = reader.handle(label)
            page.mouse.move(*reader.centre(handle))
            page.mouse.down()
            work, late = handle.evaluate(DRAG, list(reader.centre(handle)))
            page.mouse.up()
            theirs = redraw(DRAGGABLE[name], control)
            what = f"drag in {name} (slowest {max(work) * 1e3:.1f} ms; {late} of 120 frames late)"
            report(what, statistics.median(work), "a redraw in the kernel", theirs, 30)


if __name__ == "__main__":
    drags(
        lambda what, ours, _, theirs, __: print(
            f"{what}: {ours * 1e3:.2f} ms, {theirs / ours:.0f}x"
        )
    )
