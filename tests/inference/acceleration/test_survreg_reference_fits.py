"""Public measurements, against their fits by R's survreg."""

import csv

import numpy as np
import pytest
from pytest import approx

import pinlife

LAWS = ("weibull", "lognormal")
PLAIN = ("shock_absorber", "bearing_cage", "heat_exchanger", "connection_strength")
CASES = [
    *((name, law) for name in PLAIN for law in LAWS),
    *((name, f"arrhenius_{law}") for name in ("device_a", "ic_device") for law in LAWS),
    ("connection_strength", "normal"),
    ("port_pirie_maxima", "gumbel_max"),
]


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(rows, name, default="nan"):
    return np.array([float(row.get(name) or default) for row in rows])


def sample_of(rows):
    counts = column(rows, "count", 1)
    if "lower" in rows[0]:
        return pinlife.Sample.intervals(column(rows, "lower"), column(rows, "upper"), counts)
    running = [row.get("status") == "censored" for row in rows]
    return pinlife.Sample(column(rows, "time" if "time" in rows[0] else "value"), running, counts)


@pytest.mark.parametrize(("dataset", "model"), CASES)
def test_matches_survreg(reference_data, dataset, model):
    expected = {
        row["quantity"]: float(row["value"])
        for row in rows_of(reference_data / "expected.csv")
        if (row["dataset"], row["model"]) == (dataset, model)
    }
    rows, law = rows_of(reference_data / f"{dataset}.csv"), model.removeprefix("arrhenius_")
    if law == model:
        fit = at_use = pinlife.fit(sample_of(rows), law)
        found, errors = {"mu": fit.location}, ["se_mu", "se_sigma"]
    else:
        stress = column(rows, "temperature")
        fit = pinlife.fit(sample_of(rows), law, acceleration="arrhenius", stress=stress)
        at_use = fit.at(expected.pop("use_C"))
        found = {"intercept": fit.params["intercept"], "Ea_eV": fit.params["activation_energy"]}
        errors = ["se_intercept", "se_Ea", "se_sigma"]
    b10 = at_use.quantile_bounds(0.1, method="wald")
    found |= dict(zip(errors, np.sqrt(np.diag(fit.covariance)), strict=True))
    found |= {"sigma": fit.scale, "loglik": fit.loglik}
    found |= {"B10": b10.estimate, "B10_lo95": b10.lower, "B10_hi95": b10.upper}
    assert len(expected) >= 5
    assert {name: found[name] for name in expected} == approx(expected, rel=1e-6)
