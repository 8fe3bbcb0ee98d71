"""A class's name says which class it is, in a traceback as in a search."""

import ast
from collections import defaultdict
from pathlib import Path

import pinlife


def test_no_class_name_is_defined_twice():
    root, places = Path(pinlife.__file__).parent, defaultdict(list)
    for path in root.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ClassDef):
                places[node.name].append(f"{path.relative_to(root)}:{node.lineno}")
    assert "Result" in places
    assert {name: found for name, found in places.items() if len(found) > 1} == {}
