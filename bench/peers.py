"""The commands that Gradus is measured against: javac, alone and with each of two checkers."""

import os
import subprocess
import sys
from pathlib import Path

import corpora

CHECKER_FRAMEWORK = ["org.checkerframework:checker:3.54.1"]
NULLAWAY = ["com.uber.nullaway:nullaway:0.13.2", "com.google.errorprone:error_prone_core:2.42.0"]
JAVAC_INTERNALS = ["api", "code", "comp", "file", "main", "model", "parser", "processing", "tree", "util"]


def with_dependencies(artifacts: list[str]) -> str:
    """A classpath of the artifacts and all that they need."""
    folder = corpora.STORE / "peers" / artifacts[0].replace(":", "_")
    if not (folder / "jars").exists():
        entry = "<dependency><groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version></dependency>"
        dependencies = "".join(entry.format(*artifact.split(":")) for artifact in artifacts)
        folder.mkdir(parents=True, exist_ok=True)
        identity = "<modelVersion>4.0.0</modelVersion><groupId>bench</groupId><artifactId>peer</artifactId><version>1</version>"
        (folder / "pom.xml").write_text(f"<project>{identity}<dependencies>{dependencies}</dependencies></project>")
        command = ["mvn", "-B", "-q", f"{corpora.COPY}-dependencies", "-DoutputDirectory=jars"]
        subprocess.run(command, check=True, cwd=folder, stdout=sys.stderr)
    return os.pathsep.join(map(str, sorted((folder / "jars").glob("*.jar"))))


def javac(home: Path, sources: Path, runtime: Path, options: list[str], classpath: str = "") -> list[str]:
    listing = sources.with_suffix(".files")
    listing.write_text("\n".join(f'"{path}"' for path in corpora.java_files(sources)), encoding="utf-8")
    path = os.pathsep.join(filter(None, [str(runtime), classpath]))
    return [str(home / "bin/javac"), "-d", str(sources.with_suffix(".classes")), "-cp", path, *options, f"@{listing}"]


def opened() -> list[str]:
    return [f"-J--add-opens=jdk.compiler/com.sun.tools.javac.{package}=ALL-UNNAMED" for package in JAVAC_INTERNALS]


def tainting_checker(home: Path, sources: Path, runtime: Path, options: list[str]) -> list[str]:
    path = with_dependencies(CHECKER_FRAMEWORK)
    checker = ["-processorpath", path, "-processor", "org.checkerframework.checker.tainting.TaintingChecker", "-Awarns"]
    return javac(home, sources, runtime, [*opened(), *checker, *options], path)


def nullaway(home: Path, sources: Path, runtime: Path, options: list[str]) -> list[str]:
    packages = ",".join(sorted(folder.name for folder in sources.iterdir() if folder.is_dir()))
    plugin = f"-Xplugin:ErrorProne -XepDisableAllChecks -Xep:NullAway:WARN -XepOpt:NullAway:AnnotatedPackages={packages}"
    policy = ["-XDcompilePolicy=simple", "--should-stop=ifError=FLOW", "-processorpath", with_dependencies(NULLAWAY)]
    return javac(home, sources, runtime, [*opened(), *policy, plugin, *options])
