"""What is drawn, against published figures and closed forms."""

import math

import numpy as np
import pytest
from plot_helpers import axes, drawn, example, lines, plots, texts, value_at
from pytest import approx
from scipy import stats

import pinlife

ANNEX_B = [2.802, 3.209, 4.043, 4.736, 5.752, 6.917, 7.002, 7.097, 9.639, 10.319]


def gumbel(p):
    return -np.log(-np.log(p))


def contacts(connectors, positions):
    return {
        "connector": np.repeat(np.arange(connectors), positions),
        "position": np.tile(np.arange(positions), connectors),
        "value": np.random.default_rng(1).normal(10, 1, connectors * positions).round(3),
    }


def test_annex_b_has_the_published_quantile_and_its_exact_bound():
    ax, z = axes(pinlife.assess(ANNEX_B, limit=20), "probability"), gumbel(0.999)
    assert value_at(ax, "fit", z) == approx(19.080, abs=1e-3)
    assert value_at(ax, "upper", z) == approx(30.818, abs=1e-3)
    assert lines(ax, "bound")[0][0] == approx([30.818, z], abs=1e-3)
    assert (lines(ax, "limit")[0][0, 0], lines(ax, "required")[0][0, 1]) == approx((20, z))
    benard = (np.arange(1, 11) - 0.3) / 10.4
    assert lines(ax, "points")[0] == approx(np.c_[ANNEX_B, gumbel(benard)], abs=1e-5)
    shares = np.array([float(label.get_text()) / 100 for label in ax.get_yticklabels()])
    assert ax.get_yticks() == approx(gumbel(shares), abs=1e-5)
    assert "95 % bounds, exact" in texts(ax.figure)


@pytest.mark.parametrize(("fails", "edge", "sign"), [("above", "upper", 1), ("below", "lower", -1)])
def test_pooled_contacts_meet_the_normal_tolerance_limit(fails, edge, sign):
    data = contacts(6, 5)
    result = pinlife.assess(
        data, limit=10 + sign * 8, fails=fails, aggregation="independent", contacts=40
    )
    ax, z = axes(result, "probability"), stats.norm.ppf(0.999 ** (1 / 40))
    factor = stats.nct.ppf(0.95, 29, z * math.sqrt(30)) / math.sqrt(30)
    expected = data["value"].mean() + sign * factor * data["value"].std(ddof=1)
    assert lines(ax, "required")[0][0, 1] == approx(sign * z, abs=1e-4)
    assert value_at(ax, edge, sign * z) == approx(expected, abs=1e-3)
    assert lines(ax, "bound")[0][0, 0] == approx(expected, abs=1e-3)


def test_a_larger_connector_asks_more_of_the_tested_one():
    ax = axes(pinlife.assess(contacts(6, 5), limit=20, contacts=50), "probability")
    assert lines(ax, "required")[0][0, 1] == approx(gumbel(0.999**0.1), abs=1e-4)


def test_censored_values_are_shown_and_take_their_ranks():
    ax = axes(pinlife.assess({"value": ["<3", "<3", "4", "5", "6", ">7"]}), "probability")
    expected = np.c_[[4, 5, 6], gumbel((np.array([3, 4, 5]) - 0.3) / 6.4)]
    assert lines(ax, "points")[0] == approx(expected, abs=1e-5)
    assert [np.nanmax(lines(ax, kind)[0][:, 0]) for kind in ("below", "above")] == [3, 7]
    assert {"below this (2)", "open or above this (1)"} <= set(texts(ax.figure))


def test_the_heat_map_has_each_contact_in_its_place_and_marks_a_failure():
    data = contacts(4, 3)
    data["value"][7] = 25
    ax = axes(pinlife.assess(data, limit=20), "heat_map")
    assert np.asarray(ax.images[0].get_array()) == approx(data["value"].reshape(4, 3))
    assert lines(ax, "X")[0].tolist() == [[1, 2]]


def test_the_chart_of_alternatives_has_the_standards_wald_bound():
    ax = axes(pinlife.assess(ANNEX_B, limit=20), "alternatives")
    assert [bound[0, 0] for bound in lines(ax, "bound")[:2]] == approx([30.818, 25.348], abs=1e-3)


def test_a_pass_fail_test_shows_the_success_run_bound():
    ax, bound = axes(pinlife.assess(tested=30, failed=0), "alternatives"), 0.05 ** (1 / 30)
    assert lines(ax, "bound")[0][0, 0] == approx(math.log(bound / (1 - bound)))


