"""Makes scratch copies of a project, with its grades and its planted leaks written in."""

import shutil
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import corpora
from outline import Outline
from project import Leak, Project


@dataclass(frozen=True)
class Insertion:
    file: str
    offset: int
    text: str


@dataclass(frozen=True)
class Planted:
    leak: Leak
    file: str
    line: int


def read(path: Path) -> str:
    """Keeps line ends as they are, since javac's offsets count them."""
    return path.read_bytes().decode("utf-8")


def write_graded(project: Project, jdk: Path, folder: Path, infers: bool) -> int:
    """Gives the number of grades that it wrote."""
    shutil.rmtree(folder, ignore_errors=True)
    left_out = shutil.ignore_patterns(*project.left_out)
    shutil.copytree(corpora.library_sources(project.sources), folder, ignore=left_out)
    (folder / "lombok.config").write_text(f"config.stopBubbling = true\n{project.lombok_config}")
    outline = Outline(jdk, folder)
    grades = {
        Insertion(place.file, place.start, f"@{annotation} ")
        for annotation, name in project.grades(infers)
        for place in outline.named("type", name)
    }
    insert(folder, list(grades))
    return len(grades)


def write_planted(
    project: Project, graded: Path, outline: Outline, folder: Path, infers: bool
) -> list[Planted]:
    """Each leak gets one line to itself, which tells its findings from all others."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(graded, folder)
    insertions = []
    for number, leak in enumerate(project.leaks):
        hosts = outline.named("class", leak.into)
        if len(hosts) > 1:
            raise SystemExit(f"error: `{leak.into}` matches {len(hosts)} classes")
        line = " ".join(leak.member.split())
        if infers and leak.then:
            line += f" void then{number}() {{ {leak.then} }}"
        insertions.append(Insertion(hosts[0].file, hosts[0].end - len("}"), f"\n{line}\n"))
    insert(folder, insertions)
    return [
        Planted(leak, insertion.file, line_of(insertion, folder))
        for leak, insertion in zip(project.leaks, insertions, strict=True)
    ]


def line_of(insertion: Insertion, folder: Path) -> int:
    return read(folder / insertion.file).split("\n").index(insertion.text.strip()) + 1


def insert(folder: Path, insertions: list[Insertion]) -> None:
    by_file = defaultdict(list)
    for insertion in insertions:
        by_file[insertion.file].append(insertion)
    for file, own in by_file.items():
        text = read(folder / file)
        for insertion in sorted(own, key=lambda insertion: -insertion.offset):
            text = text[: insertion.offset] + insertion.text + text[insertion.offset :]
        (folder / file).write_bytes(text.encode("utf-8"))
