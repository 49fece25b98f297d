"""Time a press in the stepper and a drag in five other widgets, beside a redraw by matplotlib.

python -m benchmarks.dragging
"""

import statistics
import time

import glmteach as gt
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
# One press of Forward, timed until the page is laid out again, and the frames of its motion.
PRESS = """async root => {
    const gaps = [], start = performance.now();
    root.querySelector('.gt-main').click();
    root.getBoundingClientRect();
    const answered = (performance.now() - start) / 1000;
    let last = await new Promise(requestAnimationFrame);
    while (last - start < 2600) {
        const now = await new Promise(requestAnimationFrame);
        gaps.push(now - last);
        last = now;
    }
    return [answered, gaps.filter(gap => gap > 25).length, gaps.length];
}"""


def redraw(widget, control, values):
    """matplotlib drawing the same moves, as the widget's still picture."""
    times = []
    for value in values:
        start = time.perf_counter()
        widget.controls[control].value = value
        assert widget.frame.png
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def presses(report):
    widget = gt.stepper(gt.glm("cases ~ time", gt.load("polio")))
    with strict_page(1100, 900) as page:
        page.emulate_media(reduced_motion="no-preference")
        root = opened(page, html_of(widget)).root
        answers, late, frames = zip(*(root.evaluate(PRESS) for _ in range(5)), strict=True)
    what = f"press in the stepper ({sum(late)} of {sum(frames)} frames late)"
    theirs = redraw(widget, "k", [3, 4, 5])
    report(what, statistics.median(answers), "a redraw in the kernel", theirs)


def drags(report):
    with strict_page(1100, 900) as page:
        for name, (label, control) in MOVES.items():
            reader = opened(page, html_of(DRAGGABLE[name]()))
            handle = reader.handle(label)
            page.mouse.move(*reader.centre(handle))
            page.mouse.down()
            work, late = handle.evaluate(DRAG, list(reader.centre(handle)))
            page.mouse.up()
            widget = DRAGGABLE[name]()
            theirs = redraw(
                widget, control, [v for _, v in widget.controls[control].options[-4:-1]]
            )
            what = f"drag in {name} (slowest {max(work) * 1e3:.1f} ms; {late} of 120 frames late)"
            report(what, statistics.median(work), "a redraw in the kernel", theirs)


def printed(what, ours, _peer, theirs):
    print(f"{what}: {ours * 1e3:.2f} ms, against {theirs * 1e3:.0f} ms ({theirs / ours:.0f} times)")


if __name__ == "__main__":
    presses(printed)
    drags(printed)
