#!/usr/bin/env python3
"""Compares what Gradus resolves calls and field accesses to with what javac does, on real code.

Fails unless every corpus has at least 99% the same and at most 0.05% resolved to something else.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import corpora

LEAST_SAME = 99.0
MOST_OTHER = 0.05
GUAVA_NEEDS = [
    "com.google.guava:failureaccess:1.0.3",
    "org.jspecify:jspecify:1.0.0",
    "com.google.errorprone:error_prone_annotations:2.42.0",
    "com.google.j2objc:j2objc-annotations:3.1",
]


@dataclass
class Corpus:
    sources: Path
    classpath: list[Path]
    javac_options: list[str]


def of_module(module: str) -> Corpus:
    sources = corpora.jdk_module(module)
    return Corpus(sources, [], ["--patch-module", f"{module}={sources}"])


def of_library(coordinates: str, needs: list[str]) -> Corpus:
    return Corpus(corpora.library_sources(coordinates), [corpora.artifact(need) for need in needs], [])


CORPORA: dict[str, Callable[[], Corpus]] = {
    "jdk.compiler": lambda: of_module("jdk.compiler"),
    "java.net.http": lambda: of_module("java.net.http"),
    "guava": lambda: of_library("com.google.guava:guava:33.5.0-jre", GUAVA_NEEDS),
    "commons-lang": lambda: of_library("org.apache.commons:commons-lang3:3.20.0", []),
}


def references(command: list[str | Path]) -> dict[str, str]:
    """From each place to its member. The numbers in the names of local classes are dropped."""
    listed = subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    pairs = (line.rsplit("\t", 1) for line in listed.splitlines())
    return {place: re.sub(r"\$\d+", "$", member) for place, member in pairs}


def compare(name: str, gradus: Path, shown: int) -> bool:
    corpus = CORPORA[name]() if name in CORPORA else of_module(name)
    home = corpora.jdk(25)
    classpath = ["-cp", os.pathsep.join(map(str, corpus.classpath))] if corpus.classpath else []
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as files:
        files.write("\n".join(map(str, corpora.java_files(corpus.sources))))
        files.flush()
        oracle = Path(__file__).with_name("JavacReferences.java")
        theirs = references([home / "bin/java", oracle, files.name, "-proc:none", *classpath, *corpus.javac_options])
    ours = references([gradus, "references", "--no-config", "--java-home", home, *classpath, corpus.sources])
    unresolved = [place for place in theirs if place not in ours]
    other = [place for place, member in theirs.items() if ours.get(place, member) != member]
    same = len(theirs) - len(unresolved) - len(other)
    same_share, other_share = 100 * same / len(theirs), 100 * len(other) / len(theirs)
    print(f"| {name} | {len(theirs):,} | {same_share:.3f}% | {len(other)} ({other_share:.3f}%) | {len(unresolved)} |", flush=True)
    for place in other[:shown] + unresolved[:shown]:
        print(f"  {place}: javac {theirs[place]}, Gradus {ours.get(place, 'nothing')}", file=sys.stderr)
    return same_share >= LEAST_SAME and other_share <= MOST_OTHER


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="*", default=list(CORPORA), help=f"{', '.join(CORPORA)}, or any JDK module")
    parser.add_argument("--gradus", type=Path, default=corpora.ROOT / "target/release/gradus")
    parser.add_argument("--show", type=int, default=0, metavar="N", help="list up to N differences of each sort")
    arguments = parser.parse_args()
    print("| Corpus | Calls and field accesses | As javac | To another member | Unresolved |\n|---|---|---|---|---|")
    return 0 if all([compare(name, arguments.gradus, arguments.show) for name in arguments.corpus]) else 1


if __name__ == "__main__":
    sys.exit(main())
