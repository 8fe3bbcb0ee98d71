"""The data of a fitted life's plots: its paper, and life against stress out to service."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinlife._errors import InputError
from pinlife.analyses.sections.probability_plot import (
    coordinates,
    distinct_rows,
    evenly,
    paper_of,
    quick,
)
from pinlife.document.plot_data import LifePlots, ObservedLives, Relation
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.fits.linear_model import linear_model

_CURVE_POINTS, _MOST_LIVES = 15, 200


def life_plots(
    fit: Fit, use: Mapping[str, float] | None, required: float, keywords: Mapping[str, Any]
) -> LifePlots:
    """`fit` is plain or at `use`. `required` is the share of its units that may fail."""
    return {
        "paper": paper_of(fit, required, quick(fit, keywords)),
        "relations": _relations(fit, use, required) if use and fit._acceleration else [],
    }


def _relations(fit: Fit, use: Mapping[str, float], required: float) -> list[Relation]:
    """Life against each stress. The model converts the lives to the other stresses of `use`.

    `quantile` is the life by which the share `required` has failed.
    """
    regression = linear_model(fit)
    found: list[Relation] = []
    tested, used = regression.stress, regression.sample
    columns = (*tested.values(), used.lower, used.upper, regression.locations)
    rows = distinct_rows(*(column[used.counts > 0] for column in columns))
    kept = rows[evenly(len(rows), _MOST_LIVES)]
    lower, upper, location = kept[:, -3:].T
    for column, name in enumerate(tested):
        span = np.r_[rows[:, column], use[name]]
        if span.min() == span.max():
            continue
        grid = np.linspace(span.min(), span.max(), _CURVE_POINTS)
        levels, level = np.unique(kept[:, column], return_inverse=True)
        try:
            curve = np.array([fit.at({**use, name: x}).quantile([0.5, required]) for x in grid])
            there = np.array([fit.at({**use, name: x}).location for x in levels])
        except InputError:  # a model need not take the stresses between those that were given
            continue
        with np.errstate(over="ignore", invalid="ignore"):
            factor = np.exp(there[level] - location)
            lives = ObservedLives(
                at=coordinates(kept[:, column]),
                lower=coordinates(lower * factor),
                upper=coordinates(upper * factor),
            )
        found.append(
            {
                "stress": name,
                "at": coordinates(grid),
                "median": coordinates(curve[:, 0]),
                "quantile": coordinates(curve[:, 1]),
                "lives": lives,
                "thinned": len(kept) < len(rows),
            }
        )
    return found
