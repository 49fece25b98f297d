"""From bytes to text."""

import codecs
import re

from ..errors import InputError, quoted, warn

# UTF-32's little-endian mark starts with UTF-16's, so it must be tried first.
MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
CODE_PAGES = [f"cp{number}" for number in (1252, 1250, 1251, *range(1253, 1258), 932, 936, 949)]
# Signs of a wrong code page: an undefined byte, two alphabets in a word, or a symbol inside one.
GARBLED = re.compile(
    "\ufffd|[a-z][\u0370-\u06ff]|[\u0370-\u06ff][a-z]|[a-z][\xa1-\xb3\xb6\xb8-\xbf][a-z]", re.I
)


def decode(content: bytes, encoding: str | None) -> str:
    """The text, by the encoding given, or the one the file marks, or a guess with a warning."""
    marked = [name for name, marks in MARKS.items() if content.startswith(marks)]
    encoding = encoding or next(iter(marked), None) or _unmarked(content)
    try:
        text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except (UnicodeError, LookupError, TypeError):
        raise InputError(
            f"It is not text in the encoding {encoding!r}. Give another encoding=, or save it as "
            "CSV in UTF-8."
        ) from None
    if controls := [text.index(chr(code)) for code in range(9) if chr(code) in text]:
        line = text.count("\n", 0, min(controls)) + 1
        raise InputError(f"Line {line} is not text. Correct it, or save the file as CSV or .xlsx.")
    return text


def is_binary(content: bytes) -> bool:
    """Is this no text in any encoding? Text has few control codes, but for UTF-16's zeros."""
    start = content[:4000]
    if any(start.startswith(marks) for marks in MARKS.values()):
        return False
    if start.count(0) > len(start) / 10:
        text = start[: len(start) // 2 * 2].decode(_unmarked(start), "replace")
        return bool(re.search("[\x00-\x08\ufffd]", text)) or not re.search("[\r\n]", text)
    return len(re.findall(rb"[\x00-\x08\x0e-\x19]", start)) > 1 + len(start) / 100


def _unmarked(content: bytes) -> str:
    start = content[:10_000]
    if start.count(0) > len(start) / 10:  # UTF-16 has a zero byte in every digit
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        lenient = content.decode("utf-8", "replace")
        if len(re.findall(r"[^\0-\x7f]", lenient)) <= 4 * lenient.count("\ufffd"):
            return code_page(content)
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"It is UTF-8 but for a stray byte in line {line}. Retype that line, or give encoding=."
        ) from None
    return "utf-8"


def code_page(content: bytes) -> str:
    """The likeliest Windows code page. No file says which it is, so the guess is shown."""
    from charset_normalizer import from_bytes

    # Digits say nothing of the language, so only the words with unusual bytes are judged.
    words = [word for word in re.findall(rb"[@-~\x80-\xff]+", content) if not word.isascii()]
    words = list(dict.fromkeys(words))[:500]
    sample = b" ".join(words)
    sound = [page for page in CODE_PAGES if not GARBLED.search(sample.decode(page, "replace"))]
    ranked = [match.encoding for match in from_bytes(sample, cp_isolation=sound)] if sound else []
    # A few accents among plain letters are too little for the library, and no evidence against
    # the commonest page.
    mostly_plain = 2 * len(re.findall(rb"[\x80-\xff]", sample)) <= len(sample)
    if not sound:
        guess = "cp1252"
    elif mostly_plain or not ranked:
        guess = sound[0]
    else:
        guess = ranked[0].replace("gbk", "cp936")
    shown = quoted([word.decode(guess, "replace") for word in words], 3)
    warn(
        f"The file is not UTF-8, and does not say what it is. Read as {guess}, it has {shown}. "
        f"If that is right, give encoding={guess!r}; if not, give the right one."
    )
    return guess
