"""Use the race and the sampling explorer, which take time over their answers."""

import re

NEWTON, SCORING, IRLS = range(3)
# From a change until all its data sets are there: the count at once, and each task's length.
TIMED = """async (root, changes) => {
    const tasks = [], timed = work => (...all) => {
        const start = performance.now(), result = work(...all);
        tasks.push(performance.now() - start);
        return result;
    };
    const usual = {setTimeout, requestAnimationFrame};
    for (const [name, later] of Object.entries(usual)) {
        window[name] = (work, ...more) => later(timed(work), ...more);
    }
    const first = timed(root.widget.update)(changes).counted.count;
    while (root.getAttribute('aria-busy') == 'true') {
        await new Promise(done => usual.setTimeout.call(window, done, 10));
    }
    Object.assign(window, usual);
    return [first, tasks];
}"""


def settled(reader):
    """Wait until the widget has nothing left to compute or to move."""
    idle = "root => root.getAttribute('aria-busy') == 'false'"
    reader.page.wait_for_function(idle, arg=reader.root.element_handle(), timeout=120_000)
    return reader


def run(reader):
    """Take the race to its end."""
    reader.root.locator(".gt-transport [type=range]").press("End")
    return settled(reader)


def flat_start(reader, mean):
    for box in reader.root.get_by_label("Starting mean at").all():
        box.fill(str(mean))
        box.press("Enter")


def steps_taken(reader):
    """By each method that the caption says has arrived."""
    return [int(count) for count in re.findall(r"arrives in (\d+)", reader.words)]


def shares(reader):
    """The share of the race's valid starts with each outcome, counted from the shading."""
    cells = """all => all.map(shape => [shape.classList[1] + ' ' + shape.classList[2],
        shape.getAttribute('d').split('M').length - 1])"""
    counts = dict(settled(reader).root.locator(".gt-panel .outcome").evaluate_all(cells))
    return {look: count / sum(counts.values()) for look, count in counts.items()}
