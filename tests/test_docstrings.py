"""Every public function, class and method has a numpydoc docstring, and its examples run."""

import doctest
import functools
import inspect
import re

import pytest

import pinlife
import pinlife.iec61709
from pinlife.plugin import _registry
from result_cases import copy_examples

MODULES = (pinlife, pinlife.plan, pinlife.plugin, pinlife.crosscheck, pinlife.iec61709)
PROPERTIES = (property, functools.cached_property)


def members(cls):
    """The public methods and properties, with those inherited from other classes of pinlife."""
    for owner in reversed(cls.__mro__):
        for name, member in vars(owner).items() if owner.__module__.startswith("pinlife") else ():
            member = getattr(member, "__func__", member)
            if name[0] != "_" and (inspect.isfunction(member) or isinstance(member, PROPERTIES)):
                yield name, member


EXPORTED = {
    f"{module.__name__}.{name}": item
    for module in MODULES
    for name in module.__all__
    if callable(item := getattr(module, name))
}
MEMBERS = {
    f"{path}.{name}": member
    for path, item in EXPORTED.items()
    if inspect.isclass(item)
    for name, member in members(item)
}
PUBLIC = {module.__name__: module for module in MODULES} | EXPORTED | MEMBERS
# Users get these from a function, and do not call the class themselves.
RETURNED = {"Bounds", "Comparison", "Fit", "ManyFits", "Model", "System"}


def sections(item):
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(item) or "", flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def described(section):
    """The names in the entries ``a, b : type`` that have an indented description below them."""
    entries = re.findall(r"^(\S[^:\n]*)(?::.*)?\n +\S", section, flags=re.M)
    return {name.strip(" *\\") for entry in entries for name in entry.split(",")}


def parameters(item):
    if inspect.isclass(item) and not inspect.isfunction(item.__init__):
        return set()
    return {name for name in inspect.signature(item).parameters if name[0] != "_"} - {"self", "cls"}


@pytest.mark.parametrize("path", PUBLIC)
def test_the_docstring_has_its_parts(path):
    item = PUBLIC[path]
    assert inspect.getdoc(item)
    if inspect.ismodule(item) or isinstance(item, PROPERTIES):
        return
    parts = sections(item)
    if item.__name__ not in RETURNED:
        given = described(parts.get("Parameters", "") + parts.get("Other Parameters", ""))
        assert parameters(item) - given == set(), "these parameters are not described"
        kinds = [] if inspect.isclass(item) else inspect.signature(item).parameters.values()
        if not any(one.kind is one.VAR_KEYWORD for one in kinds):
            assert given - parameters(item) == set(), "these are described, but do not exist"
    if not inspect.isclass(item) and inspect.signature(item).return_annotation is not None:
        assert "Returns" in parts
    if path in EXPORTED:
        assert ">>>" in parts.get("Examples", "")


@pytest.mark.parametrize("path", [path for path in PUBLIC if ">>>" in (PUBLIC[path].__doc__ or "")])
def test_the_examples_run(path, tmp_path, monkeypatch):
    copy_examples(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(_registry, "_registered", {})
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[path]), {}, path, None, 0)
    report = []
    runner = doctest.DocTestRunner(
        verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    )
    assert not runner.run(test, out=report.append).failed, "".join(report)


def test_the_help_of_the_package_names_everything_public():
    words = set(re.findall(r"\w+", pinlife.__doc__))
    assert set(pinlife.__all__) - words == {"__version__"}
