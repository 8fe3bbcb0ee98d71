"""Which code page spells a file's words in the letters of one language.

A table has too little text for letter frequencies. But a wrong code page mixes the letters of
several languages, or puts signs inside words: Złącze becomes Z³¹cze.
"""

import re

_WESTERN = "äöüßé àâæçéèêëîïôœùûüÿ áéíñóúü áàâãçéêíóôõú àèéìíòóù åäöé æøåé äöõüšž àçèéíïòóúü"
# Where several fit, the first wins. Icelandic is last, since its letters share bytes with Turkish.
_OTHER_LATIN = (
    ("cp1250", "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž"),
    ("cp1254", "çğıİöşüâîû"),
    ("cp1257", "ąčęėįšųūž āčēģīķļņšūž"),
    ("cp1252", "áðéíóúýþæö"),
)
# Words for a sample, a contact or a reading whose bytes also spell a word of an earlier language.
_USUAL = re.compile(
    "vzorek č|číslo|počáteč|součást|měř|ölçüm|sıra|sıcak|sayı|başlan|mėgin|varža|savienotāj"
    "|mērīj|pretestīb|sākum|rezistenţ|probă|mostră|érintkező|csatlakozó|próbk|pomiarów"
    "|mufă|fiş|dişi|kištuk|spraudņ|ður\\b"
)
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_SIGNS = "¼½¾¿¡°µ±§²³ºª€£©®™×·–—‘’“”„«»…\xa0"
_POLISH_ENDING = re.compile("[A-Za-z]{3,}[³¿¾]|£[a-z]+")  # Kanał, Łuk, read as Western
_CYRILLIC = re.compile("(?=.*[аеёиоуыэюяіїє])[А-ЩЭ-ЯЁІЇЄЈЉЊЂЋЏа-я][а-яёіїєґўјљњђћџ]+|[мк]{1,2}Ом")
_GREEK = re.compile("[Α-Ωα-ρσ-ω][α-ρσ-ω]*[άέήίόύώ][α-ρσ-ω]*ς?|[ΆΈΉΊΌΎΏ][α-ρσ-ω]+ς?")


def fitting_code_page(raw: bytes, pages: list[str]) -> str | None:
    """The one among `pages` in which the words that are not ASCII look like a language's."""
    words = {page: _words(raw, page) for page in pages}
    # Names from several Western languages often meet in one file, so each word is judged alone.
    western = "cp1252" in words and all(
        any(_fits({word}, letters) for letters in _WESTERN.split()) for word in words["cp1252"]
    )
    fitting = ["cp1252"] * western + [
        page
        for page, alphabets in _OTHER_LATIN
        if words.get(page) and any(_fits(words[page], letters) for letters in alphabets.split())
    ]
    usual = [page for page in fitting if _USUAL.search(raw.decode(page, "replace").lower())]
    if fitting:
        # "Próbka" is spelled alike in the Western page, but is Polish.
        return min(usual, key="cp1252".__eq__) if usual else fitting[0]
    for page, pattern in (("cp1253", _GREEK), ("cp1251", _CYRILLIC)):
        long = [word for word in words.get(page, ()) if len(word) > 2]
        spelled = [word for word in long if pattern.fullmatch(word)]
        if any(len(word) > 4 for word in spelled) and len(spelled) >= 0.7 * len(long):
            return page
    return None


def _words(raw: bytes, page: str) -> set[str]:
    """Signs may stand around a word, as in °C and mm², but not inside it."""
    found = set(_WORD.findall(re.sub("[’\xa0–—×]", " ", raw.decode(page, "replace"))))
    bare = {word if _POLISH_ENDING.fullmatch(word) else word.strip(_SIGNS) for word in found}
    return {word for word in bare if not word.isascii()}


def _fits(words: set[str], letters: str) -> bool:
    """Whether each word has only these letters beside ASCII ones, and not these alone."""
    known = set(letters + letters.upper())
    return all(
        all(letter.isascii() or letter in known for letter in word)
        and (len(word) < 3 or any(map(str.isascii, word)))
        for word in words
    )
