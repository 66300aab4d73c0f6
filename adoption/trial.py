"""Runs Gradus on one project, with all its grades written or with most of them inferred."""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import astuple, dataclass
from pathlib import Path

import corpora
import pinned_jars
import scratch
from findings import Gradus
from labels import Labels, Verdict
from outline import Outline
from project import Project
from score import Score

SCRATCH = corpora.ROOT / "target" / "adoption"
ANNOTATION = re.compile(r"@(gradus\.(std\.)?)?(Private|Poly|Borrowed)\b")


@dataclass
class Trial:
    """Its scratch copies are kept, so that findings can be read in place."""

    project: Project
    binary: Path
    jdk: Path
    infers: bool

    def __post_init__(self) -> None:
        project, infers = self.project, self.infers
        self.folder = SCRATCH / ("inferred" if infers else "written") / project.name
        self.graded, self.planted = self.folder / "graded", self.folder / "planted"
        classpath = pinned_jars.classpath(pinned_jars.listed_in(project.jars))
        self.gradus = Gradus(self.binary, self.jdk, classpath)
        self.grades = scratch.write_graded(project, self.jdk, self.graded, infers)
        self.outline = Outline(self.jdk, self.graded)
        self.leaks = scratch.write_planted(project, self.graded, self.outline, self.planted, infers)

    def score(self) -> Score:
        verdicts = self.verdicts()
        kinds = (Verdict.TRUE, Verdict.HARMLESS, Verdict.FALSE, None)
        plain, harmless, false, unlabelled = map(verdicts.count, kinds)
        counts = (plain + harmless, harmless, false, unlabelled)
        inferred = self.write_inferred() if self.infers else 0
        return Score(self.grades, inferred, *counts, self.leaks_found(), len(self.leaks))

    def verdicts(self) -> list[Verdict | None]:
        own = Labels(self.project.inferred_labels if self.infers else self.project.labels)
        shared = Labels(self.project.labels) if self.infers else own
        verdicts = []
        for finding in self.gradus.check(self.graded, self.infers):
            key = finding.key(self.graded, self.outline)
            verdict = own.take(key)
            verdicts.append(shared.take(key) if verdict is None else verdict)
            if verdicts[-1] is None:
                place = f"{self.graded / finding.file}:{finding.start[0]}"
                self.tell(f"unlabelled {json.dumps(astuple(key))}\n  {place}: {finding.message}")
        for key, unused in own.unused():
            label = unused.name.lower()
            self.tell(f"no longer reported, labelled {label}: {json.dumps(astuple(key))}")
        return verdicts

    def leaks_found(self) -> int:
        found = self.gradus.check(self.planted, self.infers)
        missed = [leak for leak in self.leaks if not any(each.reports(leak) for each in found)]
        for leak in missed:
            self.tell(f"missed the leak `{leak.leak.kind}`: {self.planted / leak.file}:{leak.line}")
        return len(self.leaks) - len(missed)

    def write_inferred(self) -> int:
        """Gives the number of annotations that `infer --write` adds, if it keeps its promises."""
        annotated = self.folder / "annotated"
        shutil.rmtree(annotated, ignore_errors=True)
        shutil.copytree(self.graded, annotated)
        self.gradus.run(annotated, "infer", "--write")
        before, after = self.gradus.check(self.graded, True), self.gradus.check(annotated, False)
        promises = {
            "compiles": self.compiles(annotated),
            "has the same findings": [(each.file, each.message) for each in before]
            == [(each.file, each.message) for each in after],
            "needs no more annotations": not self.gradus.run(annotated, "infer"),
        }
        for promise in (promise for promise, is_kept in promises.items() if not is_kept):
            raise SystemExit(f"error: it is not true that {annotated} {promise}")
        return annotations_in(annotated) - annotations_in(self.graded)

    def compiles(self, folder: Path) -> bool:
        runtime = SCRATCH / "runtime.jar"
        subprocess.run([self.binary, "runtime-jar", runtime], check=True)
        options = ["-encoding", "UTF-8", "-nowarn", "-d", str(self.folder / "classes")]
        classpath = os.pathsep.join([str(runtime), self.gradus.classpath])
        sources = map(str, corpora.java_files(folder))
        command = [str(self.jdk / "bin/javac"), *options, "-cp", classpath, *sources]
        run = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        if run.returncode != 0:
            self.tell(f"DOES NOT COMPILE\n{run.stderr}")
        return run.returncode == 0

    def tell(self, news: str) -> None:
        print(f"{self.project.name}: {news}", file=sys.stderr)


def annotations_in(folder: Path) -> int:
    return sum(len(ANNOTATION.findall(scratch.read(path))) for path in corpora.java_files(folder))
