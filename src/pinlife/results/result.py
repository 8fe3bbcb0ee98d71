"""What every analysis returns."""

import copy
import json
import math
import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pinlife._errors import FitError
from pinlife._wording import printable
from pinlife.document.title_block import Info, titled
from pinlife.report import outline_of
from pinlife.report.render import text
from pinlife.results import report_files

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pinlife.results import parts

FORMAT = "pinlife.result/1"


class Result:
    """The outcome of an analysis: its numbers, and ways to show and store them.

    Every analysis returns one, and `load_result` reads one back. Print its `summary` for one
    screen, or the result itself for everything. The attributes hold the main numbers and cannot
    be changed; `to_dict` has all the rest.

    Parameters
    ----------
    document : mapping
        A document in the format ``pinlife.result/1``. It is copied, but not checked: use
        `load_result` for one that was stored.

    Attributes
    ----------
    verdict : {"met", "not_shown", "not_met"} or None
        Whether the test shows the requirement.
    claim, quantile, reliability, model
        Each has named fields, or is None where the result has no such part.
    warnings : tuple
        Each has a `code` and a `message`.

    Raises
    ------
    FitError
        If the document holds a NaN.

    Examples
    --------
    >>> import pinlife
    >>> result = pinlife.assess("annex_b.csv", limit="20mOhm")
    >>> result.verdict
    'not_shown'
    >>> round(result.quantile.estimate, 1), round(result.quantile.bound, 1)
    (19.1, 30.8)
    >>> result.warnings[0].code
    'extrapolation'
    """

    def __init__(self, document: Mapping[str, Any]) -> None:
        self._document = _plain(document, "result")
        self._stored_in: str | None = None  # the file that it was loaded from

    @property
    def verdict(self) -> "parts.Verdict | None":
        """Whether the test shows the requirement. None if none was set.

        It is ``"met"`` if the confidence bound meets the requirement, ``"not_shown"`` if only the
        estimate does, and ``"not_met"`` if neither does. A study has the worst of its analyses.
        """
        return cast("parts.Verdict | None", self._document.get("verdict"))

    @property
    def claim(self) -> "parts.Claim | None":
        """The weakest of the checks: `estimate`, `bound`, `reliability`, `decided_by`, `checks`.

        None where the document has no claim.
        """
        return cast("parts.Claim | None", self._part("claim", dict))

    @property
    def quantile(self) -> "parts.Quantile | None":
        """The value or life at the required reliability, such as the B10 life.

        It has `probability`, `estimate`, `bound`, `side`, `confidence` and `method`. None for
        pass/fail counts, groups with different limits, a rate, a plan and a study.
        """
        return cast("parts.Quantile | None", self._part("quantile", dict))

    @property
    def reliability(self) -> "parts.Reliability | None":
        """The reliability `at` the limit or time: `estimate`, lower `bound` and `method`.

        None without a limit or time, and for a rate, a plan and a study.
        """
        return cast("parts.Reliability | None", self._part("reliability", dict))

    @property
    def model(self) -> "parts.ModelSummary | None":
        """The distribution that was fitted, or that a plan assumes.

        It has `distribution`, `params`, `location`, `scale`, `log_scale`, `estimator`, `n` and
        `loglik`. None without a fit, and with several groups: see ``to_dict()["groups"]``.
        """
        return cast("parts.ModelSummary | None", self._part("model", dict))

    @property
    def warnings(self) -> "tuple[parts.ResultWarning, ...]":
        """The reasons for doubt, each with a `code` for programs and a `message` for people."""
        return self._part("warnings", list) or ()

    def _part(self, key: str, shape: type) -> Any:
        from pinlife.results.parts import frozen_copy

        value = self._document.get(key)
        return frozen_copy(key, value) if isinstance(value, shape) else None

    def _titled(self, info: object = None, logo: object = None) -> "Result":
        """The same result, with more in its title block."""
        result = copy.copy(self)
        result._document = titled(self._document, info, logo)
        return result

    def summary(self) -> str:
        """The answer on one screen, as the command prints it. ``str(result)`` has everything.

        Returns
        -------
        str
            At most 30 lines of 80 columns: the verdict, the requirement, what the test shows, what
            was read, the warnings in a line each, and what to do next.
        """
        from pinlife.report.outlines.summary import summary_of
        from pinlife.report.render import screen

        return screen.render(summary_of(self._document), screen.PYTHON_HINT)

    def to_dict(self) -> dict[str, Any]:
        """The whole document, in JSON's own types.

        Returns
        -------
        dict
            A copy. docs/results.md lists its keys.
        """
        document: dict[str, Any] = json.loads(json.dumps(self._document))
        return document

    def to_json(self) -> str:
        """The whole document as JSON, which `load_result` reads back from a file.

        Returns
        -------
        str
            Strict JSON in ASCII, as ``--json`` prints it.
        """
        return json.dumps(self._document, indent=2, allow_nan=False)

    def to_html(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        info: Info | None = None,
        logo: str | os.PathLike[str] | None = None,
    ) -> str:
        """The report: one page that needs no other file and no network, and prints on A4.

        Parameters
        ----------
        path : str or path-like, optional
            A file to write the page to, whole or not at all.
        info : mapping, optional
            Lines of the title block, such as ``{"Part": "12345"}``. They are added to those that
            the analysis was given, and replace any of the same name.
        logo : str or path-like, optional
            A PNG or JPEG file for the title block.

        Returns
        -------
        str
            The page.

        Raises
        ------
        InputError
            If `path` is an input of this result, or cannot be written.
        """
        return self._report(report_files.as_page, path, info, logo).decode()

    def to_pdf(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        info: Info | None = None,
        logo: str | os.PathLike[str] | None = None,
    ) -> bytes:
        """The report as a PDF on A4. Its first page stands alone, and has lines to sign.

        Parameters
        ----------
        path : str or path-like, optional
            A file to write the PDF to, whole or not at all.
        info : mapping, optional
            Lines of the title block, as in `to_html`.
        logo : str or path-like, optional
            A PNG or JPEG file for the title block.

        Returns
        -------
        bytes
            The content of the file.

        Raises
        ------
        InputError
            If `path` is an input of this result, or cannot be written.
        """
        return self._report(report_files.as_pdf, path, info, logo)

    def to_excel(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        info: Info | None = None,
        logo: str | os.PathLike[str] | None = None,
    ) -> bytes:
        """The report as an Excel workbook: a summary, a sheet for each table, and the data.

        Parameters
        ----------
        path : str or path-like, optional
            A file to write the workbook to, whole or not at all.
        info : mapping, optional
            Lines of the title block, as in `to_html`.
        logo : str or path-like, optional
            A PNG or JPEG file for the title block.

        Returns
        -------
        bytes
            The content of the file.

        Raises
        ------
        InputError
            If `path` is an input of this result, or cannot be written.
        """
        return self._report(report_files.as_workbook, path, info, logo)

    def _report(
        self, make: Callable[[Any], bytes], path: object, info: Info | None, logo: object
    ) -> bytes:
        from pinlife.results import output_files

        document = self._titled(info, logo)._document
        if path is None:
            return make(document)
        target = output_files.destination_of(document, path, "The report", [self._stored_in, logo])
        content = make(document)
        output_files.write_whole(target, content)
        return content

    def plot(self, name: str | None = None) -> "Figure":
        """Draw the plots of the result. Nothing is shown, and pyplot is not used.

        Parameters
        ----------
        name : str, optional
            The one plot to draw. The default is all of them.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure. Keep it with its `savefig`.

        Raises
        ------
        InputError
            If there is nothing to draw, or `name` is unknown. The message lists the known names.
        """
        from pinlife.report.render import figures

        return figures.figure_of(self._document, name)

    def __str__(self) -> str:
        return text.render(outline_of(self._document))

    def __repr__(self) -> str:
        found = outline_of(self._document)
        said = [found.headline, *(text for _, text in found.statement[:1] if found.verdict)]
        return f"<pinlife.Result {printable('. Requirement: '.join(said))}>"

    def _repr_html_(self) -> str:
        from pinlife.report.render import html

        return html.fragment(self._document)


_AS_THEY_ARE = frozenset({str, int, bool, type(None)})


def result_of(analysis: str, fields: Mapping[str, Any]) -> Result:
    """The result of `analysis`, in the current format."""
    return Result({"format": FORMAT, "analysis": analysis, **fields})


def _plain(item: Any, key: str) -> Any:
    """`item` in JSON's types. An unlimited number becomes null; NaN is never an answer."""
    # The common cases come first, for speed on large documents.
    if (kind := type(item)) in _AS_THEY_ARE or (kind is float and math.isfinite(item)):
        return item
    if kind is list and set(map(type, item)) == {float} and math.isfinite(sum(item)):
        return item.copy()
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
