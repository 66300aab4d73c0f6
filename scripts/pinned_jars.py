"""Turns a list of exact Maven coordinates into a classpath, with one run of Maven."""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import corpora


def listed_in(path: Path) -> list[str]:
    """The file holds one group:artifact:version[:classifier] on each line, and comments."""
    lines = (line.strip() for line in path.read_text(encoding="utf-8").splitlines())
    return [line for line in lines if line and not line.startswith("#")]


def classpath(artifacts: list[str]) -> str:
    """Just these jars: nothing that they depend on is added."""
    digest = hashlib.sha256("\n".join(artifacts).encode()).hexdigest()
    folder = corpora.STORE / "classpaths" / digest[:16]
    done = folder / ".fetched"
    if not done.exists():
        fetch(artifacts, folder)
        done.touch()
    jars = sorted((folder / "jars").glob("*.jar"))
    if len(jars) != len(artifacts):
        sys.exit(f"{folder} holds {len(jars)} jars, not {len(artifacts)}: delete it and try again")
    return os.pathsep.join(map(str, jars))


def fetch(artifacts: list[str], folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    (folder / "pom.xml").write_text(pom(artifacts), encoding="utf-8")
    goal = f"{corpora.COPY}-dependencies"
    command = ["mvn", "-B", "-q", goal, "-DoutputDirectory=jars", "-Dmdep.prependGroupId"]
    subprocess.run(command, check=True, cwd=folder, stdout=sys.stderr)


def pom(artifacts: list[str]) -> str:
    return f"""<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>gradus</groupId><artifactId>pinned</artifactId><version>1</version>
  <dependencies>{"".join(map(dependency, artifacts))}</dependencies>
</project>
"""


def dependency(coordinates: str) -> str:
    group, artifact, version, *classifiers = coordinates.split(":")
    return f"""
    <dependency>
      <groupId>{group}</groupId><artifactId>{artifact}</artifactId><version>{version}</version>
      {"".join(f"<classifier>{classifier}</classifier>" for classifier in classifiers)}
      <exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>
    </dependency>"""


if __name__ == "__main__":
    print(classpath(listed_in(Path(sys.argv[1]))))
