"""The command that plans a larger test, for an assessment that has not shown its requirement."""

import shlex
from collections.abc import Iterator, Mapping

from pinlife._wording import WIDTH
from pinlife.document.assess import DEFAULTS, AssessDocument
from pinlife.report.outline import NOT_FILES, Code, Section

_TITLE = "What it would take"
_FLAGS = {"constants": "constant", "columns": "column"}
_PIECE = 30  # characters of a long word on one line, which has room even if all are double width


def sections(document: AssessDocument) -> list[Section]:
    """For a `not_shown` verdict, the plan with the same file and options."""
    if document["verdict"] != "not_shown":
        return []
    if document["input"] is None:
        text = "For a test with measured values, see: pinlife plan connectors --help"
        return [Section(_TITLE, [text])]
    record, source = document["provenance"], document["input"]["source"]
    settings = {**record["settings"], "seed": record["seed"]}
    lead = "To find how many connectors a new test needs"
    models = [document["model"], *(document["groups"] or {}).values()]
    if any(model and len(model["params"]) > 2 for model in models):
        del settings["distribution"]  # a plan takes no law with shape parameters
        lead += ", under the default distribution"
    if source in NOT_FILES:
        source, lead = "FILE", f"{lead}, with these data in FILE"
    words = [["pinlife", "plan", "connectors"], [f"./{source}" if source[0] == "-" else source]]
    return [Section(_TITLE, [f"{lead}:", Code(_lines([*words, *_options(settings)]))])]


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


def _lines(groups: list[list[str]]) -> list[str]:
    """Lines that a shell joins again, short enough that the page does not wrap them."""
    lines = [""]
    for group in groups:
        text = shlex.join(group)
        if lines[-1] and _room(f"{lines[-1]}{text}") < 0:
            lines[-1:] = [f"{lines[-1]}\\", ""]
        if _room(text) >= 0:
            lines[-1] += f"{text} "
            continue
        *flags, word = group
        pieces = [shlex.quote(word[i : i + _PIECE]) for i in range(0, len(word), _PIECE)]
        pieces[0] = " ".join([*flags, pieces[0]])
        lines[-1:] = [*(f"{piece}\\" for piece in pieces[:-1]), f"{pieces[-1]} "]
    return [*lines[:-1], lines[-1].rstrip()]


def _room(text: str) -> int:
    """The columns left on a line after `text`. Characters outside ASCII count double."""
    return WIDTH - 2 - sum(1 if character.isascii() else 2 for character in text)
