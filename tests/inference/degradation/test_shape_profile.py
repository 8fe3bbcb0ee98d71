"""The plausible shapes, on a likelihood whose intervals have a closed form."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pinlife._errors import FitError
from pinlife.inference.degradation.shape_profile import plausible_shapes
from pinlife.plugin import Distribution

BURR = Distribution.from_scipy(stats.burr12)
CENTRE, COVARIANCE = np.array([1.0, 0.5]), np.array([[0.09, -0.12], [-0.12, 0.25]])


def loglik(shapes):
    apart = np.log([shapes["c"], shapes["d"]]) - CENTRE
    return -apart @ np.linalg.solve(COVARIANCE, apart) / 2


def logs(given):
    return np.log([[one["c"], one["d"]] for one in plausible_shapes(BURR, given, loglik)])


def test_two_shapes_reach_the_ends_of_their_profile_intervals():
    found, reach = logs({}), stats.norm.ppf(0.95) * np.sqrt(np.diag(COVARIANCE))
    assert found[0] == approx(CENTRE, abs=0.05)
    assert found.max(axis=0) - CENTRE == approx(reach, rel=0.05)
    assert CENTRE - found.min(axis=0) == approx(reach, rel=0.05)


def test_a_given_shape_is_held():
    c, d = logs({"d": np.exp(0.5)}).T
    reach = stats.norm.ppf(0.95) / np.sqrt(np.linalg.inv(COVARIANCE)[0, 0])
    assert d == approx(0.5)
    assert np.ptp(c) == approx(2 * reach, rel=0.05)


def test_a_law_that_fits_nowhere_is_refused():
    def no_fit(shapes):
        raise FitError("none")

    with pytest.raises(FitError, match="burr12 fits at no value of c and d"):
        plausible_shapes(BURR, {}, no_fit)
