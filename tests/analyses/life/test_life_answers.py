import csv
import json
import math

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import stats

import pinlife
from pinlife.cli import main

TIMES = [410.0, 620, 790, 950, 1180, 1420, 1900, 2600]
OVEN = {85: (2100, 3400, 4800), 105: (700, 1150, 1600), 125: (240, 390, 560)}
NO_FAILURE = {"time (h)": [1000], "status": ["running"], "count": [30]}


def run(path, line=""):
    return CliRunner().invoke(main, ["life", str(path), *line.split()], catch_exceptions=False)


def document(path, line=""):
    found = run(path, f"{line} --json")
    assert found.exit_code == 0, found.stderr
    return json.loads(found.stdout)


def codes(found):
    return {entry["code"] for entry in found["warnings"]}


@pytest.fixture
def file(tmp_path):
    def write(text):
        path = tmp_path / "lives.csv"
        path.write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return path

    return write


def oven(header="temperature", zero=0.0):
    rows = (f"{time},{level + zero}" for level, times in OVEN.items() for time in times)
    return f"time (h),{header}|" + "|".join(rows)


def test_lognormal_answers_follow_the_noncentral_t():
    found = pinlife.life(
        {"hours": TIMES}, distribution="lognormal", time="300h", reliability="90%"
    ).to_dict()
    y, n = np.log(TIMES), len(TIMES)
    shift, seen = stats.norm.ppf(0.9) * n**0.5, (y.mean() - math.log(300)) / y.std(ddof=1) * n**0.5
    factor = stats.nct.ppf(0.95, n - 1, shift) / n**0.5
    assert found["quantile"]["bound"] == pytest.approx(np.exp(y.mean() - factor * y.std(ddof=1)))
    assert found["confidence_reached"] == pytest.approx(stats.nct.cdf(seen, n - 1, shift))
    bound = found["reliability"]["bound"]
    assert stats.nct.cdf(seen, n - 1, stats.norm.ppf(bound) * n**0.5) == pytest.approx(0.95)
    assert found["failure_rate"]["bound"] == pytest.approx(-math.log(bound) / 300 * 1e9)
    assert found["mean_life"]["estimate"] == pytest.approx(np.exp(y.mean() + y.var() / 2))
    assert (found["verdict"], found["quantile"]["probability"]) == ("not_shown", 0.1)


@pytest.mark.parametrize(
    ("time", "verdict", "status"), [(50, "met", 0), (300, "not_shown", 1), (900, "not_met", 1)]
)
def test_verdict_and_gate(file, time, verdict, status):
    path = file("time|" + "|".join(map(str, TIMES)))
    line = f"--time {time} --reliability 0.9"
    assert document(path, line)["verdict"] == verdict
    assert run(path, f"{line} --gate").exit_code == status
    assert document(path, f"--time {time}")["verdict"] is None
    assert run(path, f"--time {time} --gate").exit_code == 2


def test_the_most_likely_law_is_taken_and_the_others_are_shown():
    result = pinlife.life({"time": TIMES}, time=150, reliability=0.9)
    found = result.to_dict()
    laws = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "loglogistic": stats.fisk}
    logliks = {k: law.logpdf(TIMES, *law.fit(TIMES, floc=0)).sum() for k, law in laws.items()}
    assert found["model"]["distribution"] == max(logliks, key=logliks.get)
    shown = {entry["distribution"]: entry["loglik"] for entry in found["alternatives"]}
    assert shown == pytest.approx(logliks, abs=1e-5)
    assert found["alternatives"][0]["method"] == "wald"
    assert "8 failures" in str(result)


def test_a_verdict_that_depends_on_the_law_gets_a_warning():
    low, high = sorted(
        pinlife.fit(TIMES, law).quantile_bounds(0.1, side="lower").lower
        for law in ("weibull", "lognormal")
    )
    for time, warned in (((low + high) / 2, True), (low / 2, False)):
        found = pinlife.life({"time": TIMES}, time=time, reliability=0.9).to_dict()
        assert ("model_sensitive" in codes(found)) == warned


