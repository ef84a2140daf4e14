"""Prints Pyright's rows for the Python project in the current directory, which has a .venv."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

import lsp
from rows import Site

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def bound_in(scope: ast.AST) -> Iterator[str]:
    """The names that SCOPE binds, other than by import."""
    for node in ast.iter_child_nodes(scope):
        if isinstance(node, ast.arg):
            yield node.arg
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, (*DEFINITIONS, ast.ExceptHandler)) and node.name:
            yield node.name
        if not isinstance(node, (*FUNCTIONS, *COMPREHENSIONS, ast.ClassDef)):
            yield from bound_in(node)


def names(
    node: ast.AST, lines: list[str], local: frozenset[str]
) -> Iterator[tuple[int, int, str, str | None]]:
    """The line, byte column, text and form of each name under NODE; a binding has no form."""
    if isinstance(node, (*FUNCTIONS, *COMPREHENSIONS)):
        local = local.union(bound_in(node))
    if isinstance(node, ast.Name) and node.id not in ("self", "cls"):
        form = "local" if node.id in local else "plain"
        yield node.lineno, node.col_offset, node.id, form if type(node.ctx) is ast.Load else None
    elif isinstance(node, ast.Attribute) and node.end_lineno and node.end_col_offset:
        binds = isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self"
        start = node.end_col_offset - len(node.attr.encode())
        yield node.end_lineno, start, node.attr, None if binds else "member"
    elif isinstance(node, ast.keyword) and node.arg:
        yield node.lineno, node.col_offset, node.arg, "label"
    elif isinstance(node, ast.ImportFrom):
        yield from ((it.lineno, it.col_offset, it.name, "import") for it in node.names)
    elif isinstance(node, ast.arg):
        yield node.lineno, node.col_offset, node.arg, None
    elif isinstance(node, DEFINITIONS):
        if keyword := re.match(r"\s*(async\s+)?\w+\s+", lines[node.lineno - 1]):
            yield node.lineno, keyword.end(), node.name, None
    for child in ast.iter_child_nodes(node):
        yield from names(child, lines, local)


def main() -> None:
    uses: dict[Site, str] = {}
    mentions: list[Site] = []
    for path in Path().rglob("*.py"):
        if path.parts[0] == ".venv":
            continue
        text = path.read_text(encoding="utf-8")
        lines = text.split("\n")
        for line, byte, name, form in names(ast.parse(text), lines, frozenset()):
            column = len(lines[line - 1].encode()[:byte].decode(errors="ignore"))
            # Positions inside an f-string can be wrong before Python 3.12.
            if name.isidentifier() and lines[line - 1].startswith(name, column):
                site = Site(str(path), line, column, name)
                if form:
                    uses[site] = form
                else:
                    mentions.append(site)
    settings = {
        "python": {
            "pythonPath": str(Path(".venv/bin/python").absolute()),
            "analysis": {"autoSearchPaths": True},
        }
    }
    server = lsp.Server(["pyright-langserver", "--stdio"], settings, {})
    lsp.judge(server, uses, mentions, lambda _site, places: places)


if __name__ == "__main__":
    main()
