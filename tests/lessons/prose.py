"""Find the numbers in a lesson's text that its outputs do not support.

A number is supported if a cell of its own section prints it, to the number's rounding and with
its sign, or has it as an input. A number supported in one section may be repeated in another.
"""

import html
import re

CONVENTIONS = {"0.05", "0.95", "1.96", "50", "95", "100"}  # levels, and the length of a lecture
LARGEST_UNCHECKED = 20  # smaller whole numbers are exponents, indices and lesson numbers
NOT_PROSE = [
    r"(?s)```.*?```",
    r"<!-- set:.*?-->|<!-- note: Minute \d+",  # directions for the slides
    r"`[^`]*`",
    r"\]\([^)]*\)",
    r"\\tag\{[^}]*\}",
    r"[Ee]xercises? \d+\.\d+( (and|to) \d+\.\d+)?",
    r"(?<![\d.,])(19|20)\d\d(?!\.?\d)",  # years
]
NUMBER = re.compile(
    r"(?P<sign>(?:(?<=[\s($=,\[])|^)[-−])?(?<![\w.])"
    r"(?P<digits>\d+(?:,\d{3}(?!\d))*(?:\.(?P<decimals>\d+))?)"
    r"(?:(?:e|\s*\\times\s*10\^\{?)(?P<power>[-+]?\d+)\}?)?(?P<percent>\\?%)?"
)


def value(match):
    size = float(f"{match['digits'].replace(',', '')}e{match['power'] or 0}")
    return -size if match["sign"] else size


def printed(cell):
    """The numbers that a reader can see in a code cell's outputs."""
    texts = []
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        page = html.unescape(
            re.sub(
                r"(?s)<style.*?</style>|<script.*?</script>|<[^>]*>", " ", data.get("text/html", "")
            )
        )
        # A figure's text is its alt text, which the author wrote.
        plain = "" if "image/png" in data else data.get("text/plain", "")
        texts += [output.get("text", ""), page or plain]
    return [value(match) for match in NUMBER.finditer(" ".join(texts))]


def inputs(cell):
    """The numbers typed in a code cell, outside its strings and comments."""
    code = re.sub(r'"[^"\n]*"|#.*', " ", re.sub(r"(?<=\d)_(?=\d)", "", cell.source))
    return {match["digits"] for match in NUMBER.finditer(code)}


def quoted(text, tags=()):
    """The numbers in Markdown that need support. A reference to an equation is not one."""
    for pattern in NOT_PROSE:
        text = re.sub(pattern, lambda match: " " * len(match[0]), text)
    text = re.sub(r"\((\d+\.\d+)\)", lambda m: " " * len(m[0]) if m[1] in tags else m[0], text)
    return [
        match
        for match in NUMBER.finditer(text)
        if match["digits"] not in CONVENTIONS
        and (match["decimals"] or match["power"] or abs(value(match)) > LARGEST_UNCHECKED)
    ]


def agrees(match, numbers):
    half_unit = 0.5000001 * 10.0 ** (int(match["power"] or 0) - len(match["decimals"] or ""))
    scales = (1, 100) if match["percent"] else (1,)
    return any(abs(scale * x - value(match)) <= half_unit for x in numbers for scale in scales)


def unsupported(cells, tags=()):
    """Each unsupported number, with the words around it."""
    sections = [[]]
    for cell in cells:
        if cell.cell_type == "markdown" and cell.source.startswith("## "):
            sections.append([])
        sections[-1].append(cell)
    supported, doubtful = [], []
    for section in sections:
        code = [cell for cell in section if cell.cell_type == "code"]
        shown = [number for cell in code for number in printed(cell)]
        typed = {number for cell in code for number in inputs(cell)}
        for cell in section:
            for match in quoted(cell.source, tags) if cell.cell_type == "markdown" else []:
                if agrees(match, shown) or match["digits"].replace(",", "") in typed:
                    supported.append(match)
                else:
                    doubtful.append((match, cell.source))
    repeats = [value(match) / (100 if match["percent"] else 1) for match in supported]
    return [
        f"{match[0]} in '{text[max(match.start() - 40, 0) : match.end() + 20]}'"
        for match, text in doubtful
        if not agrees(match, repeats)
    ]
