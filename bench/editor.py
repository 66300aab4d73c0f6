"""Edits the generated sources through `gradus lsp`, as an editor would."""

import json
import os
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

EDITED = "p0/Desk1.java"
KIND = "base/Level.java"
TIMED_EDITS = 40

# Each is some text, what it becomes, and whether that is a fault.
Edit = tuple[str, str, bool]
BODY: Edit = ("{ return ticket; }", "{ admit(ticket); return ticket; }", True)
SIGNATURE: Edit = ("void admit(@Once Ticket", "void admit(@Uses(2) Ticket", True)
INFERRED: Edit = (
    "private int count;",
    'private int count; String first() { return secrets.get("k"); }',
    False,
)


class Editor:
    def __init__(self, gradus: Path, folder: Path, environment: dict[str, str]) -> None:
        self.folder, self.version = folder, 0
        self.server = subprocess.Popen(
            [gradus, "lsp"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | environment,
        )
        options = {"trusted": True}
        params = {"rootUri": folder.as_uri(), "capabilities": {}, "initializationOptions": options}
        self.send({"id": 0, "method": "initialize", "params": params})
        self.send({"method": "initialized", "params": {}})

    def __enter__(self) -> "Editor":
        return self

    def __exit__(self, *_: object) -> None:
        self.server.kill()
        self.server.wait()

    def send(self, message: dict[str, Any]) -> None:
        assert self.server.stdin is not None
        body = json.dumps(message | {"jsonrpc": "2.0"}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.server.stdin.flush()

    def open(self, name: str) -> str:
        text = (self.folder / name).read_text(encoding="utf-8")
        self.exchange("didOpen", name, {"languageId": "java", "text": text}, {})
        return text

    def set_text(self, name: str, text: str, has_fault: bool) -> float:
        """Gives the seconds until the findings for that text came."""
        start = time.perf_counter()
        findings = self.exchange("didChange", name, {}, {"contentChanges": [{"text": text}]})
        if bool(findings) != has_fault:
            raise SystemExit(f"error: after an edit, {name} has the findings {findings}")
        return time.perf_counter() - start

    def exchange(
        self, method: str, name: str, document: dict[str, Any], params: dict[str, Any]
    ) -> list[Any]:
        assert self.server.stdout is not None
        self.version += 1
        named = {"uri": (self.folder / name).as_uri(), "version": self.version}
        params = params | {"textDocument": document | named}
        self.send({"method": f"textDocument/{method}", "params": params})
        while header := self.server.stdout.readline():
            body = self.server.stdout.read(int(header.split()[1]) + len("\r\n"))
            published = json.loads(body).get("params") or {}
            if named.items() <= published.items():
                return list(published["diagnostics"])
        raise SystemExit("error: the server has ended")

    def toggling(self, text: str, edit: Edit) -> Callable[[int], float]:
        """Even steps make the edit, each with a comment of its own, and odd ones take it back."""
        old, new, is_fault = edit
        if old not in text:
            raise SystemExit(f"error: {EDITED} no longer holds `{old}`")

        def step(number: int) -> float:
            is_made = number % 2 == 0
            edited = text.replace(old, f"/* {number} */ {new}") if is_made else text
            return self.set_text(EDITED, edited, is_fault and is_made)

        return step

    def waits(self, edits: list[Edit]) -> list[float]:
        """The median for each, of the steps that make it or of the others, whichever is longer."""
        text, medians = self.open(EDITED), []
        for edit in edits:
            seconds = list(map(self.toggling(text, edit), range(TIMED_EDITS)))
            medians.append(max(statistics.median(seconds[::2]), statistics.median(seconds[1::2])))
        return medians

    def wear(self, edits: int, reloads: int) -> tuple[float, float]:
        """Gives the resident megabytes after loading, and at the end."""
        text, kind = self.open(EDITED), self.open(KIND)
        loaded = self.megabytes()
        steps = [self.toggling(text, edit) for edit in (BODY, SIGNATURE)]
        for reload in range(reloads):
            for number in range(edits // reloads):
                steps[number // 2 % 2](reload * edits + number)
            changed = kind.replace("OPEN;", f"OPEN; static int version{reload};", 1)
            self.set_text(KIND, changed, False)
        return loaded, self.megabytes()

    def megabytes(self) -> float:
        pages = int(Path(f"/proc/{self.server.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6