@pytest.mark.parametrize(
    ("text", "eta", "beta"),
    [
        ("time|<1|3|5|8|12", 6.079563, 1.251960),
        ("time,censored,count|50,0,4|100,1,6", 140.445636, 1.732191),
        ("lower,upper,count|0,100,2|100,250,3|250,500,5|500,inf,10", 680.90800, 1.201465),
        ("lower,upper|2,20|20,200|200,2000|2000,20000", 678.66018, 0.453425),
    ],
)
def test_censored_files(file, text, eta, beta):
    found = document(file(text), "--distribution weibull")
    assert found["model"]["params"] == pytest.approx({"eta": eta, "beta": beta}, rel=1e-6)


@pytest.mark.parametrize("text", [oven(), oven("temperature (K)", 273.15)])
def test_arrhenius_from_celsius_or_kelvin(file, text):
    found = document(file(text), "--distribution weibull --acceleration arrhenius --use 40")
    params = [found["model"]["params"][name] for name in ("activation_energy", "beta", "eta")]
    assert params == pytest.approx([0.660936, 3.509372, 84069.85], rel=1e-6)


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("time|0|3|5|8|12", "", "row 2: a failure time must be above zero"),
        ("time|50|50|50", "", "all values are equal"),
        (oven(), "", "cannot be pooled"),
        (oven(), "--acceleration arrhenius", "--use"),
        (oven(), "--acceleration peck --use temperature=40 --use humidity=5", "no humidity column"),
        (oven(), "--acceleration arrhenius --use 40 --constant ea=1", "activation_energy"),
        ("time,temp|5,125|7,125|>9,85", "--acceleration arrhenius --use 40", "only one stress"),
        ("time,temp|>9,125|>9,85", "--acceleration arrhenius --use 40", "activation_energy=VALUE"),
        ("time|3|5|8", "--use 40", "needs an acceleration model"),
        ("cycles|3|5|8", "--time 10y", "times are in cycles"),
        ("time|3|5|>8", "--bounds exact", "Exact bounds need"),
        ("time|3|5|>8", "--stopped failure", "stopped at a failure"),
        ("time|3|5|8", "--fixed shape=2", "which distribution"),
    ],
)
def test_refusals(file, text, line, message):
    found = run(file(text), line)
    assert (found.exit_code, found.stdout) == (2, "")
    assert message in found.stderr


def test_fit_is_claimed_for_hours_only():
    def ask(header, time):
        return pinlife.life({header: TIMES}, time=time, distribution="weibull").to_dict()

    hours, days, bare = ask("hours", "240h"), ask("days", "240d"), ask("time", 240)
    assert days["failure_rate"]["bound"] == pytest.approx(hours["failure_rate"]["bound"] / 24)
    assert bare["failure_rate"]["bound"] == pytest.approx(hours["failure_rate"]["bound"] / 1e9)
    units = [found["failure_rate"]["unit"] for found in (hours, bare, ask("cycles", 240))]
    assert units == ["FIT", None, "1/cycles"]
    assert "time_unit" in codes(ask("time", "10d")) - codes(hours)
    assert ask("days", 240)["reliability"] == days["reliability"]


def test_without_failures_the_count_speaks_only_for_the_time_tested():
    result = pinlife.life(NO_FAILURE, time="1000h", reliability=0.9)
    found = result.to_dict()
    assert found["reliability"]["bound"] == pytest.approx(0.05 ** (1 / 30))
    assert found["confidence_reached"] == pytest.approx(1 - 0.9**30)
    assert (found["verdict"], found["model"], found["quantile"]["estimate"]) == ("met", None, None)
    assert "0 failures" in str(result)
    later = pinlife.life(NO_FAILURE, time="1001h", reliability=0.9)
    assert (later.to_dict()["verdict"], later.to_dict()["reliability"]["bound"]) == ("not_shown", 0)
    assert "no unit is known to have lasted" in str(later)


