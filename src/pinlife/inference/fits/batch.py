"""`fit_many`: a fit for each row of a matrix."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from operator import methodcaller
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pinlife import _core
from pinlife._errors import InputError
from pinlife._floating import quietly
from pinlife._pairing import paired
from pinlife._types import Floats
from pinlife.inference.bounds.base import Bounds, Request
from pinlife.inference.bounds.interface import Bounded, Keywords, make_request
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.design import Design, make_design
from pinlife.inference.models.model import from_y, tail, to_y, usual_parameters
from pinlife.inference.models.sample import Sample
from pinlife.inference.numerics.array_checks import flags, floats, points, probabilities, refuse
from pinlife.inference.numerics.runner import Progress, Runner
from pinlife.plugin import Distribution
from pinlife.plugin._fitted_shapes import FittedShapes, at_shapes
from pinlife.plugin._registry import resolve

_VALUES_PER_CHUNK = 50_000
_BOUNDS_PER_CHUNK = 64


@dataclass(frozen=True)
class _Rows:
    distribution: Distribution
    design: Design
    values: Floats
    censored: NDArray[np.uint8] | None
    stopped: str | None
    fitted: FittedShapes | None  # without it, `distribution` has no shapes left

    @property
    def law(self) -> _core.Law:
        return self.fitted.law if self.fitted else self.distribution._law()

    def part(self, rows: slice | NDArray[np.intp]) -> "_Rows":
        censored = None if self.censored is None else self.censored[rows]
        return replace(self, values=self.values[rows], censored=censored)

    def estimates(self) -> Floats:
        design, location = self.design, self.design.given.get(0)
        offset = None if location is None else np.full(self.values.shape[1], location)
        law, log_scale = self.law, self.distribution.log_scale
        found = _core.fit_rows(
            law, self.values, self.censored, log_scale, offset is None, design.scale or 0.0, offset
        )
        found[0] += location or 0.0
        return found

    def fit(self, row: int) -> Fit:
        sample = Sample(self.values[row], None if self.censored is None else self.censored[row])
        return Fit(Solution(sample, self.distribution, self.design, None, self.stopped, None))


def _ask_each(ask: Callable[[Fit], Bounds], rows: _Rows) -> list[Bounds]:
    return [ask(rows.fit(row)) for row in range(len(rows.values))]


class ManyFits(Bounded):
    """A fit for each of many samples, as `pinlife.fit_many` returns them.

    The first axis of every answer runs over the samples.

    Parameters
    ----------
    rows, estimates
        Internal: the data and their estimates. Use `pinlife.fit_many`.

    Attributes
    ----------
    location, scale, loglik : ndarray
        Each sample's estimates and log-likelihood, as in a `Fit`.
    converged : ndarray of bool
        False for a sample without an estimate, which has NaN in every answer.

    Examples
    --------
    >>> import pinlife
    >>> many = pinlife.fit_many([[9, 10, 11], [18, 20, 22]], "normal")
    >>> len(many), many.converged.tolist()
    (2, [True, True])
    """

    def __init__(self, rows: _Rows, estimates: Floats) -> None:
        self._rows = rows
        estimates.flags.writeable = False
        self.location: Floats = estimates[0]
        self.scale: Floats = estimates[1]
        self.loglik: Floats = estimates[2]
        self.converged: NDArray[np.bool_] = ~np.isnan(self.scale)
        self._shapes: dict[str, Any] = {}
        if rows.fitted:
            found = dict(zip((s.name for s in rows.fitted.free), estimates[3:], strict=True))
            given = {name: np.full(len(self), value) for name, value in rows.fitted.given.items()}
            self._shapes = {s.name: (given | found)[s.name] for s in rows.distribution.shapes}

    @property
    def params(self) -> dict[str, Floats]:
        """The parameters under their usual names, with an entry for each sample."""
        return usual_parameters(self._rows.distribution, self.location, self.scale) | self._shapes

    def __len__(self) -> int:
        return len(self.scale)

    def __repr__(self) -> str:
        return (
            f"<{len(self)} {self._rows.distribution.name} fits, {self.converged.sum()} converged>"
        )

    @quietly
    def quantile(self, p: ArrayLike) -> Floats:
        """The value below which the share `p` lies, for each sample.

        Parameters
        ----------
        p : float or array_like
            Shares from 0 to 1: 0.1 for the B10 life.

        Returns
        -------
        ndarray
            The quantiles: the samples first, then the shape of `p`.

        Raises
        ------
        InputError
            If a share is out of range.

        Examples
        --------
        >>> import pinlife
        >>> many = pinlife.fit_many([[9, 10, 11], [18, 20, 22]], "normal")
        >>> many.quantile(0.5).round(3).tolist()
        [10.0, 20.0]
        """
        law = self._rows.distribution
        p = probabilities(p, ends=True).T[..., None]
        z = self._at_own_shapes("ppf", p) if self._shapes else law._at("ppf", p)
        return from_y(law, (self.location + z * self.scale).T)

    def cdf(self, value: ArrayLike) -> Floats:
        """The share at or below a value, for each sample.

        Parameters
        ----------
        value : float or array_like
            Times or values, in the unit of the data.

        Returns
        -------
        ndarray
            The shares: the samples first, then the shape of `value`.

        Raises
        ------
        InputError
            If `value` holds NaN.

        Examples
        --------
        >>> import pinlife
        >>> many = pinlife.fit_many([[9, 10, 11], [18, 20, 22]], "normal")
        >>> many.cdf(10).round(3).tolist()
        [0.5, 0.0]
        """
        return self._tail("logcdf", points(value))

    def sf(self, value: ArrayLike) -> Floats:
        """The share above a value, for each sample.

        Parameters
        ----------
        value : float or array_like
            Times or values, in the unit of the data.

        Returns
        -------
        ndarray
            The shares: the samples first, then the shape of `value`.

        Raises
        ------
        InputError
            If `value` holds NaN.

        Examples
        --------
        >>> import pinlife
        >>> many = pinlife.fit_many([[9, 10, 11], [18, 20, 22]], "normal")
        >>> many.sf(10).round(3).tolist()
        [0.5, 1.0]
        """
        return self._tail("logsf", points(value))

    @quietly
    def parameter_bounds(
        self, name: str, confidence: float = 0.95, **keywords: Unpack[Keywords]
    ) -> Bounds:
        """Confidence bounds on one parameter, for each sample.

        Parameters
        ----------
        name : str
            "location", "scale" or a name in `params`.
        confidence : float, default 0.95
            The confidence of the interval, or of the one bound.
        **keywords
            `side`, `method`, `seed`, `executor` and `progress`, as for `quantile_bounds`.

        Returns
        -------
        Bounds
            The estimates and bounds, with an entry for each sample.

        Raises
        ------
        InputError
            If there is no such parameter, and as for `quantile_bounds`.

        Examples
        --------
        >>> import pinlife
        >>> many = pinlife.fit_many([[9, 10, 11], [18, 20, 22]], "normal")
        >>> many.parameter_bounds("mu").lower.round(2).tolist()
        [7.52, 15.03]
        """
        return self._each("_parameter_bounds", (name,), (), make_request(confidence, **keywords))

    def _tail(self, which: str, values: Floats) -> Floats:
        law = self._rows.distribution
        z = np.subtract.outer(to_y(law, values).T, self.location) / self.scale
        if not self._shapes:
            return tail(law, which, z.T)
        inside = np.exp(self._at_own_shapes(which, np.where(np.isfinite(z), z, 1.0)))
        return np.where(np.isinf(z), (z > 0) == (which == "logcdf"), inside).T

    def _at_own_shapes(self, method: str, at: Floats) -> Floats:
        """The last axis runs over the samples."""
        at, done = at + np.zeros(len(self)), self.converged
        found, shapes = np.full(at.shape, np.nan), tuple(s[done] for s in self._shapes.values())
        if done.any():
            found[..., done] = at_shapes(self._rows.law, method, at[..., done], shapes)
        return found

    def _quantile_bounds(self, p: Floats, request: Request) -> Bounds:
        return self._each("_quantile_bounds", (p,), p.shape, request)

    def _tail_bounds(self, which: str, values: Floats, request: Request) -> Bounds:
        return self._each("_tail_bounds", (which, values), values.shape, request)

    def _each(
        self, method: str, arguments: tuple[Any, ...], shape: tuple[int, ...], request: Request
    ) -> Bounds:
        alone = replace(request, runner=Runner(request.runner.seed))
        rows = np.flatnonzero(self.converged)
        chunks = [
            self._rows.part(rows[i : i + _BOUNDS_PER_CHUNK])
            for i in range(0, len(rows), _BOUNDS_PER_CHUNK)
        ]
        work = partial(_ask_each, methodcaller(method, *arguments, alone))
        found = [bounds for chunk in request.runner.map(work, chunks) for bounds in chunk]
        table = np.full((len(self), 3, *shape), np.nan)
        if found:
            table[rows] = [(b.estimate, b.lower, b.upper) for b in found]
        methods = ", ".join(sorted({b.method for b in found})) or request.method
        estimate, lower, upper = table.swapaxes(0, 1)
        return Bounds(estimate, lower, upper, request.confidence, request.side, methods)


@quietly
def fit_many(
    matrix: ArrayLike,
    distribution: str | Distribution,
    *,
    censored: ArrayLike | None = None,
    fixed: Mapping[str, float] | None = None,
    stopped: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> ManyFits:
    """Fit each row of a matrix by maximum likelihood, much faster than a loop over `fit`.

    Parameters
    ----------
    matrix : array_like
        A sample in each row.
    distribution : str or pinlife.plugin.Distribution
        A distribution's name, such as "weibull", or an instance of a plugin.
    censored : array_like of bool, optional
        True where the real value lies above the one given, in the shape of `matrix`.
    fixed : mapping, optional
        Parameters to hold: ``{"beta": 2}``.
    stopped : {"time", "failure"}, optional
        How the tests were stopped. By default this is read from each sample.
    executor : concurrent.futures.Executor, optional
        Fits the rows in parallel. The result is the same without it.
    progress : callable, optional
        Called as ``progress(done, total)`` after each chunk of rows.

    Returns
    -------
    ManyFits
        A row without an estimate raises no error: it has `converged` false.

    Raises
    ------
    InputError
        If the data or an argument cannot be used.

    Examples
    --------
    >>> import pinlife
    >>> many = pinlife.fit_many([[9, 10, 11], [18, 20, 22]], "normal")
    >>> many.params["mu"].round(3).tolist()
    [10.0, 20.0]
    """
    plugin = resolve("distributions", distribution)
    matrix, censored = paired({"matrix": matrix, "censored": censored}.items())
    if isinstance(matrix, list | tuple) and isinstance(censored, list | tuple):
        pairs = zip(matrix, censored, strict=False)  # each sample may be a Series
        flagged = [paired({"matrix": a, "censored": b}.items())[1] for a, b in pairs]
        censored = flagged if len(matrix) == len(censored) else censored
    values = floats(matrix, "matrix")
    if values.ndim != 2 or not values.size:
        raise InputError(f"matrix must hold a sample in each row, and has shape {values.shape}.")
    if stopped not in (None, "time", "failure"):
        raise InputError(f"stopped must be time or failure, not {stopped!r}.")
    if _core.first_not_finite(values) >= 0:
        refuse(~np.isfinite(values), values, "a value is {}. Give finite numbers.")
    if plugin.log_scale:
        refuse(values <= 0, values, f"{plugin.name} takes only values above zero, not {{}}.")
    kinds = None if censored is None else flags(censored, "censored", values.shape)
    design = make_design(plugin, None, fixed)
    fitted = None
    if len(design.shapes) < len(plugin.shapes):
        fitted = FittedShapes.of(plugin, design.shapes, location_given=0 in design.given)
    else:
        plugin = plugin._frozen(tuple(design.shapes.values()))
    rows = _Rows(plugin, design, values, kinds, stopped, fitted)
    size = max(1, _VALUES_PER_CHUNK // values.shape[1])
    chunks = [rows.part(slice(first, first + size)) for first in range(0, len(values), size)]
    estimates = Runner(executor=executor, progress=progress).map(_Rows.estimates, chunks)
    return ManyFits(rows, np.concatenate(list(estimates), axis=1))
