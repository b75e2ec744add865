import ast
import graphlib
from pathlib import Path

import frontis
import pytest


def imports(source):
    """Also those inside functions, and those for type checkers only."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("frontis")):
            module = (node.module or "").removeprefix("frontis").strip(".")
            yield from [module] if module else (name.name for name in node.names)


def order(sources):
    needs = {
        name: {one if one in sources else "__init__" for one in imports(text)}
        for name, text in sources.items()
    }
    return list(graphlib.TopologicalSorter(needs).static_order())


def test_no_modules_import_each_other():
    sources = {path.stem: path.read_text() for path in Path(frontis.__file__).parent.glob("*.py*")}
    assert order(sources)[-1] == "__init__"
    with pytest.raises(graphlib.CycleError):
        order(sources | {"_errors": "def late():\n    from ._problem import Family"})
