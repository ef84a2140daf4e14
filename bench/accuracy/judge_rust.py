"""Prints rust-analyzer's rows for the crate in the current directory.  The arguments run it."""

import functools
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import lsp
from lsp import Place
from rows import Site

LOCALS = ("variable", "parameter", "typeParameter", "constParameter")
NOT_NAMES = "eyword|comment|string|boolean|builtin|ttribute|lifetime|label|format|escape"


@functools.cache
def lines(file: str) -> list[str]:
    return Path(file).read_text(encoding="utf-8").split("\n")


def names(server: lsp.Server, file: str) -> Iterator[tuple[Site, str, set[str]]]:
    """Each name in FILE's code, with the type and the modifiers of its semantic token."""
    legend = server.capabilities["semanticTokensProvider"]["legend"]
    data = server.ask_about(file, "semanticTokens/full")["data"]
    line = column = 0
    for start in range(0, len(data), 5):
        down, right, length, index, bits = data[start : start + 5]
        line, column = line + down, right if down else column + right
        text = lines(file)[line]
        name = text[column : column + length].rstrip("!")
        kind = legend["tokenTypes"][index]
        modifiers = {it for bit, it in enumerate(legend["tokenModifiers"]) if bits >> bit & 1}
        if (
            name.isidentifier()
            and name not in ("_", "self", "Self", "crate", "super")
            and not modifiers & {"injected", "attribute", "intraDocLink"}
            and not text.lstrip().startswith("//")
            and not re.search(NOT_NAMES, kind)
        ):
            yield Site(file, line + 1, column, name), kind, modifiers


def form(site: Site, kind: str) -> str:
    *above, own = lines(site.file)[max(0, site.line - 30) : site.line]
    before = "\n".join([*above, own[: site.column]])
    if kind in LOCALS:
        return "local"
    if kind == "namespace":
        return "module"
    if re.search(r"(^|\n) *(pub\S* )?use [^;]*$", before):
        return "import"
    if before.endswith("::"):
        return "qualified"
    if before.endswith(".") and not before.endswith(".."):
        return "member"
    return "label" if kind == "property" else "plain"


def adjust(site: Site, places: list[Place]) -> list[Place]:
    """A derived method is written nowhere, and `mod m;` is as good as the module's file."""
    file, line, _ = places[0]
    if line:
        return [] if lines(file)[line - 1].lstrip().startswith("#[") else places
    parent = Path(file.removesuffix("/mod.rs")).parent
    return places + [
        Place(owner, number, 0)
        for owner in (f"{parent}/mod.rs", f"{parent}/lib.rs", f"{parent}.rs")
        if Path(owner).exists()
        for number, text in enumerate(lines(owner), 1)
        if f"mod {site.name};" in text
    ]


def main() -> None:
    off = {"enable": False}
    options = {
        "checkOnSave": False,
        "cachePriming": off,
        "procMacro": off,
        "cargo": {"buildScripts": off, "features": "all"},
    }
    server = lsp.Server(sys.argv[1:], {}, options)
    while not server.receive().get("params", {}).get("quiescent"):
        pass
    uses: dict[Site, str] = {}
    mentions: list[Site] = []
    for path in Path("src").rglob("*.rs"):
        for site, kind, modifiers in names(server, str(path)):
            if "declaration" in modifiers:
                mentions.append(site)
            else:
                uses[site] = form(site, kind)
    lsp.judge(server, uses, mentions, adjust)


if __name__ == "__main__":
    main()