def test_one_failure_is_counted_and_not_fitted(file):
    path = file("time|>400|>650|>800|900")
    found = document(path, "--time 400")
    assert found["model"] is None
    assert found["reliability"]["bound"] == pytest.approx(0.05**0.25)
    assert document(path, "--time 900 --reliability 0.9")["verdict"] == "not_met"


def test_weibayes():
    result = pinlife.life(NO_FAILURE, time="1500h", reliability=0.9, fixed={"beta": 2})
    found, eta = result.to_dict(), 1000 * (30 / -math.log(0.05)) ** 0.5
    assert found["quantile"]["bound"] == pytest.approx(eta * (-math.log(0.9)) ** 0.5)
    assert found["mean_life"]["bound"] == pytest.approx(eta * math.gamma(1.5))
    assert found["confidence_reached"] == pytest.approx(1 - 0.9 ** (30 / 1.5**2))
    assert str(result).startswith("NOT SHOWN")


def test_a_given_activation_energy_carries_a_test_without_failures_to_service():
    keywords = {"acceleration": "arrhenius", "use": 40, "constants": {"activation_energy": "0.7eV"}}
    data = NO_FAILURE | {"temperature": [105]}
    factor = math.exp(0.7 / 8.617333262e-5 * (1 / 313.15 - 1 / 378.15))
    counted = pinlife.life(data, **keywords).to_dict()
    assert counted["quantile"]["bound"] == pytest.approx(1000 * factor)
    shaped = pinlife.life(data, distribution="exponential", **keywords).to_dict()
    assert shaped["mean_life"]["bound"] == pytest.approx(30_000 * factor / -math.log(0.05))


def test_a_constant_may_be_a_word(file):
    line = "--acceleration iec61709 --use 40 --constant kind=transistor --distribution lognormal"
    assert document(file(oven()), line)["provenance"]["settings"]["constants"] == {
        "kind": "transistor"
    }


def test_the_crosscheck_is_shown(file):
    pytest.importorskip("lifelines")
    path = file("time|" + "|".join(map(str, TIMES)))
    assert "lifelines" in run(path, "--distribution weibull --crosscheck").stdout


@pytest.mark.parametrize("law", ["weibull", "lognormal"])
@pytest.mark.parametrize(
    "name",
    [
        *("shock_absorber", "bearing_cage", "heat_exchanger", "connection_strength"),
        *("device_a", "ic_device"),
    ],
)
def test_public_data_match_survreg(reference_data, name, law):
    with (reference_data / "expected.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["dataset"] == name]
    expected = {r["quantity"]: float(r["value"]) for r in rows if r["model"].endswith(law)}
    line = f"--distribution {law} --bounds wald --confidence 0.975"
    if "use_C" in expected:
        line += f" --acceleration arrhenius --use {expected['use_C']}"
    found = document(reference_data / f"{name}.csv", line)
    model, life = found["model"], found["quantile"]
    got = {"sigma": model["scale"], "loglik": model["loglik"]}
    got |= {"B10": life["estimate"], "B10_lo95": life["bound"]}
    if "use_C" in expected:
        got["Ea_eV"] = model["params"]["activation_energy"]
        got["intercept"] = model["params"]["intercept"]
    else:
        got["mu"] = model["location"]
    assert got == pytest.approx({key: expected[key] for key in got}, rel=1e-6)


def test_a_first_failure_bounds_the_life_as_an_order_statistic():
    # All eight lie above the 0.4 quantile with a chance of 0.6^8 = 1.7 %, seven of them with 11 %.
    data = {"time": [120] + [1000] * 7, "status": ["F"] + ["S"] * 7}
    found = pinlife.life(data, reliability=0.6, time=100).to_dict()
    assert (found["quantile"]["bound"], found["verdict"]) == (120, "met")


def test_the_printed_parameters_name_the_stress_that_they_are_for():
    data = {"time (h)": [2100, 3400, 4800, 240, 390, 560], "temperature": [85] * 3 + [125] * 3}
    result = pinlife.life(data, distribution="lognormal", acceleration="arrhenius", use=40)
    assert "By maximum likelihood, at 40 °C: mu" in " ".join(str(result).split())
