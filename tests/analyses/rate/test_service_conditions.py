"""A relay's region and πT, a connector's own constants, and the user's figures for service."""

import pytest
from pytest import approx

import pinlife
from pinlife import InputError

RELAY = {"kind": "relay_general", "load": "resistive", "supply": "dc"}


def warned(document):
    return {warning["code"]: warning["message"] for warning in document["warnings"]}


@pytest.mark.parametrize(
    ("volts", "amperes", "printed"), [(0.5, 0.1, 50), (24, 0.1, 20), (13, 2, 2), (24, 2, 10)]
)
def test_the_region_follows_from_the_voltage_and_current(listed, volts, amperes, printed):
    (part,) = listed(RELAY | {"voltage": volts, "current": amperes})["parts"]
    assert part["factors"]["ES"] == printed
    assert ("inferred" in " ".join(part["assumptions"])) == (printed in (50, 10))


def test_a_voltage_tells_the_supply_but_not_the_region(factors):
    assert factors("relay_general", voltage="230 VAC", current=2, load="resistive")["ES"] == 2
    with pytest.raises(InputError, match="needs the region"):
        factors(**RELAY, voltage=24)


def test_a_relay_goes_by_the_ambient_alone_but_keeps_its_rating(factors):
    relay = RELAY | {"region": 3, "self_heating": 30, "ambient": 70}
    assert factors(**relay)["T"] == approx(1.8, rel=0.03)
    with pytest.raises(InputError, match="reaches 100 °C"):
        factors(**relay, max_temperature=85)


def test_a_connector_with_own_constants_is_not_said_to_keep_its_reference_rate(listed):
    document = listed({"kind": "connector", "Ea1": 0.7}, {"kind": "connector"}, ambient=85)
    assert [part["rate"] for part in document["parts"]] == approx([26.1, 1], rel=0.01)
    said = [w["message"] for w in document["warnings"] if "reference conditions," in w["message"]]
    assert [message[:3] for message in said] == ["P2:"]


def test_figures_for_the_list_and_for_a_part(listed):
    own = {"kind": "passive", "environment_factor": 4, "off_share": "50%"}
    document = listed({"kind": "passive"}, own, environment_factor=2, off_share=0.6, off_factor=0.1)
    assert [part["rate"] for part in document["parts"]] == approx([2 * 0.46, 4 * 0.55])
    assert "not from IEC 61709:1996" in warned(document)["own_figures"]
    assert "your own figures" in str(pinlife.load_result(document)).splitlines()[0]
    assert document["provenance"]["settings"]["off_share"] == 0.6


def test_no_failures_while_off_is_said_to_be_assumed(listed):
    document = listed({"kind": "passive", "Off share (%)": 75})
    assert document["total_rate"] == 0.25
    assert "assumed_off_factor" in warned(document)


@pytest.mark.parametrize(
    "figures",
    [{"off_share": 60}, {"off_share": 1}, {"environment_factor": 0}, {"environment_factor": -1}],
)
def test_bad_figures(listed, figures):
    with pytest.raises(InputError, match=r"Give|Correct"):
        listed({"kind": "passive"}, **figures)
    with pytest.raises(InputError, match=r"Give|Correct"):
        listed({"kind": "passive"} | figures)
