"""From a text file's bytes to its text."""

import codecs
import re
from collections.abc import Iterable

from pinlife._errors import InputError
from pinlife._units import find_unit

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1253", "gb18030", "cp932", "cp949", "cp950", "cp1251", "cp1250")
_BY_ALPHABET_ONLY = ("cp1254", "cp1257")
_OHM = re.compile(r"(?<![^\W\d_])[mµμkM]?[\u03a9\u2126](?![^\W\d_])")
_DEGREES = re.compile("° ?[CF]|[℃℉]")
_BRACKETED = re.compile(r"[(\[（]([^ -~\n]{1,5})[)\]）]")
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
_SAMPLE = 65536


def decode(
    raw: bytes, encoding: str | None, words: Iterable[str], source: str
) -> tuple[str, str | None]:
    """The text, and a note if its encoding had to be guessed. `words` are expected in headers."""
    encoding = encoding or _marked_encoding(raw)
    note = None
    try:
        text = raw.decode(encoding or "utf-8")
    except (LookupError, TypeError):
        raise InputError(
            f"`--encoding` {encoding!r} is not known. Give one such as utf-8, cp1252 or gbk."
        ) from None
    except UnicodeError:
        if encoding:
            raise InputError(
                f"{source} is not valid {encoding}. Name its encoding with `--encoding`."
            ) from None
        text, guess = _guess(raw, words)
        note = f"Not valid UTF-8, so read as {guess} (--encoding names another)."
    if len(re.findall("[\x01-\x08\x0e-\x19]", text[:4096])) > 3:
        raise InputError(f"{source} is neither text nor a workbook. Save it as CSV or xlsx.")
    return text.lstrip("\ufeff"), note


def _marked_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    even, odd = raw[:400:2], raw[1:400:2]
    if odd.count(0) > len(odd) / 2 > 4 * even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > 4 * odd.count(0):
        return "utf-16-be"
    return None


def _guess(raw: bytes, words: Iterable[str]) -> tuple[str, str]:
    """The text, and the name of the encoding that was guessed.

    An encoding that yields a unit or a known header is preferred, and then one that spells the
    words of one language. A table has too little text for letter frequencies, the last resort.
    """
    start = raw[:_SAMPLE].decode("utf-8", "surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", start))
    valid = sum(not letter.isascii() for letter in start) - stray
    if raw.startswith(codecs.BOM_UTF8) or _OHM.search(start) or valid > 2 * stray:
        patched = raw.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
        return patched, "UTF-8 with some Windows-1252"
    foreign = [word for word in words if not word.isascii() and len(word) > 1]

    def recognised(encoding: str) -> int:
        text = raw[:_SAMPLE].decode(encoding, "replace")
        lowered = text.casefold()
        signs = bool(_OHM.search(text)) + bool(_DEGREES.search(text))
        return (
            signs
            + any(map(find_unit, _BRACKETED.findall(text)))
            + sum(word in lowered for word in foreign)
        )

    from pinlife.tables.files.alphabets import fitting_code_page  # few files need it

    scores = {page: recognised(page) for page in (*_CODE_PAGES, *_BY_ALPHABET_ONLY)}
    best = max(scores, key=scores.__getitem__)
    tied = [page for page, score in scores.items() if score == scores[best]]
    if fitting := fitting_code_page(raw[:_SAMPLE], tied):
        best = fitting
    elif not scores[best] and re.search(rb"[\x80-\xff]{3}", raw[:_SAMPLE]):
        from charset_normalizer import from_bytes

        lines = dict.fromkeys(line for line in raw[:_SAMPLE].splitlines() if not line.isascii())
        match = from_bytes(b"\n".join(lines), cp_isolation=list(_CODE_PAGES)).best()
        best = match.encoding if match else best
    try:
        return raw.decode(best), best
    except UnicodeError:
        return raw.decode("latin-1"), "latin-1"  # keeps different names different
