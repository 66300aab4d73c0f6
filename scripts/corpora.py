"""Finds JDKs, and fetches real Java code into target/corpora. None of it is committed."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
STORE = ROOT / "target" / "corpora"
COPY = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy"


def jdk(version: int) -> Path:
    """JAVA<version>_HOME, else a JDK of that version under /usr/lib/jvm."""
    named = os.environ.get(f"JAVA{version}_HOME")
    for home in ([Path(named)] if named else []) + sorted(Path("/usr/lib/jvm").glob("*")):
        release = home / "release"
        if (home / "bin/javac").exists() and release.exists() and f'JAVA_VERSION="{version}' in release.read_text():
            return home
    sys.exit(f"JDK {version} is needed: install it, or set JAVA{version}_HOME")


def artifact(coordinates: str) -> Path:
    """A jar from Maven's repositories, by group:artifact:version[:jar:classifier]."""
    folder = STORE / "jars" / coordinates.replace(":", "_")
    if not any(folder.glob("*.jar")):
        folder.mkdir(parents=True, exist_ok=True)
        command = ["mvn", "-B", "-q", COPY, f"-Dartifact={coordinates}", f"-DoutputDirectory={folder}"]
        subprocess.run(command, check=True, cwd=folder, stdout=sys.stderr)
    return next(folder.glob("*.jar"))


def unpack(archive: Path, prefix: str, folder: Path) -> Path:
    """The Java files under a prefix, without module declarations."""
    done = folder / ".unpacked"
    if not done.exists():
        with zipfile.ZipFile(archive) as sources:
            for name in sources.namelist():
                if name.startswith(prefix) and name.endswith(".java") and not name.endswith("module-info.java"):
                    target = folder / name.removeprefix(prefix)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    target.write_bytes(sources.read(name))
        done.touch()
    return folder


def jdk_module(module: str) -> Path:
    """The sources of one module of JDK 25."""
    return unpack(jdk(25) / "lib/src.zip", f"{module}/", STORE / module)


def library_sources(coordinates: str) -> Path:
    return unpack(artifact(f"{coordinates}:jar:sources"), "", STORE / coordinates.replace(":", "_"))


def java_files(folder: Path) -> list[Path]:
    return sorted(folder.rglob("*.java"))
