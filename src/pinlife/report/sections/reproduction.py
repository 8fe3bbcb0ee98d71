"""What is needed to repeat an analysis."""

from pinlife.document.common import Document, PluginEntry, source_of
from pinlife.document.kinds import kind_of
from pinlife.report.outline import NOT_FILES, Code, Facts, Section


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
        ("Software", software),
        ("Plugins", _plugins(record["plugins"])),
        ("Seed", str(seed.get("seed", ""))),
    ]
    lead = "This Python call holds every setting, and repeats the analysis"
    settings = sorted((record["settings"] | seed).items())  # a database may have reordered them
    arguments = [f"{name}={value!r}" for name, value in settings]
    if source in NOT_FILES:
        arguments, lead = ["data", *arguments], f"{lead}, given the same data"
    elif source is not None:
        arguments = [repr(source), *arguments]
    if function == "run":
        lead = "The study file holds every setting. This Python call runs it again"
    return Section(
        "To reproduce this result",
        [
            Facts([(name, text) for name, text in facts if text]),
            f"{lead}:",
            Code(["import pinlife", *_call(f"result = pinlife.{function}", arguments)]),
        ],
    )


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
