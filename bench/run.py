#!/usr/bin/env python3
"""Times Gradus against javac, and on request against two other checkers, and fails if it misses a limit."""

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
import editor
import inferred
import peers
import pinned_jars
import workloads

MOST_GROWTH = 12
MOST_MEGABYTES = 950
MOST_WEAR = 1.5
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

    def measure(self, command: list[str], runs: int, prepare: Callable[[], object] = lambda: None, status_wanted: int = 0) -> Cost:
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
                if os.waitstatus_to_exitcode(status) != status_wanted and costs[-1].seconds < MOST_SECONDS:
                    output.seek(0)
                    lines = output.read().decode(errors="replace").splitlines()
                    raise Failure("\n".join([f"{command[0]} failed:", *[line for line in lines if "error" in line][:10]]))
        return Cost(statistics.median(cost.seconds for cost in costs), statistics.median(cost.megabytes for cost in costs))

    def check(self, sources: Path, prepare: Callable[[], object], runs: int, jars: str = "") -> Cost:
        classpath = ["--classpath", jars] if jars else []
        return self.measure([str(self.gradus), "check", "--no-config", *classpath, str(sources)], runs, prepare)

    def infer(self, sources: Path, jars: str = "", status_wanted: int = 0) -> Cost:
        """With a warm cache."""
        command = [str(self.gradus), "check", "--no-config", "--infer", *(["--classpath", jars] if jars else []), str(sources)]
        self.measure(command, 1, self.empty_cache, status_wanted)
        return self.measure(command, self.runs, status_wanted=status_wanted)

    def editor(self, sources: Path) -> editor.Editor:
        return editor.Editor(self.gradus, sources, {"JAVA_HOME": str(self.home), "GRADUS_CACHE_DIR": str(self.scratch / "cache")})

    def empty_cache(self) -> None:
        shutil.rmtree(self.scratch / "cache", ignore_errors=True)

    def javac(self, sources: Path, options: list[str], jars: str = "") -> float:
        command = peers.javac(self.home, sources, self.scratch / "runtime.jar", ["-proc:none", *options], jars)
        return self.measure(command, 1).seconds

    def in_turns(self, check: Callable[[], Cost], javac: Callable[[], float]) -> tuple[Cost, float]:
        """The machine's speed drifts from minute to minute, and must not do so for one tool only."""
        costs, seconds = zip(*((check(), javac()) for _ in range(self.runs)))
        return sorted(costs, key=lambda cost: cost.seconds)[len(costs) // 2], statistics.median(seconds)

    def checkers(self, sources: Path, options: list[str]) -> list[float]:
        """The seconds of each, which is run once because it is slow."""
        arguments = (self.home, sources, self.scratch / "runtime.jar")
        checkers = [peers.tainting_checker, peers.nullaway] if self.has_peers else []
        return [self.checker(checker(*arguments, options)) for checker in checkers]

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


def row(work: str, times: tuple[Cost, float], checkers: list[float], limit: float) -> bool:
    cost, javac = times
    cells = [share(cost, seconds) for seconds in [javac, *checkers]]
    holds = cost.seconds / javac <= limit
    print(f"| {work} | {cost.seconds:.2f} s | {limit}{'' if holds else ', MISSED'} | {' | '.join(cells)} |", flush=True)
    return holds


def edit(sources: Path) -> None:
    """Adds a graded method, as between two saves."""
    path = sources / "p0/Desk0.java"
    method = f"  void edit{time.monotonic_ns()}(@Once Ticket ticket) {{ admit(ticket); }}\n}}\n"
    path.write_text(path.read_text().removesuffix("}\n") + method)


def jars_in(name: str) -> str:
    return pinned_jars.classpath(pinned_jars.listed_in(Path(__file__).with_name(name)))


def as_module(compiler: Path) -> list[str]:
    return ["--patch-module", f"jdk.compiler={compiler}", "--add-reads", "jdk.compiler=ALL-UNNAMED"]


def graded_lines(bench: Bench, work: str, folder: Path) -> bool:
    large = workloads.graded(folder, 100_000, has_own_kind=False)
    times = bench.in_turns(lambda: bench.check(large, bench.empty_cache, 3), lambda: bench.javac(large, []))
    return row(work, times, bench.checkers(large, []), 0.05)


def own_kind(bench: Bench, work: str, folder: Path) -> bool:
    own = workloads.graded(folder, 100_000, has_own_kind=True)
    return row(work, bench.in_turns(lambda: bench.check(own, bench.empty_cache, 3), lambda: bench.javac(own, [])), [], 0.10)


def four_methods(bench: Bench, work: str, folder: Path) -> bool:
    compiler = workloads.compiler(folder, workloads.COMPILER_GRADES)
    times = bench.in_turns(lambda: bench.check(compiler, bench.empty_cache, 3), lambda: bench.javac(compiler, as_module(compiler)))
    return row(work, times, bench.checkers(compiler, as_module(compiler)), 0.05)


def one_secret(bench: Bench, work: str, folder: Path) -> bool:
    compiler, jars = workloads.compiler(folder, workloads.COMPILER_SECRET), jars_in("web.jars")
    bench.check(compiler, bench.empty_cache, 1, jars)
    times = bench.in_turns(lambda: bench.check(compiler, lambda: None, 3, jars), lambda: bench.javac(compiler, as_module(compiler), jars))
    return row(work, times, [], 0.02)


def edited(bench: Bench, work: str, folder: Path) -> bool:
    small = workloads.five_files(folder)
    bench.check(small, bench.empty_cache, 1)
    times = bench.in_turns(lambda: bench.check(small, lambda: edit(small), 3), lambda: bench.javac(small, []))
    return row(work, times, bench.checkers(small, []), 0.25)


def edited_with_jars(bench: Bench, work: str, folder: Path) -> bool:
    small, jars = workloads.five_files(folder), jars_in("service.jars")
    bench.check(small, bench.empty_cache, 1, jars)
    times = bench.in_turns(lambda: bench.check(small, lambda: edit(small), 3, jars), lambda: bench.javac(small, [], jars))
    return row(work, times, [], 0.10)


def first_run(bench: Bench, work: str, folder: Path) -> bool:
    small = workloads.five_files(folder)
    times = bench.in_turns(lambda: bench.check(small, bench.empty_cache, 3), lambda: bench.javac(small, []))
    return row(work, times, bench.checkers(small, []), 1.3)


def five_secrets(bench: Bench, work: str, folder: Path) -> bool:
    compiler, jars = workloads.compiler(folder, inferred.COMPILER_SECRETS), jars_in("web.jars")
    times = bench.in_turns(lambda: bench.infer(compiler, jars, status_wanted=1), lambda: bench.javac(compiler, as_module(compiler), jars))
    return row(work, times, [], 0.10)


def all_reached(bench: Bench, work: str, folder: Path) -> bool:
    large = inferred.reached(folder, 100_000)
    return row(work, bench.in_turns(lambda: bench.infer(large), lambda: bench.javac(large, [])), [], 0.20)


def inference_growth(bench: Bench, work: str, folder: Path) -> bool:
    shapes: list[tuple[str, int, Callable[[Path, int], Path]]] = [
        ("lines, all reached", 100_000, inferred.reached),
        ("calls in a chain", 10_000, lambda folder, size: inferred.chain(folder, size, is_cycle=False)),
        ("calls in a cycle", 1_000, lambda folder, size: inferred.chain(folder, size, is_cycle=True)),
    ]
    print(f"\n{work} (limit {MOST_GROWTH}):")
    ratios = []
    for name, size, write in shapes:
        small, large = (bench.infer(write(folder / f"{name}{each}", each)).seconds for each in (size // 10, size))
        ratios.append(large / small)
        print(f"{size:,} {name}: {large:.2f} s, which is {ratios[-1]:.1f} times{'' if ratios[-1] <= MOST_GROWTH else ', MISSED'}", flush=True)
    return max(ratios) <= MOST_GROWTH


def wait_row(work: str, seconds: float, base: float, limit: float) -> bool:
    holds = seconds / base <= limit
    print(f"{work}: {1000 * seconds:.1f} ms, which is {seconds / base:.3f} of {1000 * base:.1f} ms (limit {limit}{'' if holds else ', MISSED'})", flush=True)
    return holds


def editor_waits(bench: Bench, work: str, folder: Path) -> bool:
    large, huge = (workloads.graded(folder / str(lines), lines, has_own_kind=False) for lines in (100_000, 1_000_000))
    edits = {"body": editor.BODY, "signature": editor.SIGNATURE}
    bench.check(large, bench.empty_cache, 1)
    whole = bench.check(large, lambda: None, 5).seconds
    print(f"\n{work}:")
    with bench.editor(large) as session:
        waits = session.waits(list(edits.values()))
    results = [wait_row(f"A {name}, against a whole check", wait, whole, 0.10) for name, wait in zip(edits, waits)]
    with bench.editor(huge) as session:
        longer = session.waits(list(edits.values()))
    results += [wait_row(f"A {name} at ten times the lines, against that", wait, base, 2) for name, wait, base in zip(edits, longer, waits)]
    edits["body that needs an annotation"] = editor.INFERRED
    whole = bench.infer(large).seconds
    (large / "gradus.toml").write_text("infer = true\n")
    with bench.editor(large) as session:
        waits = session.waits(list(edits.values()))
    return all(results + [wait_row(f"A {name}, against a whole check, with `--infer`", wait, whole, 0.20) for name, wait in zip(edits, waits)])


def editor_memory(bench: Bench, work: str, folder: Path) -> bool:
    with bench.editor(workloads.graded(folder, 100_000, has_own_kind=True)) as session:
        loaded, worn = session.wear(edits=10_000, reloads=100)
    holds = worn / loaded <= MOST_WEAR
    print(f"\n{work}: {worn:.0f} MB, which is {worn / loaded:.2f} of {loaded:.0f} MB after loading (limit {MOST_WEAR}{'' if holds else ', MISSED'})", flush=True)
    return holds


def growth(bench: Bench, work: str, folder: Path) -> bool:
    base = bench.check(workloads.graded(folder / "large", 100_000, has_own_kind=False), bench.empty_cache, 5)
    huge = bench.check(workloads.graded(folder / "huge", 1_000_000, has_own_kind=False), bench.empty_cache, bench.runs)
    slower, larger = huge.seconds / base.seconds, huge.megabytes / base.megabytes
    fits, scales = huge.megabytes <= MOST_MEGABYTES, max(slower, larger) <= MOST_GROWTH
    print(f"\n100,000 lines: {base.megabytes:.0f} MB. {work}: {huge.seconds:.1f} s and {huge.megabytes:.0f} MB (limit {MOST_MEGABYTES}{'' if fits else ', MISSED'}),")
    print(f"which is {slower:.1f} times the time and {larger:.1f} times the memory (limit {MOST_GROWTH}{'' if scales else ', MISSED'}).")
    return fits and scales


# Each prints its figures, and says whether its limits hold.
ROWS = {
    "100,000 graded lines, empty cache": graded_lines,
    "100,000 graded lines with a kind of their own, empty cache": own_kind,
    "`jdk.compiler`, four graded methods": four_methods,
    "`jdk.compiler`, one secret, 13 jars, warm cache": one_secret,
    "Five files, after an edit": edited,
    "Five files, after an edit, 100 jars": edited_with_jars,
    "Five files, empty cache": first_run,
    "`--infer` on `jdk.compiler`, five secrets, 13 jars": five_secrets,
    "`--infer` on 100,000 lines, every method reached": all_reached,
    "`--infer` on ten times the input": inference_growth,
    "1,000,000 lines": growth,
    "In the editor, from an edit to its findings": editor_waits,
    "In the editor, memory after 10,000 edits and 100 reloads of a kind": editor_memory,
}


def run(bench: Bench, works: list[str]) -> bool:
    subprocess.run([bench.gradus, "runtime-jar", bench.scratch / "runtime.jar"], check=True)
    names = ["javac", "Tainting Checker", "NullAway"] if bench.has_peers else ["javac"]
    print(f"| Work | Gradus | Limit, as a share of javac | {' | '.join(names)} |\n{'|---' * (3 + len(names))}|")
    results = [ROWS[work](bench, work, bench.scratch / ROWS[work].__name__) for work in works]
    return all(results)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gradus", type=Path, default=corpora.ROOT / "target/release/gradus")
    parser.add_argument("--runs", type=int, default=3, help="turns of Gradus and javac, and runs of the largest check")
    parser.add_argument("--peers", action=argparse.BooleanOptionalAction, default=False, help="also time the two slow checkers")
    parser.add_argument("--only", metavar="WORD", default="", help="run the rows whose name holds this word")
    arguments = parser.parse_args()
    works = [work for work in ROWS if arguments.only.lower() in work.lower()]
    if not works:
        parser.error(f"no row holds `{arguments.only}`; the rows are:\n  " + "\n  ".join(ROWS))
    with tempfile.TemporaryDirectory() as scratch:
        return 0 if run(Bench(arguments.gradus, corpora.jdk(25), Path(scratch), arguments.runs, arguments.peers), works) else 1


if __name__ == "__main__":
    sys.exit(main())
