#!/usr/bin/env python3
"""Grades credentials and handles in real projects, and scores findings and planted faults."""

import argparse
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent / "scripts"))

import corpora
import handles
from project import Project, load_all
from score import HEADER, Score, total
from trial import Trial

WAYS = {
    "written": "With every grade written",
    "inferred": "With only the secrets graded, and --infer",
}


def report(title: str, scores: list[tuple[Project, Score]]) -> bool:
    """The held-out projects must reach the limits by themselves."""
    print(f"\n{title}. The findings are model-labelled.\n\n{HEADER}")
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
        choices=[*(project.name for project in projects), *handles.names()],
        help="run this project; a held-out one without labels runs only when it is named",
    )
    parser.add_argument("--way", choices=[*WAYS, "handles"], help="run only this way of grading")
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
    binary, jdk, results = arguments.gradus.resolve(), corpora.jdk(17), []
    for way in (way for way in WAYS if projects and arguments.way in (None, way)):
        trials = (Trial(project, binary, jdk, way == "inferred") for project in projects)
        if arguments.compile:
            results += [trial.compiles(trial.planted) for trial in trials]
        else:
            results.append(report(WAYS[way], [(trial.project, trial.score()) for trial in trials]))
    libraries = [name for name in handles.names() if name in (arguments.only or [name])]
    if libraries and arguments.way in (None, "handles") and not arguments.compile:
        results.append(handles.report(libraries, binary, jdk))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
