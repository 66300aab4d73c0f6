#!/usr/bin/env python3
"""Grades the credentials of real projects, and scores Gradus's findings and the planted leaks."""

import argparse
import json
import os
import subprocess
import sys
from dataclasses import astuple, dataclass
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent / "scripts"))

import corpora
import findings
import pinned_jars
import scratch
from labels import Labels, Verdict
from outline import Outline
from project import Project, load_all
from score import HEADER, Score, total

SCRATCH = corpora.ROOT / "target" / "adoption"


@dataclass
class Trial:
    """One project's two scratch copies. They are kept, so that findings can be read in place."""

    project: Project
    gradus: Path
    jdk: Path

    def __post_init__(self) -> None:
        self.graded = SCRATCH / self.project.name / "graded"
        self.planted = SCRATCH / self.project.name / "planted"
        self.classpath = pinned_jars.classpath(pinned_jars.listed_in(self.project.jars))
        self.grades = scratch.write_graded(self.project, self.jdk, self.graded)
        self.outline = Outline(self.jdk, self.graded)
        self.leaks = scratch.write_planted(self.project, self.graded, self.outline, self.planted)

    def score(self) -> Score:
        verdicts = self.verdicts()
        kinds = (Verdict.TRUE, Verdict.HARMLESS, Verdict.FALSE, None)
        plain, harmless, false, unlabelled = map(verdicts.count, kinds)
        counts = (plain + harmless, harmless, false, unlabelled)
        return Score(self.grades, *counts, self.leaks_found(), len(self.leaks))

    def verdicts(self) -> list[Verdict | None]:
        labels = Labels(self.project.labels)
        verdicts = []
        for finding in findings.check(self.gradus, self.jdk, self.graded, self.classpath):
            key = finding.key(self.graded, self.outline)
            verdicts.append(labels.take(key))
            if verdicts[-1] is None:
                place = f"{self.graded / finding.file}:{finding.start[0]}"
                self.tell(f"unlabelled {json.dumps(astuple(key))}\n  {place}: {finding.message}")
        for key, unused in labels.unused():
            verdict = unused.name.lower()
            self.tell(f"no longer reported, labelled {verdict}: {json.dumps(astuple(key))}")
        return verdicts

    def leaks_found(self) -> int:
        found = findings.check(self.gradus, self.jdk, self.planted, self.classpath)
        missed = [leak for leak in self.leaks if not any(each.reports(leak) for each in found)]
        for leak in missed:
            self.tell(f"missed the leak `{leak.leak.kind}`: {self.planted / leak.file}:{leak.line}")
        return len(self.leaks) - len(missed)

    def compiles(self) -> bool:
        runtime = SCRATCH / "runtime.jar"
        subprocess.run([self.gradus, "runtime-jar", runtime], check=True)
        options = ["-encoding", "UTF-8", "-nowarn", "-d", str(self.planted.with_name("classes"))]
        classpath = os.pathsep.join([str(runtime), self.classpath])
        sources = map(str, corpora.java_files(self.planted))
        command = [str(self.jdk / "bin/javac"), *options, "-cp", classpath, *sources]
        compiles = subprocess.run(command, check=False).returncode == 0
        self.tell("compiles" if compiles else "DOES NOT COMPILE")
        return compiles

    def tell(self, news: str) -> None:
        print(f"{self.project.name}: {news}", file=sys.stderr)


def report(scores: list[tuple[Project, Score]]) -> bool:
    """The held-out projects must reach the limits by themselves."""
    print(f"\nThe findings are model-labelled.\n\n{HEADER}")
    failures = []
    for group, held_out in [("Tuned on", False), ("Held out", True)]:
        own = {project.name: score for project, score in scores if project.held_out == held_out}
        if own:
            together = total(list(own.values()))
            for name, score in (own | {f"**{group}**": together}).items():
                print(score.row(name))
            failures += [f"{group}: {failure}" for failure in together.failures()]
    for failure in failures:
        print(f"\nFAILED. {failure}")
    return not failures


def main() -> int:
    projects = load_all()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gradus", type=Path, default=corpora.ROOT / "target/debug/gradus")
    parser.add_argument(
        "--only",
        action="append",
        choices=[project.name for project in projects],
        help="run this project; a held-out one without labels runs only when it is named",
    )
    parser.add_argument(
        "--compile",
        action="store_true",
        help="check nothing, but compile the planted copies with javac",
    )
    arguments = parser.parse_args()
    if arguments.only:
        projects = [project for project in projects if project.name in arguments.only]
    elif not arguments.compile:
        unseen = [each for each in projects if each.held_out and not each.labels.exists()]
        for project in unseen:
            print(f"NOT RUN: {project.name} is held out, and has no labels yet")
            projects.remove(project)
    trials = (Trial(project, arguments.gradus.resolve(), corpora.jdk(17)) for project in projects)
    if arguments.compile:
        results = [trial.compiles() for trial in trials]
        return 0 if all(results) else 1
    return 0 if report([(trial.project, trial.score()) for trial in trials]) else 1


if __name__ == "__main__":
    sys.exit(main())
