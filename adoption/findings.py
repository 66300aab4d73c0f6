"""Runs Gradus on a scratch copy, and names each finding without using its wording."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from outline import Outline
from scratch import Planted, read

# The other codes say that Gradus could not follow the code, which is not finding a leak.
LEAK_CODES = {"overuse", "unused", "grade-mismatch", "exposed"}


@dataclass(frozen=True)
class Key:
    file: str
    declaration: str
    code: str
    # The innermost call, assignment or `return` around the finding.
    sink: str


@dataclass(frozen=True)
class Finding:
    code: str
    message: str
    file: str
    start: tuple[int, int]
    end: tuple[int, int]
    # The words of each step that inference followed to it.
    path: list[str]

    def key(self, folder: Path, outline: Outline) -> Key:
        lines = read(folder / self.file).split("\n")
        start, end = offset(lines, *self.start), offset(lines, *self.end)
        declaration = outline.innermost({"class", "member"}, self.file, start, end)
        sink = outline.innermost({"sink"}, self.file, start, end)
        return Key(Path(self.file).name, declaration, self.code, sink)

    def reports(self, planted: Planted) -> bool:
        is_there = self.file == planted.file and self.start[0] == planted.line
        origin = f"(from {Path(planted.file).name}:{planted.line})"
        is_from_there = any(step.endswith(origin) for step in self.path)
        return (is_there or is_from_there) and self.code in LEAK_CODES


def offset(lines: list[str], line: int, column: int) -> int:
    return sum(len(earlier) + 1 for earlier in lines[: line - 1]) + column - 1


@dataclass(frozen=True)
class Gradus:
    binary: Path
    jdk: Path
    classpath: str
    settings: Path | None = None

    def check(self, folder: Path, infers: bool) -> list[Finding]:
        """Warnings are findings too."""
        report = self.run(folder, "check", "--format", "json", *["--infer"] * infers)
        return [parse(diagnostic) for diagnostic in json.loads(report)["diagnostics"]]

    def run(self, folder: Path, *arguments: str) -> str:
        settings = ["--config", str(self.settings)] if self.settings else ["--no-config"]
        command = [str(self.binary), *arguments, *settings, "-cp", self.classpath, "."]
        environment = os.environ | {"JAVA_HOME": str(self.jdk)}
        run = subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False
        )
        if run.returncode not in (0, 1):
            raise SystemExit(
                f"error: Gradus ended with {run.returncode} in {folder}:\n{run.stderr}"
            )
        return run.stdout


def parse(diagnostic: dict[str, Any]) -> Finding:
    return Finding(
        code=diagnostic["code"],
        message=diagnostic["message"],
        file=str(Path(diagnostic["file"])),
        start=(diagnostic["line"], diagnostic["column"]),
        end=(diagnostic["endLine"], diagnostic["endColumn"]),
        path=[step["label"] for step in diagnostic.get("path", [])],
    )
