"""The error that gathers all bad rows names an option as its caller spells it."""

import pytest

import pinlife
from pinlife._errors import with_flags

PARTS = {"kind": ["connector"], "reference_rate": [1], "humidity": [60]}


def test_a_question_has_the_keyword_for_python_and_the_flag_for_the_command():
    with pytest.raises(pinlife.InputError) as caught:
        pinlife.rate(PARTS)
    assert 'with `columns={"ROLE": "NAME"}`.' in str(caught.value)
    assert "with --column ROLE=NAME." in with_flags(caught.value)


def test_a_warning_has_the_plain_flag():
    warnings = pinlife.rate(PARTS, ignore="humidity").to_dict()["warnings"]
    assert warnings[0]["message"].startswith("No --ambient is given")
