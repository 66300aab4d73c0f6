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
    # With inference, a secret that `member` only returns or stores is not out yet. These statements
    # follow it, and print what it gave.
    then: str = ""


@dataclass(frozen=True)
class Project:
    folder: Path
    sources: str
    # The declarations that credentials start from. They are `@Private`.
    secrets: list[str]
    # What else each annotation must go on, if it is not inferred.
    passing_on: dict[str, list[str]]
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

    @property
    def inferred_labels(self) -> Path:
        """For the findings that only inference leads to."""
        return self.folder / "inferred_labels.toml"

    def grades(self, infers: bool) -> list[tuple[str, str]]:
        """Each annotation with a pattern of the declarations that it goes on."""
        lists = [("gradus.std.Private", self.secrets), *([] if infers else self.passing_on.items())]
        return [(annotation, name) for annotation, names in lists for name in names]


def load(folder: Path) -> Project:
    settings = tomllib.loads((folder / "grades.toml").read_text(encoding="utf-8"))
    leaks = tomllib.loads((folder / "leaks.toml").read_text(encoding="utf-8"))["leak"]
    return Project(folder, leaks=[Leak(**leak) for leak in leaks], **settings)


def load_all() -> list[Project]:
    return [load(folder) for folder in sorted(FOLDER.iterdir())]
