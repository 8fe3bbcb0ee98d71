"""Every option, warning code and public name of the product is in the manual."""

import re
from pathlib import Path

import click

import pinlife
from pinlife.cli import main

ROOT = Path(__file__).parents[2]


def text_of(pattern):
    return "\n".join(path.read_text(encoding="utf-8") for path in ROOT.glob(pattern))


def options_of(command):
    context = click.Context(command)
    yield from (one.opts for one in command.get_params(context) if isinstance(one, click.Option))
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield from options_of(command.get_command(context, name))


def test_every_option_is_mentioned():
    mentioned = {"--version", *re.findall(r"--[a-z-]+", text_of("docs/*.md"))}
    options = list(options_of(main))
    assert ["--gas-factor"] in options
    assert [spellings for spellings in options if mentioned.isdisjoint(spellings)] == []


def test_every_warning_code_is_listed():
    raised = set(re.findall(r'\bwarning\(\s*"(\w+)"', text_of("src/pinlife/analyses/**/*.py")))
    _, table = text_of("docs/results.md").split("## Warning codes")
    assert "poor_fit" in raised
    assert raised <= set(re.findall(r"`(\w+)`", table))


def test_the_api_page_has_every_public_name():
    listed = set(re.findall(r"^::: pinlife\.(\S+)", text_of("docs/api.md"), re.MULTILINE))
    public = set(pinlife.__all__) - {"__version__", "plan", "plugin"}
    for module in ("plan", "plugin"):
        public |= {f"{module}.{name}" for name in getattr(pinlife, module).__all__}
    assert public - listed == set()


def test_every_picture_is_shown():
    shown = set(re.findall(r"\(images/([\w.-]+)\)", text_of("docs/*.md")))
    assert {path.name for path in ROOT.glob("docs/images/*")} == shown