def test_many_values_are_thinned_but_the_extremes_stay():
    values = np.random.default_rng(2).gumbel(5, 1, 20_000).round(4)
    paper = pinlife.assess(values, limit=20).to_dict()["data"][0]["paper"]
    shown = paper["series"][0]["points"]["value"]
    assert len(shown) <= 200
    assert [*shown[:5], *shown[-5:]] == np.sort(values)[np.r_[0:5, -5:0]].tolist()


def test_the_arrhenius_line_is_least_squares_for_complete_lognormal_lives():
    celsius = np.repeat([85.0, 105, 125], 6)
    x = 1 / (celsius + 273.15)
    y = -14 + 8000 * x + np.random.default_rng(3).normal(0, 0.3, 18)
    data = {"time (h)": np.exp(y), "temperature": celsius}
    result = pinlife.life(data, acceleration="arrhenius", use=40, distribution="lognormal")
    ax = axes(result, "arrhenius")
    at, median = lines(ax, "median")[0].T
    assert (at[0], at[-1]) == (40, 125)
    expected = np.exp(np.polyval(np.polyfit(x, y, 1), 1 / (at + 273.15)))
    assert median == approx(expected, rel=1e-4)
    on_paper = ax.xaxis.get_transform().transform(at)
    assert np.corrcoef(on_paper, np.log(median))[0, 1] == approx(-1, abs=1e-8)
    assert len(lines(axes(result, "probability"), "level")) == 3


def test_the_steps_are_those_of_lifelines():
    from lifelines import KaplanMeierFitter

    time, failed = [3, 5, 6, 8, 11, 12, 15], [1, 1, 0, 1, 0, 1, 0]
    result = pinlife.life({"time": time, "status": failed}, bounds="likelihood")
    starts = lines(axes(result, "nonparametric"), "observed")[0][2::2]
    survival = KaplanMeierFitter().fit(time, failed).predict([3, 5, 8, 12]).to_numpy()
    assert starts == approx(np.c_[[3, 5, 8, 12], 100 * (1 - survival)])


def test_a_band_by_a_quicker_method_says_so():
    data = {"time": [200, 640, 910, 1000], "status": [1, 1, 1, 0], "count": [1, 1, 1, 5000]}
    plot = plots(pinlife.life(data, distribution="weibull"))["probability"]
    assert "quicker likelihood method" in plot.caption
    shown = texts(drawn(plot))
    assert {"95 % bounds, likelihood", "not yet failed (5,000)"} <= set(shown)
    assert any(text.startswith("lower bound") and text.endswith("calibrated") for text in shown)


def test_paths_of_a_change_start_at_zero_and_end_at_the_limit():
    time, slopes = np.arange(5.0) * 100, np.array([0.010, 0.012, 0.015, 0.02])
    data = {"unit": np.repeat(list("abcd"), 5), "time": np.tile(time, 4)}
    data["value"] = (7 + np.outer(slopes, time)).ravel()
    ax = axes(pinlife.degradation(data, limit=10, measure="change", path="linear"), "paths")
    ends = np.array([path[[0, -1]].ravel() for path in lines(ax, "path")])
    assert ends == approx(np.array([[0, 0, 10 / slope, 10] for slope in slopes[::-1]]), rel=1e-4)


def test_degradation_has_the_exact_bound_of_the_relaxation_data(reference_data):
    file = reference_data / "connector_stress_relaxation.csv"
    result = pinlife.degradation(
        file, limit=30, use=40, distribution="lognormal", method="pseudo_life", path="power"
    )
    edge = value_at(axes(result, "probability"), "lower", stats.norm.ppf(0.1), log=True)
    assert edge == approx(64_561.7, rel=1e-4)
    for name in ("reliability", "arrhenius"):
        assert lines(axes(result, name), "bound")[0].max() == approx(64_561.7, rel=1e-5)


def test_the_bars_of_a_long_parts_list_add_up_to_its_total():
    parts = {"part": [f"J{i}" for i in range(20)], "kind": ["connector"] * 20}
    parts |= {"quantity": [2] * 20, "reference_rate": list(range(1, 21))}
    widths = [bar.get_width() for bar in axes(pinlife.rate(parts), "contributors").patches]
    assert (widths[:2], len(widths), sum(widths)) == ([40, 38], 12, 420)


def test_with_groups_the_connectors_bound_comes_first():
    result = pinlife.assess(example("simulated_groups.csv"), limit={"power": 2, "signal": 15})
    assert list(plots(result))[:3] == ["alternatives", "probability:power", "probability:signal"]
    assert lines(axes(result, "probability:power"), "limit")[0][0, 0] == 2
    assert not lines(axes(result, "probability:power"), "bound")
