"""A language server as a judge.  It is slow, so it is asked only about what the sample needs."""

import json
import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import rows
from rows import Row, Site


class Place(NamedTuple):
    """A definition.  `file` is absolute outside the project, and line 0 means a whole file."""

    file: str
    line: int
    column: int


class Server:
    """A blocking client of a server for the current directory."""

    def __init__(self, command: list[str], settings: dict[str, Any], options: dict[str, Any]):
        self.settings = settings
        self.last_id = 0
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        root = Path.cwd().as_uri()
        self.capabilities = self.ask(
            "initialize",
            processId=os.getpid(),
            rootUri=root,
            workspaceFolders=[{"uri": root, "name": "project"}],
            initializationOptions=options,
            capabilities={
                "general": {"positionEncodings": ["utf-32"]},
                "workspace": {"configuration": bool(settings)},
                "experimental": {"serverStatusNotification": True},
            },
        )["capabilities"]
        self.send(method="initialized", params={})

    def send(self, **message: object) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> dict[str, Any]:
        """The next message, which has been answered if it is a request."""
        assert self.process.stdout
        size = 0
        while header := self.process.stdout.readline().strip():
            if header.startswith(b"Content-Length"):
                size = int(header.split()[1])
        if not size:
            raise EOFError("The language server ended.")
        message: dict[str, Any] = json.loads(self.process.stdout.read(size))
        if message.get("method") == "workspace/configuration":
            sections = [item.get("section") for item in message["params"]["items"]]
            self.send(id=message["id"], result=[self.settings.get(name) for name in sections])
        elif "method" in message and "id" in message:
            self.send(id=message["id"], result=None)
        return message

    def ask(self, method: str, **params: object) -> Any:
        self.last_id += 1
        self.send(id=self.last_id, method=method, params=params)
        while True:
            message = self.receive()
            if message.get("id") == self.last_id and "method" not in message:
                return message.get("result")

    def ask_about(self, file: str, method: str, **params: object) -> Any:
        document = {"uri": Path(file).absolute().as_uri()}
        return self.ask(f"textDocument/{method}", textDocument=document, **params)

    def definitions(self, site: Site) -> list[Place]:
        position = {"line": site.line - 1, "character": site.column}
        found = self.ask_about(site.file, "definition", position=position) or []
        return [place(it) for it in (found if isinstance(found, list) else [found])]


def place(location: dict[str, Any]) -> Place:
    file = unquote(location["uri"].removeprefix("file://"))
    if "/.venv/" not in file:
        file = file.removeprefix(f"{Path.cwd()}/")
    start = location["range"]["start"]
    line, column = start["line"], start["character"]
    return Place(file, line + 1 if line or column else 0, column)


def judge(
    server: Server,
    uses: dict[Site, str],
    mentions: list[Site],
    adjust: Callable[[Site, list[Place]], list[Place]],
) -> None:
    """Print rows for enough of USES, which gives each site's form, and for their namesakes.

    ADJUST returns the right places in the project, given those that the server names.
    """

    def resolve(site: Site, form: str) -> Row:
        found = server.definitions(site)
        own = [it for it in found if not os.path.isabs(it.file)]
        places = adjust(site, own) if own else []
        if not places:
            return Row(site, form, "outside" if found and not own else "unknown", "-", "-")
        if own[0].line == 0 and Path(own[0].file).stem in (site.name, "__init__", "mod", "lib"):
            form = "module"
        written = " ".join(f"{it.file}:{it.line}" for it in places)
        return Row(site, form, "inside", written, ":".join(map(str, min(own))))

    inside: list[Row] = []
    outside = 0
    for site in rows.shuffled(uses):
        row = resolve(site, uses[site])
        row.write()
        outside += row.verdict == "outside"
        if row.verdict == "inside":
            inside.append(row)
        if len(inside) >= rows.INSIDE and outside >= rows.OUTSIDE:
            break
    names = {row.site.name for row in rows.first_symbols(inside[: rows.INSIDE])}
    for site in sorted([*uses, *mentions]):
        if site.name in names:
            resolve(site, "plain")._replace(verdict="mention").write()
    server.process.kill()
