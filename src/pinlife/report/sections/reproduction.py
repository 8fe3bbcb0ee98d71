"""What is needed to repeat an analysis."""

import re
from collections.abc import Iterator, Mapping

from pinlife._errors import flag_of, shell_quoted
from pinlife.document.common import Document, PluginEntry, source_of
from pinlife.document.kinds import kind_of
from pinlife.report.outline import NOT_FILES, Block, Code, Facts, Section

_WITH_SHEET = re.compile(r"""(.+?), sheet ('.*'|".*")""", re.DOTALL)  # a workbook's `source`


def section(document: Document) -> Section:
    """The input, the versions, and the call with every setting."""
    record, source = document["provenance"], source_of(document)
    function, _, seeded = kind_of(document)
    versions = {
        "pinlife": record["version"],
        "Python": record["python"],
        "NumPy": record["numpy"],
        "SciPy": record["scipy"],
    }
    software = ", ".join(f"{name} {number}" for name, number in versions.items() if number)
    seed = {"seed": int(record["seed"])} if seeded else {}
    facts = [
        ("Input", source),
        ("SHA-256", record["input_sha256"]),
        *((f"SHA-256 of {name}", one) for name, one in record.get("results_sha256", {}).items()),
        ("Software", software),
        ("Plugins", _plugins(record["plugins"])),
        ("Seed", str(seed.get("seed", ""))),
    ]
    lead = "This Python call holds every setting, and repeats the analysis"
    settings = sorted((record["settings"] | seed).items())  # a database may have reordered them
    arguments = [f"{name}={value!r}" for name, value in settings]
    file = source and file_of(source)
    if file in NOT_FILES:
        arguments, lead = ["data", *arguments], f"{lead}, given the same data"
    elif file is not None:
        arguments = [repr(file), *arguments]
    if function == "run":
        lead = "The study file holds every setting. This Python call runs it again"
    blocks: list[Block] = [
        Facts([(name, text) for name, text in facts if text]),
        f"{lead}:",
        Code(["import pinlife", *_call(f"result = pinlife.{function}", arguments)]),
    ]
    if file not in NOT_FILES and (command := command_line(function, file, settings)):
        blocks += ["So does this command:", Code([command])]
    return Section("To reproduce this result", blocks)


def file_of(source: str) -> str:
    """The name to type for an input: that of a workbook comes without its sheet."""
    return found[1] if (found := _WITH_SHEET.fullmatch(source)) else source


def command_line(function: str, file: str | None, settings: list[tuple[str, object]]) -> str | None:
    """One line, since shells differ in how they continue one. None if it cannot be typed."""
    words = ["pinlife", *function.replace("_", "-").split(".")]
    if file is not None:
        words.append(f"./{file}" if file.startswith("-") else file)
    for keyword, value in settings:
        if isinstance(value, bool):
            words += [flag_of(keyword)] * value
        else:
            words += [word for text in _texts(value) for word in (flag_of(keyword), text)]
    line = " ".join(map(_quoted, words))
    return line if line.isprintable() else None


def _texts(value: object) -> Iterator[str]:
    """The value of a keyword, as the text for each time that its flag is given."""
    if isinstance(value, Mapping):
        yield from (f"{name}={text}" for name, one in value.items() for text in _texts(one))
    elif isinstance(value, list):
        yield from ("=".join(map(str, x)) if isinstance(x, list) else str(x) for x in value)
    elif value is not None:
        yield "tab" if value == "\t" else str(value)


def _quoted(word: str) -> str:
    return word if re.fullmatch(r"[\w+=:./-]+", word) else shell_quoted(word)


def _plugins(plugins: list[PluginEntry]) -> str:
    by_package: dict[str, list[str]] = {}
    for plugin in plugins:
        package = f"{plugin['package']} {plugin['version'] or ''}".strip()
        by_package.setdefault(package, []).append(plugin["name"])
    return "; ".join(f"{', '.join(names)} ({package})" for package, names in by_package.items())


def _call(function: str, arguments: list[str], width: int = 84) -> list[str]:
    if len(line := f"{function}({', '.join(arguments)})") <= width:
        return [line]
    lines: list[str] = []
    for argument in arguments:
        if lines and len(lines[-1]) + len(argument) + 2 <= width:
            lines[-1] += f" {argument},"
        else:
            lines.append(f"    {argument},")
    return [f"{function}(", *lines, ")"]
