"""With delayed entry, the points and the curve that stand beside a fit follow the truth."""

import numpy as np
import pytest

import pinlife
from pinlife.analyses.sections.nonparametric import compared_curve
from pinlife.inference.nonparametric.plotting_positions import observed_shares

TRUTH = pinlife.model("weibull", eta=1, beta=2)


@pytest.fixture(params=["exact", "inspected"])
def sample(request):
    random = np.random.default_rng(0)
    entry = random.choice([0.6, 0.8, 1.0], 3000)
    life = np.sqrt(entry**2 + random.exponential(size=3000))
    if request.param == "exact":
        return pinlife.Sample(life, entry=entry)
    last = np.maximum(np.floor(life * 5) / 5, entry)
    return pinlife.Sample.intervals(last, (np.floor(life * 5) + 1) / 5, entry=entry)


def test_the_plotted_points_lie_on_the_true_line(sample):
    values, shares, _ = observed_shares(sample, TRUTH)
    assert shares == pytest.approx(TRUTH.cdf(values), abs=0.04)


def test_the_band_keeps_the_truth_and_not_the_fit_that_ignores_the_entry(sample):
    curve = compared_curve(None, sample, TRUTH, 0.95)
    assert (curve["given_age"], curve["leaves_band"]) == (0.6, False)
    naive = pinlife.fit(pinlife.Sample.intervals(sample.lower, sample.upper), "weibull")
    assert compared_curve(None, sample, naive, 0.95)["leaves_band"]
