import pytest

from pinlife import _wording
from pinlife.report.outline import Items, Outline, Section, Table
from pinlife.report.render import text


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (_wording.percent(0.998996, against=0.999), "99.8996 %"),
        (_wording.percent(0.999996), "99.9996 %"),
        (_wording.modelled_percent(1.0), ">99.99 %"),
        (_wording.modelled_percent(1.0, against=0.9999), ">99.999 %"),
        (_wording.modelled_percent(0.99999, against=0.95, decimals=0), ">99.9 %"),
        (_wording.modelled_percent(0.99994, against=0.99995), "99.99 %"),
        (_wording.modelled_percent(0.9496, against=0.95, decimals=0), "94.96 %"),
        (_wording.amount(20.0004, "mΩ", against=20), "20.0004 mΩ"),
        (_wording.amount(1000.00794, scale=0.00037), "1000.00794"),
        (_wording.amount(123456.7), "123457"),
    ],
)
def test_rounding_keeps_the_side_and_the_resolution(found, expected):
    assert found == expected


def test_wide_characters_and_long_names_fit_the_terminal():
    name = "接" * 90
    blocks = [name, Items([name]), Table(["", "b"], [[name, "1"]], "<>")]
    lines = text.render(Outline("x", None, [Section(None, blocks)])).splitlines()
    assert max(len(line.encode("gbk")) for line in lines) == 80
    assert sum(line.count("接") for line in lines) == 270
