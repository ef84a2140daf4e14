"""Usage: definitions.py LANGUAGE CTAGS

Prints the definitions in the current directory, in a seeded order.  Each line is a kind, a name,
and the places, as FILE:LINE, of which any is the right answer.  Locals and operators are left out
in every language, since a search by name is not for them.

Where Universal Ctags lacks the language, they come from LANGUAGE.labels.  Those are
model-labelled: runs of 10 or 14 lines of code were drawn at random, and every definition in them
was noted from the source alone.  Imports, other names for what is imported, constructors and
extensions that have no name of their own, and the members of local or anonymous types have no
label.
"""

import json
import random
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

SEED = 20261224


class Tag(NamedTuple):
    kind: str
    name: str
    file: str
    line: int
    scope_kind: str = ""
    scope: str = ""

    @property
    def text(self) -> str:
        return lines(self.file)[self.line - 1]

    @property
    def indent(self) -> int:
        return len(self.text) - len(self.text.lstrip())

    def follows(self, regexp: str) -> bool:
        return bool(re.search(regexp + re.escape(self.name), self.text))


class Language(NamedTuple):
    parsers: str
    # The kinds that are no definitions, apart from those that Ctags leaves off itself.
    other_kinds: str = ""
    # Whether a tag of another kind is a local or a mistake.
    is_wrong: Callable[[Tag], bool] = lambda tag: False
    # A function is written as several clauses, each of which gets a tag.
    has_clauses: bool = False


def is_in_heredoc(tag: Tag) -> bool:
    before = "\n".join(lines(tag.file)[: tag.line - 1])
    rest = re.sub(r"(?ms)(\"\"\"|''')$.*?^\s*\1", "", before)
    return bool(re.search(r"(?m)(\"\"\"|''')$", rest))


def is_misread_csharp(tag: Tag) -> bool:
    """Ctags takes the parameters and locals around `=>` for fields, and a `where` for a member."""
    if tag.kind == "field":
        return tag.follows(r"(\([^)]*|=>.*)\b")
    return tag.follows(r"\bwhere\s+(\w+\s*:\s*)?")


# A `namespace` or `package` that every file repeats says where the file's names go, and defines
# none.  Perl's packages are classes, and count.
LANGUAGES = {
    # A typedef is `using A = B`, an import.
    "csharp": Language("C#", "namespace typedef", is_misread_csharp),
    # An alias is `use A\B`, an import.
    "php": Language("PHP", "namespace alias"),
    # Ctags takes the parameters of a lambda for methods.
    "kotlin": Language(
        "Kotlin", "package", lambda tag: tag.kind == "method" and not tag.follows(r"\bfun\b.*")
    ),
    # Ctags is content with `function_arg(...)`, and does not know what is nested.
    "lua": Language(
        "Lua",
        is_wrong=lambda tag: not re.search(r"\bfunction\b", tag.text)
        or (tag.indent > 0 and tag.text.lstrip().startswith("local ")),
    ),
    # An implementation bears its protocol's name, an exception its module's, and a test has only
    # a description.  Ctags also reads the examples in documentation.
    "elixir": Language("Elixir", "implementation exception test", is_in_heredoc, has_clauses=True),
    "haskell": Language("Haskell", has_clauses=True),
    # A polymorphic variant is only ever used.  What is indented outside any module is a local.
    "ocaml": Language(
        "OCaml",
        is_wrong=lambda tag: tag.follows("`")
        or (tag.kind in ("function", "var") and tag.indent > 0 and not tag.scope),
    ),
    # A label is local.
    "perl": Language("Perl", "label"),
    # A nameattr is a key in a call of `list` or `c`.  Ctags takes other named arguments for
    # globals.  The rest of its kinds are imports.
    "r": Language(
        "R,R6Class,S4Class",
        "nameattr library source",
        lambda tag: tag.indent > 0 and not tag.scope and "<-" not in tag.text,
    ),
    # A provider's block configures what is defined elsewhere.  Ctags takes the keys inside a
    # local value for more such values.
    "terraform": Language(
        "Terraform", "provider", lambda tag: tag.kind == "local" and tag.indent > 2
    ),
    "protobuf": Language("Protobuf", "package protodef"),
}


