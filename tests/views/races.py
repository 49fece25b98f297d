"""Use the race and the sampling explorer, which take time over their answers."""

import re

NEWTON, SCORING, IRLS = range(3)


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
