"""Check each number in a notebook's text against something that was computed.

A number needs nothing more if the code beside it prints it or has it as an input, and no number
there differs from it in just one digit. Any other number needs a *tie* in its cell's metadata,
in the order of the text:

    "ties": ["285 = np.exp(loglik(B) - loglik(A))", "1970"]

`ties.py` evaluates the expression, while nbval runs the notebook. A tie with no expression is for
a number that is given and not computed: a choice, or a fact from a source. Nothing checks that
such a number is true.
"""

import functools
import html
import re

import nbformat

from ..common import EQUATIONS

# Levels, and the words of mathematics, as in "above 1" and "0/1 outcomes".
CONVENTIONS = {"0", "1", "5%", "95%", "0.05", "1.96"}
ALGEBRA = {str(k) for k in range(11)}  # inside a formula
NOT_PROSE = [
    r"(?s)```.*?```",
    r"<!-- set:.*?-->|<!-- note: Minute \d+",  # directions for the slides
    r"`[^`]*`",
    r"\]\([^)]*\)",
    r"\\tag\{[^}]*\}",
    r"(?m)^(> )?(\*\*)?\d\.(?= |\*\*)|^\*\d points?\.\*",  # a list's numbers, and points
    r"(?i)\b(exercise|sheet|step|lecture|question|item)s? \d+(\.\d+)?( (and|to) \d+(\.\d+)?)?",
    r"(?i)\blessons? \[?\d\d\]?((,|,? and| to| or) +\[?\d\d\]?)*|(\[|# )\d\d(?= )",
    r"(?<=[(] |, )(19|20)\d\d(?=[),])|(?<=\()(19|20)\d\d(?=\))",  # the year of a citation
    r"(?<!\w)\(\d\)",  # the label of a choice
    r'<span class="marks">.*?</span>',  # test_papers.py adds these up
]
MATHS = re.compile(r"(?s)\$\$.*?\$\$|\$[^$]*\$|\\begin\{align\*\}.*?\\end\{align\*\}")
NUMBER = re.compile(
    r"(?P<sign>(?:(?<=[\s($=,\[])|^)[-−])?(?<![\w.])"
    r"(?P<digits>\d+(?:,\d{3}(?!\d))*(?:\.(?P<decimals>\d+))?)"
    r"(?:(?:e|\s*\\times\s*10\^\{?)(?P<power>[-+]?\d+)\}?)?(?P<percent>\\?%)?"
)


def value(match):
    size = float(f"{match['digits'].replace(',', '')}e{match['power'] or 0}")
    return -size if match["sign"] else size


def quoted(text):
    """The numbers in Markdown that need support. A reference to an equation is not one."""
    for pattern in NOT_PROSE:
        text = re.sub(pattern, lambda match: " " * len(match[0]), text)
    text = re.sub(r"\(([\w.]+)\)", lambda m: " " * len(m[0]) if m[1] in EQUATIONS else m[0], text)
    maths = [range(*match.span()) for match in MATHS.finditer(text)]
    return [
        match
        for match in NUMBER.finditer(text)
        if not is_exempt(match[0], any(match.start() in span for span in maths))
    ]


def is_exempt(word, in_maths=True):
    word = word.replace("\\", "").lstrip("-−")
    return word in CONVENTIONS or (in_maths and word in ALGEBRA)


def slips(word):
    """Every way to get one digit of a number wrong."""
    places = [match.start() for match in re.finditer(r"\d", word)]
    return [f"{word[:k]}{d}{word[k + 1 :]}" for k in places for d in range(10) if str(d) != word[k]]


def agrees(word, numbers, scales=(1, 100)):
    """Is it one of the numbers, to its rounding? A percentage may be printed as a share."""
    match = NUMBER.fullmatch(word)
    half_unit = 0.5000001 * 10.0 ** (int(match["power"] or 0) - len(match["decimals"] or ""))
    return any(
        abs(scale * x - value(match)) <= half_unit
        for x in numbers
        for scale in (scales if match["percent"] else (1,))
    )


def in_sight(cell):
    """The numbers that a code cell prints, and those typed in it unless it draws."""
    texts, outputs = [], cell.get("outputs", [])
    for output in outputs:
        data = output.get("data", {})
        if "image/png" not in data:  # a figure's text is its alt text, which the author wrote
            page = re.sub(r"(?s)<style.*?</style>|<[^>]*>", " ", data.get("text/html", ""))
            texts += [output.get("text", ""), html.unescape(page) or data.get("text/plain", "")]
    if not any("image/png" in output.get("data", {}) for output in outputs):
        texts.append(re.sub(r'"[^"\n]*"|#.*', " ", re.sub(r"(?<=\d)_(?=\d)", "", cell.source)))
    return [value(match) for match in NUMBER.finditer(" ".join(texts))]


def beside(cells, k):
    """The places of the nearest run of code above cell k, and of that below, within its section."""
    found = []
    for way in (-1, 1):
        at, run = k, []
        while 0 <= at + way < len(cells) and not cells[max(at, at + way)].source.startswith("## "):
            at += way
            if cells[at].cell_type == "code":
                run.append(at)
            elif run:
                break
        found += run
    return found


class Text:
    """A Markdown cell, with the numbers in sight of it and those that have ties."""

    def __init__(self, source, numbers, ties):
        self.source, self.ties = source, ties
        self.is_in_sight = functools.cache(lambda word: agrees(word, numbers))

    def is_unmistakable(self, word):
        others = (is_exempt(other) or self.is_in_sight(other) for other in slips(word))
        return self.is_in_sight(word) and not any(others)

    def faults(self, source=None):
        """What is wrong with this text, or with another in its place."""
        text, ties, found = source or self.source, list(self.ties), []
        for match in quoted(text):
            place = f"{match[0]} in '{text[max(match.start() - 40, 0) : match.end() + 20]}'"
            if ties and ties[0] == match[0]:
                ties.pop(0)
            elif not self.is_unmistakable(match[0]):
                found.append(f"{place} needs a tie")
        return found + [f"the tie {word} is not in the text, or is out of order" for word in ties]


def ties_of(cell):
    """Each tie's number, as it is written, and its expression, which may be empty."""
    return [tie.partition(" = ")[::2] for tie in cell.metadata.get("ties", [])]


def texts(path):
    """Each Markdown cell of a notebook, as a Text."""
    cells, found = nbformat.read(path, 4).cells, []
    for k, cell in enumerate(cells):
        if cell.cell_type == "markdown":
            numbers = [x for at in beside(cells, k) for x in in_sight(cells[at])]
            found.append(Text(cell.source, numbers, [word for word, _ in ties_of(cell)]))
    return found
