"""Open a page of the site or of a deck, and find what is wrong with it."""

from pathlib import Path
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

import pytest

from ..browser import needs_browser
from ..common import needs

needs_pages = [needs_browser, needs("myst_nb"), pytest.mark.thorough]
# What is left of the maths that MathJax did not take, and what it could not read.
FAULTS = r"""() => {
    const body = document.body.cloneNode(true);
    const all = selector => [...body.querySelectorAll(selector)];
    const errors = all('mjx-merror, [data-mjx-error], [mathcolor=red], [fill=red]');
    const found = errors.map(error => error.textContent || 'unknown command');
    all('pre, code, .sig, script, style, mjx-container').forEach(part => part.remove());
    const raw = /.{0,30}(\\[A-Za-z(\[]|\$|\*\*|\^\{).{0,30}/g;
    return found.concat(body.textContent.match(raw) || []);
}"""
LINKS = """() => [...document.querySelectorAll('a[href], link[href], img[src], script[src]')]
    .map(element => element.href || element.src).filter(url => url.startsWith('file:'))"""


def faults(page, file):
    """Open a page, and list its outside requests, script errors, bad maths and dead links."""
    page.outside.clear()
    page.problems.clear()
    page.goto(file.as_uri())
    page.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await window.formulasFitted }"
    )
    page.wait_for_function("!window.Reveal || Reveal.isReady()")
    dead = []
    for url in map(urlparse, set(page.evaluate(LINKS))):
        target, anchor = Path(url2pathname(url.path)), unquote(url.fragment)
        if not target.is_file() or (
            anchor[:1] not in "/" and f'id="{anchor}"'.encode() not in target.read_bytes()
        ):
            dead.append(url.geturl())
    return page.outside + page.problems + page.evaluate(FAULTS) + dead
