"""Factors in headers."""

import pytest

from pinlife import InputError
from pinlife.tables.structure.headers import parse_heading
from pinlife.tables.structure.scales import header_scale

LIFE = ("time", "cycles", "length")


@pytest.mark.parametrize(
    ("header", "factor", "rest"),
    [
        ("Thousands of Hours", 1e3, "Hours"),
        ("Life (1000 h)", 1e3, "Life (h)"),
        ("Life [10^3 h]", 1e3, "Life [h]"),
        ("Life (×10³ h)", 1e3, "Life (h)"),
        ("Laufzeit in 1.000 Stunden", 1e3, "Laufzeit Stunden"),
        ("Zyklen (Tsd.)", 1e3, "Zyklen"),
        ("kcycles", 1e3, "cycles"),
        ("time (kh)", 1e3, "time (h)"),
        ("Cycles (k)", 1e3, "Cycles"),
        ("Cycles x 1,000", 1e3, "Cycles"),
        ("cycles (1000s)", 1e3, "cycles"),
        ("Mcycles", 1e6, "cycles"),
        ("Cycles (in millions)", 1e6, "Cycles"),
        ("time (h) x 0.1", 0.1, "time (h)"),
        ("寿命(万次)", 1e4, "寿命(次)"),
    ],
)
def test_a_factor_is_taken_out_of_the_header(header, factor, rest):
    found = header_scale("file", parse_heading(0, header), LIFE)
    assert (found.factor, found.heading.text) == (factor, rest)


@pytest.mark.parametrize(
    "header",
    ["km", "Miles", "Minutes", "Months", "max 1000", "Life at 100 °C", "time (1000 h test)"],
)
def test_other_headers_have_none(header):
    assert header_scale("file", parse_heading(0, header), LIFE) is None


def test_a_factor_counts_only_before_a_unit_of_the_quantity():
    assert header_scale("file", parse_heading(0, "R (1000 h)"), ["resistance"]) is None
    assert header_scale("file", parse_heading(0, "R (kOhm)"), ["resistance"]) is None
    assert header_scale("file", parse_heading(0, "R (x 0.1 mΩ)"), ["resistance"]).factor == 0.1


@pytest.mark.parametrize("header", ["time x 1000 (h)", "time x 10^-3"])
def test_a_factor_that_may_go_either_way_is_refused(header):
    with pytest.raises(InputError, match="were multiplied, or that they are to be"):
        header_scale("file", parse_heading(0, header), LIFE)
