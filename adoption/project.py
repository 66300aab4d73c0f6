"""A project's data files: what to fetch, what to grade, and which leaks to plant."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path

FOLDER = Path(__file__).with_name("projects")


@dataclass(frozen=True)
class Leak:
    kind: str
    # The class that gets `member` as its last.
    into: str
    member: str


@dataclass(frozen=True)
class Project:
    folder: Path
    sources: str
    # The declarations that each annotation of Gradus goes on.
    grades: dict[str, list[str]]
    leaks: list[Leak]
    held_out: bool = False
    # Source jars lack the `lombok.config` that they were built with.
    lombok_config: str = ""
    # File names in the source jar that are no part of the library.
    left_out: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def jars(self) -> Path:
        return self.folder / "classpath.jars"

    @property
    def labels(self) -> Path:
        return self.folder / "labels.toml"


def load(folder: Path) -> Project:
    settings = tomllib.loads((folder / "grades.toml").read_text(encoding="utf-8"))
    leaks = tomllib.loads((folder / "leaks.toml").read_text(encoding="utf-8"))["leak"]
    return Project(folder, leaks=[Leak(**leak) for leak in leaks], **settings)


def load_all() -> list[Project]:
    return [load(folder) for folder in sorted(FOLDER.iterdir())]
