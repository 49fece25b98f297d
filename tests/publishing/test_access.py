"""The site and the decks on paper, on a phone and for a screen reader."""

import os
import re

import pypdfium2
import pytest

from ..common import LESSONS, ROOT, SAMPLED, SOLUTIONS, markdown
from .pages import faults, needs_pages

pytestmark = needs_pages

# Whatever reaches past the right edge of its page or slide, or would have to be scrolled.
CUT_OFF = """([within, scrollable]) => [...document.querySelectorAll(within)].flatMap(sheet =>
    [...sheet.querySelectorAll('*:not(svg *, mjx-container *, select), mjx-math')]
    .filter(one => one.checkVisibility() && !(scrollable && one.closest(scrollable)))
    .filter(one => one.getBoundingClientRect().right > sheet.getBoundingClientRect().right + 1
        || (getComputedStyle(one).overflowX != 'visible' && one.scrollWidth > one.clientWidth + 2))
    .map(one => one.outerHTML.slice(0, 120)))"""
PRINTED = """within => [...document.querySelectorAll(`${within} :is(pre, td, th, p, li)`)]
    .filter(one => one.checkVisibility())
    .flatMap(one => one.querySelector('mjx-container')
        ? [...one.childNodes].filter(node => node instanceof Text).map(node => node.data)
        : one.innerText.split('\\n'))"""


@pytest.mark.parametrize("kind", ["chapter", "handout"])
@pytest.mark.parametrize("lesson", SAMPLED, ids=lambda path: path.stem)
def test_nothing_is_cut_off_on_paper(site, decks, page, lesson, kind):
    folder, within = (site / "notebooks", "article") if kind == "chapter" else (decks, ".page")
    assert faults(page, folder / f"{lesson.stem}.html") == []
    paper = pypdfium2.PdfDocument(page.pdf(format="A4"))
    text = re.sub(r"\W", "", "".join(sheet.get_textpage().get_text_bounded() for sheet in paper))
    for sheet in paper:
        ink = sheet.render(scale=0.5, grayscale=True).to_numpy().squeeze() < 200
        assert ink.any() and not ink[:, :15].any() and not ink[:, -15:].any()
    try:
        page.emulate_media(media="print")
        page.set_viewport_size({"width": 672, "height": 1000})  # A4 within its margins
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.evaluate(CUT_OFF, [within, ""]) == []
        lines = page.evaluate(PRINTED, within)
    finally:
        page.emulate_media(media="null")
        page.set_viewport_size({"width": 1280, "height": 720})
    ends = [re.sub(r"\W", "", line)[-12:] for line in lines]
    assert len(lines) > 50 and [end for end in ends if end not in text] == []
    answer = re.findall(r"(?s)</summary>\s*([^$<*]*)", markdown(lesson))[0]  # it has a slide
    assert re.sub(r"\W", "", answer) in text


def test_on_a_phone_nothing_overflows_and_formulas_can_be_read(site, phone):
    sizes = """() => [...document.querySelectorAll('div.math mjx-math')].map(formula =>
        parseFloat(getComputedStyle(formula).fontSize))"""
    for path in [
        *site.glob("[ai]*.html"),
        *site.glob("docs/*.html"),
        *site.glob("notebooks/*.html"),
        *site.glob("notebooks/solutions/*.html"),
    ]:
        assert faults(phone, path) == [], path.name
        phone.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
        assert phone.evaluate("document.documentElement.scrollWidth") <= 390, path.name
        scrollable = ".highlight, .pst-scrollable-table-container, .text_html, .strip, .gt-numbers"
        assert phone.evaluate(CUT_OFF, ["article", scrollable]) == [], path.name
        assert min(phone.evaluate(sizes), default=16) >= 12, path.name


@pytest.mark.parametrize(("menu", "entry"), [("primary", "Inference"), ("secondary", "Take-aways")])
def test_on_a_phone_the_menus_open(site, phone, menu, entry):
    assert faults(phone, site / "notebooks" / "02_score.html") == []
    phone.locator(f".{menu}-toggle:visible").first.click()
    phone.locator("dialog[open]").get_by_role("link", name=entry).first.click()
    phone.wait_for_url(re.compile(entry, re.IGNORECASE))


AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
SERIOUS = """async () => (await axe.run()).violations.filter(v => /serious|critical/.test(v.impact))
    .map(v => `${v.id}: ${v.nodes[0].html.slice(0, 150)}`)"""


@pytest.mark.skipif(not AXE.exists() and not os.environ.get("CI"), reason="npm install axe-core")
def test_axe_finds_nothing_serious_and_formulas_have_text(site, decks, page):
    pages = [site / "index.html", site / "api.html", site / "docs" / "instructors.html"]
    pages += [site / "notebooks" / f"{LESSONS[k].stem}.html" for k in (4, 5, 8)]
    pages += [site / "notebooks" / "solutions" / f"{SOLUTIONS[0].stem}.html", decks / "index.html"]
    pages += [site / "progress.html", site / "notebooks/exercises" / f"{SOLUTIONS[1].stem}.html"]
    for path in pages + [decks / f"{lesson.stem}.html" for lesson in SAMPLED]:
        assert faults(page, path) == []
        # Every slide at once, since axe looks only at what is showing.
        page.evaluate("""() => document.querySelectorAll('.slides > *, .fragment').forEach(one => {
            one.style.cssText = 'display:block;position:static;opacity:1;visibility:visible';
            for (const name of ['hidden', 'aria-hidden']) one.removeAttribute(name) })""")
        page.add_script_tag(path=AXE)
        assert page.evaluate(SERIOUS) == [], path
        assert page.locator("mjx-container:not(:has(mjx-assistive-mml math))").count() == 0
    page.evaluate("document.body.insertAdjacentHTML('afterbegin', '<button></button>')")
    assert "button-name" in page.evaluate(SERIOUS)[0]
