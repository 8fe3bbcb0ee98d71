"""For a requirement that is not met: the plan of a larger test, or what the data do show."""

from collections.abc import Iterator, Mapping
from statistics import NormalDist

from pinlife._errors import shell_word
from pinlife._wording import WIDTH, amount, given, given_percent, modelled_percent
from pinlife.document.assess import DEFAULTS, AssessDocument
from pinlife.document.common import shared_limit
from pinlife.report.outline import NOT_FILES, TO_SHOW_MORE, Code, Section
from pinlife.report.sections.claim import figures_of
from pinlife.report.sections.reproduction import file_of

_FLAGS = {"constants": "constant", "columns": "column"}
_MOST_CONNECTORS = 1000  # that a plan tries
_LIKELY = 0.9
_PIECE = 30  # characters of a long word on one line, which has room even if all are double width


def sections(document: AssessDocument) -> list[Section]:
    """The plan with the same file and options, where a larger test can help."""
    if document["verdict"] in (None, "met"):
        return []
    if document["input"] is not None and not _larger_test_helps(document):
        return _shown(document)
    if document["verdict"] == "not_met":
        return []
    if document["input"] is None:
        text = "For a test with measured values, see: pinlife plan connectors --help"
        return [Section(TO_SHOW_MORE, [text])]
    record, source = document["provenance"], file_of(document["input"]["source"])
    settings = {**record["settings"], "seed": record["seed"]}
    settings.pop("stopped", None)  # the planned test has no censored values
    lead = "To find how many connectors a new test needs"
    models = [document["model"], *(document["groups"] or {}).values()]
    if any(model and len(model["params"]) > 2 for model in models):
        settings.pop("distribution", None)  # a plan takes no law with shape parameters
        lead += ", under the default distribution"
    if source in NOT_FILES:
        source, lead = "FILE", f"{lead}, with these data in FILE"
    words = [["pinlife", "plan", "connectors"], [f"./{source}" if source[0] == "-" else source]]
    return [Section(TO_SHOW_MORE, [f"{lead}:", Code(shell_lines([*words, *_options(settings)]))])]


def _larger_test_helps(document: AssessDocument) -> bool:
    """The normal score of the confidence reached grows about as the root of the test's size."""
    asked, count = document["requirement"], document["distribution_free"]
    reached = figures_of(document)["confidence_reached"]
    if document["verdict"] != "not_shown" or reached is None or reached <= 0.5:
        return False
    if count["failed"] > (1 - asked["reliability"]) * count["tested"]:
        return False
    score = NormalDist().inv_cdf
    growth = ((score(asked["confidence"]) + score(_LIKELY)) / score(min(reached, 1 - 1e-9))) ** 2
    return count["tested"] * growth <= _MOST_CONNECTORS


def _shown(document: AssessDocument) -> list[Section]:
    """The limit that the required share keeps, and the share that keeps the required limit."""
    asked, count, claim = (
        document["requirement"],
        document["distribution_free"],
        figures_of(document),
    )
    unit, limit = document["unit"], shared_limit(asked)
    side = "below" if asked["fails"] == "above" else "above"
    bound, share, found = claim["bound"], claim["reliability"], []
    if count["failed"] and share is not None and count["bound"] is not None:
        bound, share = None, min(share, count["bound"])  # what was seen comes before a model
    if bound is not None:
        value = amount(bound, unit, against=limit)
        found.append(f"{given_percent(asked['reliability'])} of connectors stay {side} {value}")
    if share is not None:
        within = "within their limits" if limit is None else f"{side} {given(limit, unit)}"
        shown = modelled_percent(share, against=asked["reliability"])
        found.append(f"{shown} of connectors stay {within}")
    if not found:
        return []
    text = (
        f"At {given_percent(asked['confidence'])} confidence, {', and '.join(found)}. A larger "
        "test of such connectors is not likely to show the requirement."
    )
    return [Section("What the data do show", [text])]


def _options(settings: Mapping[str, object]) -> Iterator[list[str]]:
    for name, value in settings.items():
        if (name, value) in DEFAULTS.items():
            continue
        for key, one in value.items() if isinstance(value, dict) else [(None, value)]:
            text = str(one)
            if name == "limit":
                text = text.replace(" ", "").replace("Ω", "Ohm").replace("µ", "u")
            if one is not None:
                yield [f"--{_FLAGS.get(name, name)}", text if key is None else f"{key}={text}"]


def shell_lines(groups: list[list[str]]) -> list[str]:
    """Lines that a shell joins again, short enough that the page does not wrap them."""
    lines = [""]
    for group in groups:
        text = " ".join(map(shell_word, group))
        if lines[-1] and _room(f"{lines[-1]}{text}") < 0:
            lines[-1:] = [f"{lines[-1]}\\", ""]
        if _room(text) >= 0:
            lines[-1] += f"{text} "
            continue
        *flags, word = group
        pieces = [shell_word(word[i : i + _PIECE]) for i in range(0, len(word), _PIECE)]
        pieces[0] = " ".join([*flags, pieces[0]])
        lines[-1:] = [*(f"{piece}\\" for piece in pieces[:-1]), f"{pieces[-1]} "]
    return [*lines[:-1], lines[-1].rstrip()]


def _room(text: str) -> int:
    """The columns left on a line after `text`. Characters outside ASCII count double."""
    return WIDTH - 2 - sum(1 if character.isascii() else 2 for character in text)
