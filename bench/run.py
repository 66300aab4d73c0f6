#!/usr/bin/env python3
"""Times Gradus against javac and two other checkers, and fails if it misses a limit."""

import argparse
import math
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

sys.path.append(str(Path(__file__).resolve().parent.parent / "scripts"))

import corpora
import peers
import workloads

MOST_GROWTH = 12
MOST_MEGABYTES = 1500
MOST_SECONDS = 120


class Failure(Exception):
    """A command ended with an error. It holds the lines that say why."""


@dataclass
class Cost:
    seconds: float
    megabytes: float


@dataclass
class Bench:
    gradus: Path
    home: Path
    scratch: Path
    runs: int
    has_peers: bool

    def measure(self, command: list[str], runs: int, prepare: Callable[[], object] = lambda: None) -> Cost:
        """The median wall time and peak memory. A slow command is stopped."""
        environment = os.environ | {"JAVA_HOME": str(self.home), "GRADUS_CACHE_DIR": str(self.scratch / "cache")}
        costs = []
        for _ in range(runs):
            prepare()
            with tempfile.TemporaryFile() as output:
                start = time.perf_counter()
                child = subprocess.Popen(command, stdout=output, stderr=output, env=environment)
                alarm = threading.Timer(MOST_SECONDS, child.kill)
                alarm.start()
                _, status, usage = os.wait4(child.pid, 0)
                alarm.cancel()
                costs.append(Cost(time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6))
                if status != 0 and costs[-1].seconds < MOST_SECONDS:
                    output.seek(0)
                    lines = output.read().decode(errors="replace").splitlines()
                    raise Failure("\n".join([f"{command[0]} failed:", *[line for line in lines if "error" in line][:10]]))
        return Cost(statistics.median(cost.seconds for cost in costs), statistics.median(cost.megabytes for cost in costs))

    def check(self, sources: Path, prepare: Callable[[], object], runs: int) -> Cost:
        return self.measure([str(self.gradus), "check", "--no-config", str(sources)], runs, prepare)

    def empty_cache(self) -> None:
        shutil.rmtree(self.scratch / "cache", ignore_errors=True)

    def javac(self, sources: Path, options: list[str]) -> float:
        command = peers.javac(self.home, sources, self.scratch / "runtime.jar", ["-proc:none", *options])
        return self.measure(command, self.runs).seconds

    def others(self, sources: Path, options: list[str]) -> list[float]:
        """The seconds of javac, then of each checker, which is run once because it is slow."""
        arguments = (self.home, sources, self.scratch / "runtime.jar")
        checkers = [peers.tainting_checker, peers.nullaway] if self.has_peers else []
        return [self.javac(sources, options), *(self.checker(checker(*arguments, options)) for checker in checkers)]

    def checker(self, command: list[str]) -> float:
        """Not a number if the checker fails, which is no fault of ours."""
        try:
            return self.measure(command, 1).seconds
        except Failure as failure:
            print(failure, file=sys.stderr)
            return math.nan


def share(cost: Cost, seconds: float) -> str:
    if math.isnan(seconds):
        return "failed"
    if seconds >= MOST_SECONDS:
        return f"under {math.ceil(1000 * cost.seconds / seconds) / 1000}: stopped at {MOST_SECONDS} s"
    return f"{cost.seconds / seconds:.3f} of {seconds:.1f} s"


def row(work: str, cost: Cost, others: list[float], limit: float | None) -> bool:
    cells = [share(cost, seconds) for seconds in others]
    holds = limit is None or cost.seconds / others[0] <= limit
    print(f"| {work} | {cost.seconds:.2f} s | {limit or 'none'}{'' if holds else ', MISSED'} | {' | '.join(cells)} |", flush=True)
    return holds


def edit(sources: Path) -> None:
    """Adds a graded method, as between two saves."""
    path = sources / "p0/Desk0.java"
    method = f"  void edit{time.monotonic_ns()}(@Once Ticket ticket) {{ admit(ticket); }}\n}}\n"
    path.write_text(path.read_text().removesuffix("}\n") + method)


def run(bench: Bench) -> bool:
    subprocess.run([bench.gradus, "runtime-jar", bench.scratch / "runtime.jar"], check=True)
    names = ["javac", "Tainting Checker", "NullAway"] if bench.has_peers else ["javac"]
    print(f"| Work | Gradus | Limit, as a share of javac | {' | '.join(names)} |\n{'|---' * (3 + len(names))}|")
    large = workloads.graded(bench.scratch / "large", 100_000, has_own_kind=False)
    base = bench.check(large, bench.empty_cache, 5)
    results = [row("100,000 graded lines, empty cache", base, bench.others(large, []), 0.10)]

    # This adds a cold compilation of the grade classes, which the last row holds to a limit.
    own = workloads.graded(bench.scratch / "own", 100_000, has_own_kind=True)
    cost = bench.check(own, bench.empty_cache, 5)
    row("The same, with a kind of their own", cost, [bench.javac(own, [])], None)

    compiler = workloads.compiler(bench.scratch / "compiler")
    as_module = ["--patch-module", f"jdk.compiler={compiler}", "--add-reads", "jdk.compiler=ALL-UNNAMED"]
    cost = bench.check(compiler, bench.empty_cache, 5)
    results.append(row("`jdk.compiler`, four graded methods", cost, bench.others(compiler, as_module), 0.05))

    small = workloads.five_files(bench.scratch / "small")
    others, cold = bench.others(small, []), bench.check(small, bench.empty_cache, 9)
    results.append(row("Five files, after an edit", bench.check(small, lambda: edit(small), 9), others, 0.25))
    results.append(row("Five files, empty cache", cold, others, 1.3))

    huge = bench.check(workloads.graded(bench.scratch / "huge", 1_000_000, has_own_kind=False), bench.empty_cache, bench.runs)
    slower, larger = huge.seconds / base.seconds, huge.megabytes / base.megabytes
    print(f"\n100,000 lines: {base.megabytes:.0f} MB. 1,000,000 lines: {huge.seconds:.1f} s and {huge.megabytes:.0f} MB (limit {MOST_MEGABYTES}),")
    print(f"which is {slower:.1f} times the time and {larger:.1f} times the memory (limit {MOST_GROWTH}).")
    return all(results) and max(slower, larger) <= MOST_GROWTH and huge.megabytes < MOST_MEGABYTES


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gradus", type=Path, default=corpora.ROOT / "target/release/gradus")
    parser.add_argument("--runs", type=int, default=3, help="runs of javac, and of the largest check")
    parser.add_argument("--no-peers", action="store_true", help="compare with javac alone")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        return 0 if run(Bench(arguments.gradus, corpora.jdk(25), Path(scratch), arguments.runs, not arguments.no_peers)) else 1


if __name__ == "__main__":
    sys.exit(main())