@cache
def lines(file: str) -> list[str]:
    return Path(file).read_text(errors="replace").split("\n")


def labelled(language: str) -> Iterator[Tag]:
    rows = Path(__file__).with_name(f"{language}.labels").read_text().splitlines()
    for file, *labels in (row.split() for row in rows if not row.startswith("#")):
        for line, name in (label.split(":") for label in labels):
            tag = Tag("label", name, file, int(line))
            if name not in tag.text:
                sys.exit(f"{file}:{line} has no {name}.")
            yield tag


def tagged(language: Language, ctags: str) -> Iterator[Tag]:
    options = "--quiet --options=NONE -R --links=no --sort=no --output-format=json --fields=+nK"
    command = [ctags, *options.split(), "--extras=-{anonymous}", "--languages=" + language.parsers]
    output = subprocess.run(command, check=True, capture_output=True).stdout
    for row in map(json.loads, output.splitlines()):
        scope = row.get("scopeKind", ""), row.get("scope", "")
        tag = Tag(row["kind"], row["name"], row["path"], row["line"], *scope)
        if (
            tag.kind not in language.other_kinds.split()
            and tag.scope_kind not in ("function", "method")
            and re.fullmatch(r"[\w.][\w.:'!?-]*", tag.name)
            # Ctags makes up names, for lambdas, companion objects and the module that a file is.
            and tag.name in tag.text
            and not language.is_wrong(tag)
        ):
            # An explicit implementation in C# is tagged with its interface.
            name = tag.name.rpartition(".")[2] if tag.file.endswith(".cs") else tag.name
            # Of `A.B`, Ctags gives one part.
            whole = re.search(r"^\s*(?:def)?(?:module|protocol) ([\w.]+)", tag.text)
            is_module = tag.kind in ("module", "protocol") and whole and tag.name in whole[1]
            yield tag._replace(name=whole[1] if whole and is_module else name)


def signatures(tag: Tag) -> Iterator[str]:
    """The places where Haskell gives the type of TAG."""
    for number, text in enumerate(lines(tag.file), 1):
        names, colons, _ = text.partition("::")
        if colons and tag.name in re.split(r"\s*,\s*", names.rstrip()):
            yield f"{tag.file}:{number}"


def definitions(tags: list[Tag], has_clauses: bool) -> Iterator[tuple[str, str, str]]:
    namesakes = defaultdict(list)
    for tag in tags:
        namesakes[tag.file, tag.name].append(tag)
    for tag in tags:
        same = [tag]
        if has_clauses:
            key = tag.kind, tag.scope
            same = [it for it in namesakes[tag.file, tag.name] if (it.kind, it.scope) == key]
        elif tag.file.endswith(".mli"):
            # M-. may pass over an interface, to its implementation.
            same += namesakes[tag.file.removesuffix("i"), tag.name]
        elif tag.file.endswith(".cs") and tag.name == tag.scope.rpartition(".")[2]:
            # For the name of a constructor, M-. offers its class.
            same += [it for it in namesakes[tag.file, tag.name] if it.kind in ("class", "struct")]
        places = [f"{it.file}:{it.line}" for it in same]
        if tag.file.endswith(".hs") and tag.kind == "function":
            places += signatures(tag)
        yield tag.kind, tag.name, "\t".join(places)


def main() -> None:
    name, ctags = sys.argv[1:]
    language = LANGUAGES.get(name)
    tags = list(tagged(language, ctags) if language else labelled(name))
    rows = sorted(set(definitions(tags, bool(language and language.has_clauses))))
    if not rows:
        sys.exit(f"There are no definitions in {name} here.")
    random.Random(SEED).shuffle(rows)
    for row in rows:
        print(*row, sep="\t")


if __name__ == "__main__":
    main()
