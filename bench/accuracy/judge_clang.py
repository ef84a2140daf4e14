"""Prints libclang's rows for the C or C++ project in the current directory.

The arguments are a glob for the names of the files to compile, and then the compiler's.
"""

import os
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from clang.cindex import Cursor, CursorKind, File, Index, TokenKind, TranslationUnit

from rows import Row, Site

LOCALS = (
    CursorKind.PARM_DECL,
    CursorKind.TEMPLATE_TYPE_PARAMETER,
    CursorKind.TEMPLATE_NON_TYPE_PARAMETER,
    CursorKind.LABEL_STMT,
)


def file_name(file: File | None) -> str:
    """The name of FILE, which is absolute unless it is in the project."""
    return os.path.abspath(str(file.name)).removeprefix(f"{Path.cwd()}/") if file else "/"


def symbol(cursor: Cursor) -> str:
    at = cursor.location
    return str(cursor.get_usr() or f"{file_name(at.file)}:{at.offset}")


def defines(cursor: Cursor) -> bool:
    if cursor.kind == CursorKind.VAR_DECL and cursor.storage_class.name == "NONE":
        return True
    return bool(cursor.is_definition() or cursor.kind == CursorKind.MACRO_DEFINITION)


def form(target: Cursor, before: list[str]) -> str:
    """The form of a use of TARGET that follows the two tokens BEFORE."""
    if target.kind == CursorKind.NAMESPACE:
        return "module"
    if before[1] in (".", "->"):
        return "label" if before[0] in ("{", ",") else "member"
    if before[1] == "::":
        return "qualified"
    automatic = target.kind == CursorKind.VAR_DECL and target.linkage.name == "NO_LINKAGE"
    return "local" if automatic or target.kind in LOCALS else "plain"


class Project:
    """What the translation units have shown so far."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self.files: set[str] = set()
        self.definitions: dict[str, set[str]] = defaultdict(set)
        self.declarations: dict[str, set[str]] = defaultdict(set)
        self.class_of_constructor: dict[str, str] = {}

    def compile(self, source: str, arguments: list[str]) -> None:
        options = TranslationUnit.PARSE_DETAILED_PROCESSING_RECORD
        unit = Index.create().parse(source, arguments, options=options)
        for error in [it for it in unit.diagnostics if it.severity >= it.Error][:1]:
            print(error, file=sys.stderr)
        for file in [unit.get_file(source), *(it.include for it in unit.get_includes())]:
            name = file_name(file)
            if not os.path.isabs(name) and name not in self.files:
                self.files.add(name)
                self.rows.extend(self.read(unit, file))

    def read(self, unit: TranslationUnit, file: File) -> Iterator[Row]:
        """The rows of FILE, each with the place that this unit knows."""
        name = file_name(file)
        text = Path(name).read_bytes()
        tokens = unit.get_tokens(extent=unit.get_extent(file.name, (0, len(text))))
        code = [token for token in tokens if token.kind != TokenKind.COMMENT]
        words = ["", "", *(token.spelling for token in code)]
        for index, token in enumerate(code):
            *before, word = words[index : index + 3]
            if token.kind != TokenKind.IDENTIFIER or before[1] == "#":
                continue
            at = token.location
            target = Cursor.from_location(unit, at).referenced
            if target is None or target.kind == CursorKind.OVERLOADED_DECL_REF:
                continue
            if target.spelling.lstrip("~").split("<")[0] != word:
                continue
            column = len(text[at.offset - at.column + 1 : at.offset].decode(errors="replace"))
            site = Site(name, at.line, column, word)
            if target.kind == CursorKind.DESTRUCTOR:
                yield Row(site, "plain", "mention", "-", symbol(target.semantic_parent))
                continue
            key, home = symbol(target), file_name(target.location.file)
            place = f"{home}:{target.location.line}"
            if target.kind == CursorKind.CONSTRUCTOR:
                self.class_of_constructor[key] = symbol(target.semantic_parent)
            if home == name and target.location.offset == at.offset:
                (self.definitions if defines(target) else self.declarations)[key].add(place)
                yield Row(site, "plain", "mention", place, key)
            elif os.path.isabs(home):
                yield Row(site, form(target, before), "outside", "-", key)
            else:
                yield Row(site, form(target, before), "inside", place, key)

    def finished(self, row: Row) -> Row:
        """ROW with its definitions in any unit.  A class is as good as its constructor."""
        places = self.definitions[row.symbol] or self.declarations[row.symbol] or {row.places}
        key = self.class_of_constructor.get(row.symbol, row.symbol)
        return row._replace(places=" ".join(sorted(places | self.definitions[key])), symbol=key)


def main() -> None:
    project = Project()
    for source in sorted(Path().rglob(sys.argv[1])):
        project.compile(str(source), sys.argv[2:])
    for row in project.rows:
        project.finished(row).write()


if __name__ == "__main__":
    main()
