"""Compiled laws, through tables that ctypes lays out as pinlife_law.h does."""

import ctypes as c
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from sound_plugins import changed

import pinlife
from pinlife.plugin import Distribution, builtin_law, check, get_include

DOUBLES = c.POINTER(c.c_double)
TERMS = c.CFUNCTYPE(c.c_int, c.c_void_p, c.c_size_t, *[DOUBLES] * 4)
NAME = b"pinlife.law"
VALUES = [2.8, 3.2, 4.0, 4.9, 6.1, 9.5]

new_capsule = c.PYFUNCTYPE(c.py_object, c.c_void_p, c.c_char_p, c.c_void_p)(
    ("PyCapsule_New", c.pythonapi)
)
pointer_of = c.PYFUNCTYPE(c.c_void_p, c.py_object, c.c_char_p)(
    ("PyCapsule_GetPointer", c.pythonapi)
)


class Table(c.Structure):
    _fields_ = (
        ("version", c.c_int),
        ("context", c.c_void_p),
        *((name, TERMS) for name in ("logpdf", "logsf", "logcdf")),
        ("ppf", c.c_void_p),
    )


LOGISTIC = Table.from_address(pointer_of(builtin_law("logistic"), NAME))


def law(name=NAME, **fields):
    table = Table.from_buffer_copy(LOGISTIC)
    for key, value in fields.items():
        setattr(table, key, value)
    return changed(Distribution, compiled=new_capsule(c.addressof(table), name, None), kept=table)


def test_a_foreign_table_gives_the_built_ins_bounds():
    check(law())
    ours, theirs = (pinlife.fit(VALUES, d).quantile_bounds(0.99) for d in (law(), "logistic"))
    assert (ours.lower, ours.upper) == approx((theirs.lower, theirs.upper), rel=1e-6)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_plugin_built_against_the_released_header_keeps_working(tmp_path):
    source, built = Path(__file__).parent / "release_1" / "logistic.c", tmp_path / "logistic.so"
    subprocess.run(["cc", "-shared", "-fPIC", source, "-lm", "-o", built], check=True)
    table = Table.in_dll(c.CDLL(str(built)), "table")
    released = changed(Distribution, compiled=new_capsule(c.addressof(table), NAME, None))
    check(released)
    fits = [pinlife.fit(VALUES, d, censored=[0, 1, 0, 0, 0, 1]) for d in (released, "logistic")]
    ours, theirs = (fit.quantile_bounds(0.9, side="upper").upper for fit in fits)
    assert (table.version, ours) == (1, approx(theirs, rel=1e-5))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"version": 3}, "has version 3, and this pinlife takes versions 1 and 2"),
        ({"version": 0}, "has version 0"),
        ({"name": b"other.law"}, "not a capsule named"),
        ({"ppf": None}, "lacks one of its four functions"),
        ({"logpdf": TERMS(lambda *_: 1)}, "law"),
    ],
)
def test_a_wrong_capsule_is_refused(fields, words):
    for use in (check, lambda plugin: pinlife.fit(VALUES, plugin)):
        with pytest.raises(pinlife.PluginError, match=words):
            use(law(**fields))


@pytest.mark.parametrize("method", ["logpdf", "logsf", "logcdf"])
@pytest.mark.parametrize(("order", "word"), [(1, "first"), (2, "second")])
def test_the_check_finds_each_compiled_derivative_that_is_one_percent_off(method, order, word):
    def spoilt(context, n, z, *terms):
        status = getattr(LOGISTIC, method)(context, n, z, *terms)
        np.ctypeslib.as_array(terms[order], (n,))[:] *= 1.01
        return status

    with pytest.raises(pinlife.PluginError, match=f"{word} derivative of {method} is wrong"):
        check(law(**{method: TERMS(spoilt)}))


def test_a_build_finds_the_header_and_its_cython_twin():
    shipped = {path.name for path in Path(get_include()).iterdir()}
    assert shipped >= {"pinlife_law.h", "pinlife_law.pxd"}
