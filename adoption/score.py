"""The figures of a run, and what they must reach."""

from dataclasses import astuple, dataclass

HEADER = """\
| Project | Grades | Inferred | Findings | True | Harmless | False | Unlabelled | Planted, found |
|---|---|---|---|---|---|---|---|---|"""


@dataclass(frozen=True)
class Score:
    grades: int
    inferred: int
    true: int
    # These are among the true ones.
    harmless: int
    false: int
    unlabelled: int
    found: int
    planted: int

    def row(self, name: str) -> str:
        findings = self.true + self.false + self.unlabelled
        verdicts = [self.true, self.harmless, self.false, self.unlabelled]
        cells = [name, self.grades, self.inferred, findings, *verdicts]
        return f"| {' | '.join(map(str, cells))} | {self.found} of {self.planted} |"

    def failures(self) -> list[str]:
        judged = self.true + self.false
        failures = []
        if 10 * self.true < 9 * judged:
            failures.append(f"{self.true} of {judged} findings are true, under nine in ten")
        if self.unlabelled:
            failures.append(f"findings without a label: {self.unlabelled}")
        if self.found < self.planted:
            failures.append(f"planted leaks missed: {self.planted - self.found}")
        return failures


def total(scores: list[Score]) -> Score:
    return Score(*map(sum, zip(*map(astuple, scores), strict=True)))
