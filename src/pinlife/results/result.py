"""What every analysis returns."""

import json
import math
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from pinlife._errors import FitError
from pinlife._wording import printable
from pinlife.report import outline_of
from pinlife.report.render import text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = "pinlife.result/1"


class Result:
    """The outcome of an analysis: a JSON document, and ways to show it."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        self._document = _plain(document, "result")
        self._stored_in: str | None = None  # the file that it was loaded from

    def to_dict(self) -> dict[str, Any]:
        """A copy of the document, in JSON's own types."""
        document: dict[str, Any] = json.loads(json.dumps(self._document))
        return document

    def to_json(self) -> str:
        """The document as strict JSON, in ASCII."""
        return json.dumps(self._document, indent=2, allow_nan=False)

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str:
        """The report: one page that needs no other file and no network, and prints on A4.

        Given a `path`, it is also written there, whole or not at all. Raises `InputError` if that
        is an input of this result, or cannot be written.
        """
        from pinlife.report.render import html
        from pinlife.results import output_files

        if path is None:
            return html.page(self._document)
        target = output_files.destination_of(self._document, path, "The report", [self._stored_in])
        page = html.page(self._document)
        output_files.write_whole(target, page.encode())
        return page

    def plot(self, name: str | None = None) -> "Figure":
        """A new Matplotlib figure with all plots of the result, or the one with this `name`.

        Nothing is shown, and pyplot does not know the figure: keep it with its `savefig`. Raises
        `InputError` if there is nothing to draw, or for an unknown name, with the known ones.
        """
        from pinlife.report.render import figures

        return figures.figure_of(self._document, name)

    def __str__(self) -> str:
        return text.render(outline_of(self._document))

    def __repr__(self) -> str:
        return f"<pinlife.Result {printable(outline_of(self._document).headline)}>"

    def _repr_html_(self) -> str:
        from pinlife.report.render import html

        return html.fragment(self._document)


def result_of(analysis: str, fields: Mapping[str, Any]) -> Result:
    """The result of `analysis`, in the current format."""
    return Result({"format": FORMAT, "analysis": analysis, **fields})


def _plain(item: Any, key: str) -> Any:
    """`item` in JSON's types. An unlimited number becomes null; NaN is never an answer."""
    if type(item) is str or item is None or (type(item) is float and math.isfinite(item)):
        return item  # most are, and a document can have very many
    if isinstance(item, np.ndarray) and item.dtype == np.float64 and np.isfinite(item).all():
        return item.tolist()
    if isinstance(item, np.ndarray | np.generic):
        item = item.tolist()
    if isinstance(item, float):
        if math.isnan(item):
            raise FitError(f"The {key} could not be computed for these data. Try another model.")
        return item if math.isfinite(item) else None
    if isinstance(item, Mapping):
        return {str(name): _plain(value, name) for name, value in item.items()}
    if isinstance(item, list | tuple):
        return [_plain(value, key) for value in item]
    return item
