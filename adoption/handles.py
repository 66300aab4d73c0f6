"""Gives the handle type of a library an owed grade, and scores the findings and planted faults."""

import json
import shutil
import subprocess
import sys
import tomllib
from collections import Counter, defaultdict
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

import corpora
import pinned_jars
from findings import LEAK_CODES, Gradus, Key
from outline import Outline

FOLDER = Path(__file__).with_name("handles")
SCRATCH = corpora.ROOT / "target" / "adoption" / "handles"
TRUE = "a true fault"
UNLABELLED = "unlabelled"


@dataclass(frozen=True)
class Tally:
    # How many findings each pattern of code gave.
    patterns: Counter[str]
    planted: int
    found: int
    # Each fault has a twin without it, which must pass.
    twins_passed: int

    def holds(self) -> bool:
        return not self.patterns[UNLABELLED] and self.planted == self.found == self.twins_passed


def names() -> list[str]:
    return sorted(folder.name for folder in FOLDER.iterdir())


def report(libraries: list[str], binary: Path, jdk: Path) -> bool:
    tallies = [tally(FOLDER / name, binary, jdk) for name in libraries]
    totals = sum((each.patterns for each in tallies), Counter({TRUE: 0}))
    rows = {"Findings": [str(each.patterns.total()) for each in tallies]}
    for pattern, _ in totals.most_common():
        rows[f"- {pattern}"] = [str(each.patterns[pattern]) for each in tallies]
    rows["Planted, found"] = [f"{each.found} of {each.planted}" for each in tallies]
    rows["Mended, passed"] = [f"{each.twins_passed} of {each.planted}" for each in tallies]
    print("\nWith the handle type graded @Linear. The findings are model-labelled.\n")
    print(f"| | {' | '.join(libraries)} |\n{'|---' * (len(libraries) + 1)}|")
    for title, cells in rows.items():
        print(f"| {title} | {' | '.join(cells)} |")
    holds = all(each.holds() for each in tallies)
    if not holds:
        print("\nFAILED. A finding has no label, a fault was missed, or a mended one is rejected")
    return holds


def tally(folder: Path, binary: Path, jdk: Path) -> Tally:
    plan = load(folder / "faults.toml")
    classpath = pinned_jars.classpath(pinned_jars.listed_in(folder / "classpath.jars"))
    gradus, copy = Gradus(binary, jdk, classpath, folder / "gradus.toml"), SCRATCH / folder.name
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(corpora.library_sources(plan["sources"]), copy)
    patterns = judge(folder, gradus, copy)

    planted, faults = copy / "Planted.java", plan["fault"]
    members = [" ".join(fault[side].split()) for fault in faults for side in ("faulty", "mended")]
    planted.write_text("\n".join([plan["imports"] + " class Planted {", *members, "}\n"]))
    options = ["-proc:none", "-nowarn", "-d", str(SCRATCH / "classes")]
    library = corpora.artifact(plan["sources"])
    subprocess.run([jdk / "bin/javac", *options, "-cp", library, planted], check=True)
    findings = [each for each in gradus.check(copy, False) if each.file == planted.name]
    rejected = {each.start[0] for each in findings}
    reported = {each.start[0] for each in findings if each.code in LEAK_CODES}
    found = twins_passed = 0
    for index, fault in enumerate(faults):
        is_found, is_passed = 2 + 2 * index in reported, 3 + 2 * index not in rejected
        found, twins_passed = found + is_found, twins_passed + is_passed
        if not (is_found and is_passed):
            print(f"{folder.name}: wrong on `{fault['kind']}` in {planted}", file=sys.stderr)
    return Tally(patterns, len(faults), found, twins_passed)


def judge(folder: Path, gradus: Gradus, copy: Path) -> Counter[str]:
    """A label serves once, so a new finding cannot hide behind an old one with the same key."""
    labels: dict[Key, list[str]] = defaultdict(list)
    for label in load(folder / "labels.toml").get("label", []):
        for finding in label["findings"]:
            labels[Key(*finding)].append(label["pattern"])
    outline, patterns = Outline(gradus.jdk, copy), Counter[str]()
    for each in gradus.check(copy, False):
        key = each.key(copy, outline)
        if not labels[key]:
            place = f"{copy / each.file}:{each.start[0]}"
            print(f"unlabelled {json.dumps(astuple(key))} {place}", file=sys.stderr)
        patterns[labels[key].pop() if labels[key] else UNLABELLED] += 1
    for key in (key for key, left in labels.items() if left):
        print(f"no longer reported: {json.dumps(astuple(key))}", file=sys.stderr)
    return patterns


def load(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))
