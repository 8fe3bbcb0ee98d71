"""Public measurements, against the fits of R's nlme. Each test says how the two models differ."""

import numpy as np
from pytest import approx
from scipy import stats

from joint_cases import ALL_PATHS, b10, best_fit, candidates, from_file


def test_device_b_gets_the_path_that_levels_off(reference_data):
    """nlme has a normal log rate and log asymptote, no start and independent errors. Here the log
    life and rate times life are normal, and the errors are found to wander.
    """
    readings = from_file(reference_data / "device_b.csv", -0.5, fails="below")
    found = candidates(readings, ALL_PATHS, model="arrhenius")
    (fit,) = found.allowed
    assert fit.path.name == "exponential"
    assert found.a_path_fits
    assert not len(found.paths.contacts.abrupt)
    assert fit.parameters["activation_energy"].value == approx(0.6669456, abs=0.01)
    residual = fit.contact_paths.residual
    sigma = np.sqrt(residual @ residual / (len(residual) - 3 * 34))  # three parameters a unit
    assert sigma == approx(0.023282, rel=0.05)
    life = fit.life({"temperature": 80}, 1)
    assert life.cdf(130_000) == approx(0.141955, abs=0.02)
    assert life.quantile(0.1) == approx(121482.6, rel=0.05)
    assert not candidates(readings, ["power"], model="arrhenius").a_path_fits


def test_gaas_laser(reference_data):
    """lme has a normal slope, where here the life and so the slope is lognormal. And it has
    independent errors. These wander, so part of lme's scatter of slopes is noise here.
    """
    fit = best_fit(from_file(reference_data / "gaas_laser.csv", 10.0), ["linear"])
    assert b10(fit).estimate == approx(3810.295, rel=0.02)
    assert 1000 * np.mean(fit.contact_paths.alpha) == approx(2.0432, rel=0.01)
    assert fit.parameters["wander"].value > fit.parameters["noise"].value


def test_stress_relaxation_does_not_follow_a_power_path(reference_data):
    """lme fits straight lines to the logarithms. Each connector's own parabola shows the bend."""
    file = reference_data / "connector_stress_relaxation.csv"
    unit, _, time, value = np.loadtxt(file, delimiter=",", skiprows=1).T
    bends = [np.polyfit(np.log(time[unit == u]), np.log(value[unit == u]), 2)[0] for u in set(unit)]
    assert stats.ttest_1samp(bends, 0, alternative="greater").pvalue < 1e-3
    assert not candidates(from_file(file, 30.0), ALL_PATHS, model="arrhenius").a_path_fits
