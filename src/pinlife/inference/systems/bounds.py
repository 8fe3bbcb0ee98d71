"""Confidence bounds on a system's failure probability, by Monte Carlo.

Each model's probability is drawn from its confidence distribution: its own bound, by its own
method, at a uniformly drawn confidence. A model is drawn once, however many units it stands for.

Where several models matter at once, the draws are biased: those of a series fail more often than
its estimate does. The percentile is then cautious on that side, and covers too rarely on the other.
There it is moved outwards, as in the bias-corrected percentile bootstrap.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Unpack

import numpy as np
from numpy.polynomial import chebyshev

from pinlife._errors import InputError
from pinlife._types import Codes, Floats
from pinlife.inference.bounds.base import Bounds, Request, normal_level, normal_score
from pinlife.inference.bounds.interface import Keywords, make_request
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.bounds.pivot import percentiles, share_at_most
from pinlife.inference.numerics.roots import solve_increasing
from pinlife.inference.numerics.runner import draws_for
from pinlife.inference.systems.structure import Part, Structure

_GRID_STEP = 0.125  # between the scores at which a model's bounds are computed, then interpolated
_NODES, _SMOOTH = 14, 1e-6
_FAR = 1e100  # stands for an unlimited z while interpolating


class Uncertainty:
    """The confidence distribution of the log odds that a structure fails.

    `limits` holds, for each of its models, the time or value at which that one is judged.
    """

    def __init__(self, structure: Structure, request: Request) -> None:
        self._structure, self._request = structure, request
        self._leaves = structure.leaves()
        uncertain = [model for model, _ in self._leaves if isinstance(model, LifeModel)]
        sources = dict.fromkeys(id(model._source) for model in uncertain)
        if not sources:
            raise InputError("Bounds need data. These models have known parameters; use fits.")
        names = {model._method_name(request.method) for model in uncertain}
        if len(sources) > 1 and "exact" in names:  # exact parts do not make an exact whole
            names = names - {"exact"} or {"approximate"}
        self.method = ", ".join(sorted(names))
        self._drawn: dict[int, Codes] = {}  # each source's order of the strata
        if len(sources) > 1:
            self._request = replace(request, lean=0.0)  # the draws serve both sides
            # A Latin hypercube: each source gets every level once, in an order of its own.
            draws = draws_for(request.level)
            strata = normal_score((np.arange(draws) + 0.5) / draws)
            rng = np.random.default_rng([request.runner.seed, len(sources)])
            order = {key: np.append(0, 1 + rng.permutation(draws)) for key in sources}
            self._drawn, self._strata = order, np.append(0.0, strata)
            steps = np.ceil(strata[-1] / _GRID_STEP)
            self._grid = np.arange(-steps, steps + 1) * _GRID_STEP

    def limits(self, limits: Sequence[float], scores: Floats) -> Floats:
        """The upper confidence limit on the log odds, for each score."""
        if self._drawn:
            draws, bias = self._draws(limits)
            return percentiles(draws, np.where(scores * bias > 0, scores + bias, scores))
        return self._structure.chance(iter(self._z(limits, scores))).log_odds

    def score(self, limits: Sequence[float], log_odds: float) -> float:
        """The normal score of the confidence that the log odds are at most these."""
        if self._drawn:
            draws, bias = self._draws(limits)
            plain = float(normal_score(share_at_most(draws, log_odds)))
            return float(np.clip(plain - bias, min(plain, 0.0), max(plain, 0.0)))

        def excess(scores: Floats) -> Floats:
            inside = np.clip(scores, -6, 6)
            return self.limits(limits, inside) - log_odds

        return float(np.clip(solve_increasing(excess, np.zeros(1), 1.0, 1e-7), -6, 6)[0])

    def _z(self, limits: Sequence[float], scores: Floats) -> list[Floats]:
        """Each model's z at its limit. A higher score makes failure likelier."""
        found = []
        for (model, fails), limit in zip(self._leaves, limits, strict=True):
            if isinstance(model, LifeModel):
                at = partial(self._z_limits, model, limit, 1.0 if fails == "below" else -1.0)
                exact = model._method_name(self._request.method) == "exact"
                found.append(_interpolated(at, scores) if exact and self._drawn else at(scores))
            else:
                found.append(model._standardise([limit]))
        return found

    def _z_limits(self, model: LifeModel, limit: float, sign: float, scores: Floats) -> Floats:
        return model._z_limits(np.array([limit], float), sign * scores, self._request)[1][:, 0]

    def _draws(self, limits: Sequence[float]) -> tuple[Floats, float]:
        """Draws of the log odds, and their bias correction as a score."""
        drawn = [
            np.interp(self._strata, self._grid, z.clip(-_FAR, _FAR))[self._drawn[id(model._source)]]
            if isinstance(model, LifeModel)
            else z
            for (model, _), z in zip(self._leaves, self._z(limits, self._grid), strict=True)
        ]
        found = self._structure.chance(iter(drawn)).log_odds
        middle, draws = found[0], found[1:]  # the first has every model at its median
        below = (np.mean(draws < middle) + np.mean(draws <= middle)) / 2
        return draws, 2 * float(np.clip(normal_score(below), -4, 4))


def _interpolated(f: Callable[[Floats], Floats], grid: Floats) -> Floats:
    """f on a grid that is even about zero, from a few values if they prove it to be smooth."""
    nodes = chebyshev.chebpts1(_NODES)
    values = f(grid[-1] * nodes)
    if np.isfinite(values).all():
        series = chebyshev.chebfit(nodes, values, _NODES - 1)
        if np.abs(series[-2:]).max() < _SMOOTH:
            return np.asarray(chebyshev.chebval(grid / grid[-1], series))
    return f(grid)


def probability(log_odds: Floats) -> Floats:
    with np.errstate(under="ignore"):
        return np.asarray(np.exp(-np.logaddexp(0, -log_odds)))


def failure_bounds(
    parts: Sequence[Part],
    limits: Sequence[float],
    confidence: float = 0.95,
    **keywords: Unpack[Keywords],
) -> Bounds:
    """Bounds on the failure probability of parts in series, each with its own limit."""
    request, structure = make_request(confidence, **keywords), Structure(tuple(parts))
    uncertainty = Uncertainty(structure, request)
    z = (m._standardise(limit) for (m, _), limit in zip(structure.leaves(), limits, strict=True))
    found = probability(uncertainty.limits(limits, request.scores()))
    return request.answer(
        probability(structure.chance(z).log_odds), found, (0.0, 1.0), uncertainty.method
    )


def failure_confidence(
    parts: Sequence[Part],
    limits: Sequence[float],
    allowed: float,
    confidence: float = 0.95,
    **keywords: Unpack[Keywords],
) -> float:
    """The confidence that this failure probability is at most `allowed`."""
    keywords["side"] = "upper"
    uncertainty = Uncertainty(Structure(tuple(parts)), make_request(confidence, **keywords))
    return float(normal_level(uncertainty.score(limits, np.log(allowed) - np.log1p(-allowed))))
