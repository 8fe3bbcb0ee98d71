"""Every form of every analysis, on the project's own examples."""

import json
from pathlib import Path

from click.testing import CliRunner

import pinlife
from pinlife import examples
from pinlife.cli import main

SAVED = Path(__file__).parent / "data" / "results"

GROUP_LIMITS = {"power": "2mOhm", "signal": "15mOhm"}
DRIFT_LIMITS = {"slotted": "4.5mOhm", "spring": "15mOhm"}
NO_FAILURES = {"time (h)": [1000] * 12, "status": ["running"] * 12}
HEAT = {"use": 65, "life": "10y", "test": 105}
OVEN = {"use": 65, "highest": 150, "duration": "2000h", "parameters": {"beta": 2, "eta": "7y"}}
OVEN |= {"constants": {"activation_energy": 0.7}}

# name: (analysis, data, keywords)
CASES = {
    "assess": ("assess", "annex_b.csv", {"limit": "20mOhm"}),
    "assess_no_limit": ("assess", "annex_b.csv", {}),
    "assess_other_unit": ("assess", "annex_b.csv", {"limit": "0.0212345678901234Ohm"}),
    "assess_simulated": ("assess", "annex_b.csv", {"limit": 20, "estimator": "rank", "seed": 7}),
    "assess_below": ("assess", [9.1, 9.7, 10.2, 10.4, 11], {"limit": 1 / 3, "fails": "below"}),
    "assess_counts": ("assess", None, {"tested": 30, "failed": 1, "reliability": "90%"}),
    "assess_groups": ("assess", "simulated_groups.csv", {"limit": GROUP_LIMITS}),
    "assess_two_laws": (
        "assess",
        "simulated_groups.csv",
        {"limit": GROUP_LIMITS, "distribution": {"power": "normal"}, "bounds": "wald"},
    ),
    "assess_pooled": (
        "assess",
        "simulated_groups.csv",
        {"limit": "15mOhm", "aggregation": "independent", "contacts": {"signal": 12}},
    ),
    "life": ("life", "simulated_lives.csv", {"time": "1000h", "reliability": "90%"}),
    "life_plain": ("life", "simulated_lives.csv", {"distribution": "lognormal", "seed": 3}),
    "life_accelerated": (
        "life",
        "simulated_accelerated.csv",
        {"acceleration": "arrhenius", "use": "313K", "time": "5y", "bounds": "likelihood"},
    ),
    "life_no_failures": ("life", NO_FAILURES, {"time": "500h", "reliability": 0.8}),
    "life_known_shape": ("life", NO_FAILURES, {"fixed": {"beta": 2}}),
    "degradation": (
        "degradation",
        "simulated_drift.csv",
        {"limit": DRIFT_LIMITS, "use": 25, "reliability": "99%", "time": "10y", "bounds": "wald"},
    ),
    "rate": ("rate", "made_up_parts.csv", {"ambient": 70}),
    "rate_no_ambient": ("rate", "made_up_parts.csv", {}),
    "rate_profile": (
        "rate",
        "made_up_parts.csv",
        {"profile": {25: "33.3%", 40: "33.3%", "343K": "33.3%"}},
    ),
    "plan_demonstration": ("plan.demonstration", None, {"reliability": "95%", "failures": 1}),
    "plan_demonstration_life": (
        "plan.demonstration",
        None,
        HEAT
        | {"reliability": 0.9, "units": 8, "fixed": {"beta": 2}, "acceleration": "larson_miller"},
    ),
    "plan_accelerated": ("plan.accelerated", None, OVEN | {"units": 60}),
    "plan_accelerated_too_small": ("plan.accelerated", None, OVEN | {"units": 9}),
    "plan_dry_heat": ("plan.dry_heat", None, HEAT),
    "plan_dry_heat_given": ("plan.dry_heat", None, HEAT | {"constant": 18, "test": [105, 125]}),
    "plan_dry_heat_done": ("plan.dry_heat", None, {"use": 65, "duration": "500h", "test": 105}),
    "plan_dry_heat_profile": (
        "plan.dry_heat",
        None,
        {"profile": ["45=7y", "65=100d", "85=1y", "25=3y"], "test": 125},
    ),
    "plan_levels": ("plan.levels", None, {"low": 120, "high": "431K"}),
    "plan_connectors": (
        "plan.connectors",
        None,
        {"parameters": {"location": 5, "scale": 1}, "limit": "20mOhm"},
    ),
    "plan_connectors_log": (
        "plan.connectors",
        None,
        {"parameters": {"location": 0.1, "scale": 0.41}, "limit": 9, "distribution": "weibull"},
    ),
    "plan_connectors_hopeless": ("plan.connectors", "annex_b.csv", {"limit": "12mOhm"}),
    "plan_connectors_pilot": ("plan.connectors", "annex_b.csv", {"limit": "40mOhm"}),
    "plan_protocol": (
        "plan.protocol",
        None,
        HEAT | {"plating": "gold", "environment": "dust,vibration", "gas_factor": 300},
    ),
    "plan_protocol_bare": ("plan.protocol", None, {"plating": "tin", "use": 65, "life": "10y"}),
    "study": ("run", "study.toml", {}),
}


def copy_examples(folder):
    for name in examples.EXAMPLES:
        examples.copy(name, folder)


def saved(name):
    return json.loads((SAVED / f"{name}.json").read_bytes())


def command(*words, **keywords):
    return CliRunner().invoke(main, words, catch_exceptions=False, **keywords)


def call(analysis, data, keywords):
    home, _, name = analysis.rpartition(".")
    function = getattr(pinlife.plan if home else pinlife, name)
    return function(**keywords) if data is None else function(data, **keywords)
