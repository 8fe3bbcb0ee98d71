"""Simulated tests for a plan whose distribution has shapes, which each test will have to fit.

A bound is within the limit exactly if the likelihood root at the limit passes its critical value.
So a simulated test needs two fits and no search. The critical value is that of the assumed shapes.
"""

import math
from functools import lru_cache

import numpy as np

from pinlife import _core
from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.bounds.base import normal_score
from pinlife.inference.bounds.choice import CALIBRATED_UP_TO
from pinlife.inference.estimation.shape_estimate import ShapeEstimate
from pinlife.plugin._distribution import Frozen

_DRAWS = 1500
_SIZES = (12, 40)  # at which critical values are simulated
_CALIBRATION = 2**31  # a stream of random numbers that no chunk has


@lru_cache(maxsize=16)
def _assumed(law: Frozen) -> ShapeEstimate:
    found = ShapeEstimate.assumed(law.family, law.values)
    if found is None:
        raise InputError(
            f"At these shapes the likelihood of {law.name} has no inner maximum, so a test could "
            "not fit them. Plan with another `--distribution`."
        )
    return found


def likelihood_roots(law: Frozen, samples: Floats, z: float, probability: float) -> Floats:
    """For each row, the signed root of "the quantile is z"; NaN without an estimate."""
    statement, scale = (z, float(normal_score(probability))), 1.0 if law.fixed_scale else 0.0
    found = _core.fit_rows(_assumed(law).law, samples, None, False, True, scale, None, statement)
    return np.asarray(found[-1])


def critical_value(
    law: Frozen, probability: float, sign: float, confidence: float, size: int, seed: int
) -> float:
    """For `sign` times the root. Its excess over the normal value falls with the root of `size`."""
    normal, simulated = float(normal_score(confidence)), _SIZES[size >= 20]
    if size > CALIBRATED_UP_TO:
        return normal
    roots = sign * _roots_at_truth(law, probability, simulated, seed)
    excess = max(float(np.quantile(roots, confidence)) - normal, 0.0) if roots.size else math.inf
    return normal + excess * math.sqrt(simulated / size)


@lru_cache(maxsize=16)
def _roots_at_truth(law: Frozen, probability: float, size: int, seed: int) -> Floats:
    shares = np.random.default_rng([seed, _CALIBRATION]).uniform(1e-16, 1, (_DRAWS, size))
    true = float(law._at("ppf", probability))
    roots = likelihood_roots(law, law._at("ppf", shares), true, probability)
    return roots[~np.isnan(roots)]
