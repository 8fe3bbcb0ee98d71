"""Times pinlife and its peers side by side."""

from importlib import import_module

from benchmarks.page import command_line, publish

PARTS = (
    "fits",
    "scaling",
    "life_models",
    "shapes",
    "degradation",
    "joint",
    "processes",
    "planning",
    "groups",
    "modes",
    "reading",
    "claim",
    "reports",
)

if __name__ == "__main__":
    options = command_line("speed", PARTS).parse_args()
    for part in options.parts or PARTS:
        for name, text in import_module(f"benchmarks.speed.{part}").tables().items():
            publish("speed.md", name, text, write=options.write)
