"""A result document as text or HTML. Private: use the methods of `pinlife.Result`.

Each analysis has a module in `outlines` that words its document as an `Outline`. The renderers
know only outlines, so every medium says the same.
"""

from collections.abc import Mapping
from importlib import import_module

from pinlife._errors import InputError
from pinlife.document.kinds import ANALYSES
from pinlife.report.outline import Outline


def outline_of(document: Mapping[str, object]) -> Outline:
    """The wording of a result, from the module named after its analysis."""
    if document.get("analysis") not in ANALYSES:  # a stored document must not choose a module
        raise InputError(
            f"The analysis {document.get('analysis')!r} is not known. Known: {', '.join(ANALYSES)}."
        )
    name = "by" if "by" in document else document["analysis"]
    module = import_module(f"{__name__}.outlines.{name}")
    outline: Outline = module.outline(document)
    return outline
