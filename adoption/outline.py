"""Where the declarations and calls of some Java sources are, by name."""

import subprocess
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path


@dataclass(frozen=True)
class Place:
    """The kinds are:

    class   a whole class, named `Outer.Inner`
    member  a whole field or method, named `Class.member`; a constructor is `Class.new`
    type    where a grade goes: `Class.field`, the result `Class.method()`, or
            `Class.method(parameter)`; with `<0>` after it, the first type argument
    sink    a call, an assignment or a `return`
    """

    file: str
    kind: str
    name: str
    start: int
    end: int


class Outline:
    def __init__(self, jdk: Path, folder: Path) -> None:
        program = Path(__file__).with_name("Outline.java")
        listing = subprocess.check_output([jdk / "bin/java", program, folder], encoding="utf-8")
        rows = (line.split("\t") for line in listing.splitlines())
        self.places = [
            Place(file, kind, name, int(start), int(end)) for file, kind, name, start, end in rows
        ]

    def named(self, kind: str, pattern: str) -> list[Place]:
        """A name covers all overloads, and `*` stands for any text."""
        of_kind = (place for place in self.places if place.kind == kind)
        found = [place for place in of_kind if fnmatchcase(place.name, pattern)]
        if not found:
            raise SystemExit(f"error: `{pattern}` matches no declaration")
        return found

    def innermost(self, kinds: set[str], file: str, start: int, end: int) -> str:
        """The name of the smallest place that holds the range and more, if there is one."""
        around = [
            place
            for place in self.places
            if place.file == file and place.kind in kinds
            if place.start <= start and end <= place.end and place.end - place.start > end - start
        ]
        return min(around, key=lambda place: place.end - place.start).name if around else ""
