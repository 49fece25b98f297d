"""Go through a deck with the remote's key, and list what a lecturer would trip over.

`python -m tests.publishing.deck_check notebooks/06_irls.ipynb FOLDER` builds one lesson's deck,
prints its faults, and saves pictures of its slides in the folder.
"""

import io
import sys
from pathlib import Path

import nbformat
from PIL import Image

from ..browser import chromium
from ..common import markdown
from .pages import faults

PREDICT = "Predict first"
# What the audience can see now. Reveal hides a fragment without taking it out of the page.
SEEN = """() => {
    const slide = Reveal.getCurrentSlide(), page = slide.querySelector('.page');
    const shown = node => node.checkVisibility({visibilityProperty: true, opacityProperty: true});
    const walker = document.createTreeWalker(page, NodeFilter.SHOW_TEXT), words = [];
    while (walker.nextNode()) {
        if (shown(walker.currentNode.parentElement)) words.push(walker.currentNode.data);
    }
    const question = [...page.querySelectorAll('strong')]
        .find(one => one.textContent.startsWith('Predict first') && shown(one));
    const below = one => question?.compareDocumentPosition(one) & Node.DOCUMENT_POSITION_FOLLOWING;
    const results = [...page.querySelectorAll('.output:not(:has(.glmteach))')];
    return {
        slide: Reveal.getIndices().h + 1,
        text: words.join('').replace(/\\s+/g, ' '),
        place: [Reveal.getIndices(), page.querySelector('.glmteach')?.widget?.state],
        resultBelow: results.some(one => below(one) && shown(one)),
        percent: Number(page.dataset.percent),
        plots: page.querySelector('.gt-panels')?.getBoundingClientRect().height,
    };
}"""
SMALLEST_PERCENT, LEAST_PLOTS, MOST_PRESSES = 90, 360, 16  # a slide is 720 pixels high


def presses(page, each=None):
    """What is seen at the start, and after each press."""
    seen = [page.evaluate(SEEN)]
    while True:
        if each:
            each(seen[-1])
        page.keyboard.press("PageDown")
        if (now := page.evaluate(SEEN))["place"] == seen[-1]["place"]:
            return seen
        seen.append(now)


def answers(lesson):
    """A cell with a prediction lists, as `answer` in its metadata, words that give it away."""
    cells = nbformat.read(lesson, 4).cells
    assert markdown(lesson).count(PREDICT) == sum(PREDICT in cell.source for cell in cells)
    return [cell.metadata.get("answer", []) for cell in cells if PREDICT in cell.source]


def given_away(seen, expected):
    """Each answer must be unseen until after its question, and then be shown."""
    asked = {}
    for k, view in enumerate(seen):
        if PREDICT in view["text"]:
            asked.setdefault(view["slide"], k)
    if len(asked) != len(expected):
        return [f"the lesson has {len(expected)} predictions, and the deck has {len(asked)}"]
    found = []
    for (slide, k), phrases in zip(asked.items(), expected, strict=True):
        before = " ".join(view["text"] for view in seen[: k + 1])
        after = " ".join(view["text"] for view in seen[k + 1 :] if view["slide"] <= slide + 1)
        if not phrases:
            found.append(f"slide {slide}: the prediction's cell has no answer in its metadata")
        if seen[k]["resultBelow"]:
            found.append(f"slide {slide}: a result shows with the prediction")
        found += [f"slide {slide}: '{one}' shows too early" for one in phrases if one in before]
        found += [f"slide {slide}: '{one}' never shows" for one in phrases if one not in after]
    return found


def awkward(seen):
    found = set()
    for view in seen:
        slide = view["slide"]
        if view["percent"] < SMALLEST_PERCENT:
            found.add(f"slide {slide} is shrunk to {view['percent']}%")
        if view["plots"] is not None and view["plots"] < LEAST_PLOTS:
            found.add(f"slide {slide}: the plots have only {view['plots']:.0f} pixels")
        if (count := sum(other["slide"] == slide for other in seen) - 1) > MOST_PRESSES:
            found.add(f"slide {slide} takes {count} presses")
    return sorted(found)


def problems(page, deck, lesson, each=None):
    errors = []

    def listen(message):
        if message.type == "error":
            errors.append(message.text)

    page.on("console", listen)
    page.emulate_media(reduced_motion="reduce")
    found = faults(page, deck)
    seen = presses(page, each)
    page.emulate_media(reduced_motion="no-preference")
    page.remove_listener("console", listen)
    return found + errors + page.problems + awkward(seen) + given_away(seen, answers(lesson))


def look(lesson, folder):
    """Six to a picture: each slide at its last press, and each prediction as it is asked."""
    from glmteach.classroom.publishing.slides import build_slides

    for name, content in build_slides({lesson.name: lesson.read_bytes()}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    deck = folder.resolve() / f"{lesson.stem}.html"
    with chromium(1280, 720) as page:
        page.problems, pictures = [], {}
        page.on("pageerror", lambda error: page.problems.append(str(error)))

        def each(view):
            if PREDICT in view["text"] and (view["slide"], 0) not in pictures:
                pictures[view["slide"], 0] = page.screenshot(type="jpeg")
            if not page.evaluate("Reveal.availableFragments().next"):
                pictures[view["slide"], 1] = page.screenshot(type="jpeg")

        print("\n".join(problems(page, deck, lesson, each)) or "No faults.")
    ordered = [pictures[key] for key in sorted(pictures)]
    for first in range(0, len(ordered), 6):
        sheet = Image.new("RGB", (1610, 1370), "grey")
        for k, picture in enumerate(ordered[first : first + 6]):
            small = Image.open(io.BytesIO(picture)).resize((800, 450))
            sheet.paste(small, (k % 2 * 810, k // 2 * 460))
        sheet.save(folder / f"{lesson.name[:2]}-{first // 6 + 1}.png")


if __name__ == "__main__":
    look(Path(sys.argv[1]), Path(sys.argv[2]))
