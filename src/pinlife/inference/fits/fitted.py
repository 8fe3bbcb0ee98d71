"""A fitted model, with its confidence bounds."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from pinlife._errors import InputError
from pinlife._floating import quietly
from pinlife._types import Floats
from pinlife.inference.bounds.base import METHODS, Bounds, Method, Request
from pinlife.inference.bounds.calibrated import Calibrated
from pinlife.inference.bounds.choice import choose, method_name, quick_method_name
from pinlife.inference.bounds.compiled import AT_SCORE, AT_Z, LINEAR, Subject
from pinlife.inference.bounds.interface import Keywords, make_request
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.bounds.scale_only import ScaleOnly
from pinlife.inference.bounds.with_shapes import WithShapes, score_of
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.models.design import PLAIN, Combination, read_stress
from pinlife.inference.models.model import (
    Model,
    from_y,
    rescaled,
    spellings,
    to_y,
    usual_parameters,
)
from pinlife.inference.models.sample import Sample
from pinlife.inference.models.stress_levels import Levels
from pinlife.inference.models.stress_steps import StressSteps
from pinlife.inference.numerics.array_checks import RowError
from pinlife.plugin import Acceleration, Distribution

_INTERCEPT = Combination(np.ones(1), 0.0)
_OPPOSITE = {"lower": "upper", "upper": "lower", "two-sided": "two-sided"}


class Fit(Model, LifeModel):
    """A distribution fitted to data, with confidence bounds, as `pinlife.fit` returns it.

    A fit with an acceleration model answers for one stress at a time: see `at`.

    Parameters
    ----------
    solution, point
        Internal: the estimates, and the stress that was chosen. Make a fit with `pinlife.fit`.

    Examples
    --------
    >>> import pinlife
    >>> fit = pinlife.fit([410, 620, 790, 930, 1200], "weibull")
    >>> round(fit.params["beta"], 2), round(fit.quantile(0.1)), round(fit.sf(300), 3)
    (3.28, 445, 0.972)
    """

    __slots__ = ("_point", "_solution")
    _methods = METHODS[1:]

    def __init__(self, solution: Solution, point: Combination | None = None) -> None:
        self._solution = solution
        location = np.nan
        if solution.design is PLAIN and solution.linear is None:
            point, location = _INTERCEPT, solution.problem.intercept
        elif point is not None or solution.stress is None:
            point = point or solution.design.at({})
            location = self._value_of(point)
        self._point = point
        self._distribution, self._location = solution.distribution, location
        self._scale = solution.scale

    @property
    def location(self) -> float:
        """The location of Y: for Weibull, the logarithm of eta. It needs one stress (see `at`)."""
        self._here()
        return self._location

    @property
    def params(self) -> dict[str, float]:
        """The parameters under their usual names, with the acceleration model's constants."""
        location = None if self._point is None else self._location
        constants = self._constants(self._solution.coefficients) if self._acceleration else {}
        if self._solution.design.weak_share:
            constants["weak_share"] = self._weak_share
        return usual_parameters(self._distribution, location, self._scale) | constants

    @property
    def loglik(self) -> float:
        """The log-likelihood at the estimates, on the data's own scale."""
        return self._solution.loglik

    @property
    def aic(self) -> float:
        """Akaike's criterion, ``2 k - 2 loglik``, for the k parameters that were not fixed.

        Among fits to the same data, the lowest is the best.
        """
        return 2 * self._fitted_parameters - 2 * self.loglik

    @property
    @quietly
    def covariance(self) -> Floats:
        """The covariance matrix of the location's terms and the scale, in this order.

        It is the inverse of the observed information. The terms are the location alone or, before
        `at` has chosen a stress, the intercept and each coefficient.
        """
        design = self._solution.design
        terms = (
            [self._point] if self._point else [design.combination(e) for e in np.eye(design.terms)]
        )
        rows = np.zeros((len(terms) + 1, len(terms[0].x) + 1))
        rows[:-1, :-1], rows[-1, -1] = [term.x for term in terms], 1.0
        return np.asarray(rows @ self._solution.covariance() @ rows.T)

    @property
    def sample(self) -> Sample:
        """The data that were fitted."""
        return self._solution.sample

    @property
    def estimator(self) -> str:
        """How the parameters were estimated: "mle", "rank" or "blie"."""
        return self._solution.estimator.name if self._solution.estimator else "mle"

    @property
    def plan(self) -> str:
        """How the test is taken to have been stopped and inspected. The bounds rest on it."""
        return self._solution.plan.description

    def at(self, stress: float | Mapping[str, float] | None = None, /, **stresses: float) -> "Fit":
        """The same fit at one stress, such as the temperature in service.

        Parameters
        ----------
        stress : float or mapping, optional
            The stress (°C for a temperature), or several stresses by name.
        **stresses : float
            The stresses as keywords: ``at(temperature=40, humidity=60)``.

        Returns
        -------
        Fit
            It answers for that stress. Its bounds allow for the acceleration model's uncertainty.

        Raises
        ------
        InputError
            If the fit has no acceleration model, or the stresses are not those of its model.

        Examples
        --------
        >>> import pinlife
        >>> hours, celsius = [900, 1400, 2100, 210, 330, 480], [85, 85, 85, 125, 125, 125]
        >>> fit = pinlife.fit(hours, "weibull", acceleration="arrhenius", stress=celsius)
        >>> round(fit.at(40).quantile(0.1))
        6937
        """
        design = self._solution.design
        if design.acceleration is None:
            raise InputError("This fit has no acceleration model, so it holds at one stress only.")
        if stress is not None and stresses:
            raise InputError("Give the stress either by position or by name, not both.")
        try:
            columns = read_stress(design.acceleration, stresses or stress, 1)
        except RowError as error:
            raise InputError(f"The stress asked for cannot be used: {error.reason}") from None
        return Fit(self._solution, design.at(columns))

    def _in_service(self, profile: Iterable[tuple[Any, float]]) -> "Fit":
        """The same fit under a service profile, as `at` gives it at one stress.

        `profile` has pairs of a stress (as for `at`) and its share of the time, which add up to 1:
        ``[(65, 0.8), (105, 0.2)]``. Ageing adds up by cumulative exposure. Under Larson-Miller the
        order matters: each stress takes its share of the whole life in turn.
        """
        design, coefficients = self._solution.design, self._solution.coefficients
        steps = StressSteps.of_service(design, profile)
        return Fit(self._solution, steps.location(design, coefficients))

    @quietly
    def parameter_bounds(
        self, name: str, confidence: float = 0.95, **keywords: Unpack[Keywords]
    ) -> Bounds:
        """Confidence bounds on one parameter.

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
            The estimate and its bounds.

        Raises
        ------
        InputError
            If there is no such parameter, and as for `quantile_bounds`.
        FitError
            If the search for a bound does not converge.

        Examples
        --------
        >>> import pinlife
        >>> beta = pinlife.fit([410, 620, 790, 930, 1200], "weibull").parameter_bounds("beta")
        >>> round(beta.lower, 2), round(beta.upper, 2)
        (0.96, 5.26)
        """
        return self._parameter_bounds(name, make_request(confidence, **keywords))

    @property
    def _acceleration(self) -> Acceleration | None:
        """The model of how life depends on stress, if the data have a stress."""
        return self._solution.design.acceleration

    @property
    def _family(self) -> Distribution:
        """The distribution as it was asked for, with its shapes still free."""
        return self._solution.family

    @property
    def _fits_shapes(self) -> bool:
        return bool(self._solution.shapes)

    @property
    def _has_steps(self) -> bool:
        return bool(self._solution.design.steps)

    @property
    def _beyond_plain(self) -> str | None:
        """In words, the delayed entry, steps or weak share that the fit allows for, if any."""
        return self._solution.beyond_plain

    @property
    def _weak_share(self) -> float:
        return self._solution.weak_share

    @property
    def _needs_stress(self) -> bool:
        """Whether `at` has to choose a stress before the fit can answer."""
        return self._point is None

    @property
    def _used(self) -> Sample:
        """The rows of `sample` that enter the likelihood."""
        return self._solution.used

    @property
    def _levels(self) -> Levels:
        """The stress levels of the test, with their rows in `_used`."""
        return self._solution.levels

    @property
    def _warnings(self) -> tuple[str, ...]:
        """What a user has to know about a likelihood without one clear maximum."""
        return self._solution.warnings

    def _params_with(self, coefficients: Floats, scale: float) -> dict[str, float]:
        """What `params` would be under other estimates, such as another library's."""
        location = self._point and self._point.x @ coefficients + self._point.known
        return usual_parameters(self._distribution, location, scale) | self._constants(coefficients)

    def _constants(self, coefficients: Floats) -> dict[str, float]:
        terms = {name: self._constant(name) for name in self._solution.design.named_terms()}
        return {name: float(term.x @ coefficients + term.known) for name, term in terms.items()}

    @property
    def _source(self) -> object:
        return self._solution

    def _given_age(self, age: float) -> LifeModel:
        from pinlife.inference.fits.remaining_life import remaining_life

        return remaining_life(self, age)

    def _expect(self, p: Floats, values: Floats, request: Request) -> None:
        point = self._here()
        if self._method_name(request.method) != "calibrated":
            return
        method = self._method(point, request, of_all=True)[1]
        if isinstance(
            inner := method.inner if isinstance(method, WithShapes) else method, Calibrated
        ):
            near = np.array([1.0, 1.2]) * request.scores()[-1]  # as the critical value will be
            rough = replace(request, method="likelihood")
            z = self._z_limits(values, near, rough)[1] if values.size else values
            z = np.r_[self._distribution._at("ppf", p), z[np.isfinite(z)]]
            inner.expect(point.x, z if inner is method else score_of(self._distribution, z))

    def _method_name(self, asked: str) -> str:
        return method_name(self._solution, asked, self._subject(self._point, of_all=True))

    def _quick_method_name(self, asked: str) -> str:
        return quick_method_name(self._solution, asked, self._subject(self._point, of_all=True))

    @property
    def _fitted_parameters(self) -> int:
        """How many parameters were estimated, and not given."""
        design, shapes = self._solution.design, self._solution.family.shapes
        linear = design.terms - len(design.given) + (design.scale is None) + design.weak_share
        return linear + sum(shape.name not in design.shapes for shape in shapes)

    def _parameter_bounds(self, name: str, request: Request) -> Bounds:
        constants, names = self._solution.design.named_terms(), spellings(self._distribution)
        if name in constants:
            return self._combination_bounds(self._constant(name), np.zeros(()), request)
        shapes = self._distribution._shape_values
        if name in shapes:
            return self._shape_bounds(name, request)
        share = ["weak_share"] * self._solution.design.weak_share
        if name in share:
            return self._share_bounds(request)
        if name not in names:
            known = ", ".join([*names, *shapes, *constants, *share])
            raise InputError(f"There is no parameter {name!r}. There are: {known}.")
        role, parameter = names[name]
        side, falls = request.side, parameter.transform == "inverse"
        if falls:
            request = replace(request, side=_OPPOSITE[side])
        if role == "location":
            found = self._combination_bounds(self._here(), np.zeros(()), request)
        else:
            nothing = Combination(np.zeros(len(self._solution.coefficients)), 0.0)
            found = self._combination_bounds(nothing, np.ones(()), request, least=0.0)
        ends = (found.upper, found.lower) if falls else (found.lower, found.upper)
        estimate, lower, upper = parameter._from_engine(np.array([found.estimate, *ends])).tolist()
        return replace(found, estimate=estimate, lower=lower, upper=upper, side=side)

    def _share_bounds(self, request: Request) -> Bounds:
        name, limits = self._share_limits(request.scores(), request)
        return request.answer(np.array(self._weak_share), limits[:, None], (0.0, 1.0), name)

    def _share_limits(self, scores: Floats, request: Request) -> tuple[str, Floats]:
        name, method = choose(self._solution, request)
        x = np.append(np.zeros(len(self._solution.coefficients)), 1.0)
        return name, np.exp(np.minimum(method.y_limit(x, 0 * scores, scores, request.runner), 0))

    def _shape_bounds(self, name: str, request: Request) -> Bounds:
        solution, scores = self._solution, request.scores()
        method_name, method = choose(solution, request)
        estimate = np.array(self._distribution._shape_values[name])
        shape = next(shape for shape in solution.family.shapes if shape.name == name)
        limits = np.full(len(scores), estimate)
        if solution.shapes and name not in solution.design.shapes:
            free = solution.shapes.fitted.free
            place = [one.name for one in free].index(name)
            x = np.eye(len(solution.coefficients) + solution.design.weak_share + place + 1)[-1]
            line = method.y_limit(x, 0 * scores, scores, request.runner)
            limits = np.where(np.isinf(line), shape._from_line(line), free[place]._from_line(line))
        return request.answer(estimate, limits[:, None], (shape.low, shape.high), method_name)

    def _quantile_bounds(self, p: Floats, request: Request) -> Bounds:
        law = self._distribution
        z, least = law._at("ppf", p), 0.0 if law.log_scale else -np.inf
        rising = partial(from_y, law)
        return self._combination_bounds(self._here(), z, request, rising, least, of_all=True)

    def _combination_bounds(
        self,
        combination: Combination,
        z: Floats,
        request: Request,
        rising: Callable[[Floats], Floats] = np.asarray,
        least: float = -np.inf,
        *,
        of_all: bool = False,
    ) -> Bounds:
        """Bounds on `rising(combination + scale * z)`, a rising function that starts at `least`.

        With `of_all`, z names a quantile of all units, and not of the weak ones alone.
        """
        name, method = self._method(combination, request, of_all=of_all)
        scores = request.scores()
        at = z.ravel() if len(scores) == 1 else np.concatenate([z.ravel()] * len(scores))
        if self._solution.design.scale and not combination.x.any():
            y = self._scale * at
        else:
            y = method.y_limit(combination.x, at, scores.repeat(z.size), request.runner)
        if of_all and self._weak_share < 1:
            z = rescaled(self._distribution, z, 1 / self._weak_share)
            y[np.isposinf(np.tile(z.ravel(), len(scores))) & (scores.repeat(z.size) >= 0)] = np.inf
        limits = rising(y + combination.known if combination.known else y).reshape(len(scores), -1)
        location = self._location if combination is self._point else self._value_of(combination)
        estimate = rising(location + self._scale * z[()])
        return request.answer(estimate, limits, (least, np.inf), name)

    def _z_limits(self, values: Floats, scores: Floats, request: Request) -> tuple[str, Floats]:
        point = self._here()
        name, method = self._method(point, request, of_all=True)
        z = np.tile(to_y(self._distribution, values) - point.known, len(scores))
        finite, in_the_end = np.isfinite(z), np.isposinf(z)
        if self._solution.design.weak_share and in_the_end.any():
            turned = replace(request, lean=-request.lean)  # a larger share is a shorter life
            shares = self._share_limits(scores.repeat(len(values))[in_the_end], turned)[1]
            z[in_the_end] = self._distribution._at("ppf", shares)
        z[finite] = method.z_limit(
            point.x, z[finite], scores.repeat(len(values))[finite], request.runner
        )
        return name, z.reshape(len(scores), -1)

    def _score(self, p: float, value: float, request: Request) -> float:
        point = self._here()
        y = float(to_y(self._distribution, np.array(value, dtype=np.float64))) - point.known
        if not np.isfinite(y):
            return y
        z = float(self._distribution._at("ppf", p))
        return self._method(point, request, of_all=True)[1].score(point.x, y, z, request.runner)

    def _subject(self, combination: Combination | None, *, of_all: bool) -> Subject:
        level = AT_SCORE if of_all and self._solution.shapes else AT_Z
        of_all = of_all and self._solution.design.weak_share
        profile = combination.profile if combination else None
        return Subject(of_all, profile, level) if of_all or level or profile is not None else LINEAR

    def _method(
        self, combination: Combination, request: Request, *, of_all: bool = False
    ) -> tuple[str, Method]:
        if combination is _INTERCEPT or combination.x.any() or (of_all and self._solution.shapes):
            return choose(self._solution, request, self._subject(combination, of_all=of_all))
        name, method = choose(self._solution, replace(request, lean=0.0))  # its side goes by z
        return name, ScaleOnly(method)

    def _here(self) -> Combination:
        """The location at the chosen stress, in terms of the coefficients."""
        if self._point is None:
            raise InputError("This fit depends on stress. Say which first, such as fit.at(40).")
        return self._point

    def _constant(self, name: str) -> Combination:
        design = self._solution.design
        term, factor = design.named_terms()[name]
        return design.combination(np.eye(design.terms)[term] / factor)

    def _value_of(self, combination: Combination) -> float:
        return float(combination.x @ self._solution.coefficients + combination.known)

    def __reduce__(self) -> tuple[Any, ...]:
        return Fit, (self._solution, self._point)
