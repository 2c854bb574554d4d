"""Check that imports point one way: app -> actors -> protocol and runtime."""

import ast
import sys
from pathlib import Path

MAY_IMPORT = {
    "protocol": {"protocol"},
    "runtime": {"runtime"},
    "actors": {"actors", "protocol", "runtime"},
}
# The protocol is pure logic, and no vertex program may reach for a graph library.
BANNED = {
    "protocol": {"trio", "asyncio", "threading", "networkx", "os", "pathlib", "socket", "sys"},
    "runtime": set(),
    "actors": {"networkx"},
}


def imported_names(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            yield from ((node.lineno, f"{module}.{alias.name}") for alias in node.names)


def violations(root):
    for layer, allowed in MAY_IMPORT.items():
        for path in sorted((root / layer).rglob("*.py")):
            for line, name in imported_names(ast.parse(path.read_text(encoding="utf-8"))):
                top, below, *_ = [*name.split("."), ""]
                # A relative import (no top name) could hide its direction.
                if (
                    not top
                    or top in BANNED[layer]
                    or (top == "nearclique" and below not in allowed)
                ):
                    yield f"{path.relative_to(root)}:{line}: {layer} must not import {name}"


if __name__ == "__main__":
    found = list(violations(Path(__file__).parent.parent))
    print("\n".join(found) or "Imports point one way.")
    sys.exit(bool(found))
