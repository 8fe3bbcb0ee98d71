"""Fills in the parts of the manual's site that come from the code. mkdocs.yml loads it."""

import inspect
import pkgutil
import re
from collections.abc import Iterator
from typing import Any

import click
import griffe

from pinlife.cli import main

_COMMANDS = "<!-- the help of every command -->"


class DeclaredOptions(griffe.Extension):
    """An analysis gets its keywords and their help on import, so its source does not show them."""

    def on_function_instance(self, *, func: griffe.Function, **_: Any) -> None:
        if not any(one.callable_path.endswith(".declared") for one in func.decorators):
            return
        analysis = pkgutil.resolve_name(f"{func.module.path}:{func.name}")
        func.docstring.value = inspect.getdoc(analysis)
        func.parameters = griffe.Parameters(
            *(
                griffe.Parameter(
                    one.name,
                    kind=griffe.ParameterKind[one.kind.name.lower()],
                    default=None if one.default is one.empty else repr(one.default),
                )
                for one in inspect.signature(analysis).parameters.values()
            )
        )


def _help_of(group: click.Group, context: click.Context) -> Iterator[str]:
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        own = click.Context(command, context, name)
        yield f"## {own.command_path}\n\n```text\n{command.get_help(own)}\n```\n"
        if isinstance(command, click.Group):
            yield from _help_of(command, own)


def on_page_markdown(markdown: str, **_: Any) -> str:
    if _COMMANDS in markdown:
        context = click.Context(main, info_name="pinlife", terminal_width=96)
        markdown = markdown.replace(_COMMANDS, "\n".join(_help_of(main, context)))
    # The site has none of the repository's other files, so a link to one becomes its path.
    return re.sub(r"\[[^]]*\]\(\.\./([^)#]*)[^)]*\)", r"`\1`", markdown)


def on_page_content(html: str, **_: Any) -> str:
    """GitHub needs a backslash before a bar in a table's code, and MkDocs would show it."""
    return re.sub(r"<td>.*?</td>", lambda cell: cell[0].replace("\\|", "|"), html)
