"""The verdicts on a project's findings, which are model-labelled."""

import tomllib
from collections import defaultdict
from enum import IntEnum
from pathlib import Path

from findings import Key


class Verdict(IntEnum):
    FALSE = 0
    # True, since the library has no stubs, though in fact it neither keeps nor shows the value.
    HARMLESS = 1
    TRUE = 2


class Labels:
    """A verdict serves once, so a new finding cannot hide behind an old one with the same key."""

    def __init__(self, path: Path) -> None:
        self.verdicts: dict[Key, list[Verdict]] = defaultdict(list)
        text = path.read_text(encoding="utf-8") if path.exists() else ""
        for label in tomllib.loads(text).get("label", []):
            if not isinstance(label.get("is_true"), bool) or not label.get("reason"):
                raise SystemExit(f"error: a label in {path} lacks `is_true` or `reason`: {label}")
            if_true = Verdict.HARMLESS if label.get("is_harmless") else Verdict.TRUE
            for finding in label["findings"]:
                self.verdicts[Key(*finding)].append(if_true if label["is_true"] else Verdict.FALSE)

    def take(self, key: Key) -> Verdict | None:
        verdicts = self.verdicts[key]
        # Where a key has both verdicts, the one that counts against Gradus goes first.
        verdicts.sort(reverse=True)
        return verdicts.pop() if verdicts else None

    def unused(self) -> list[tuple[Key, Verdict]]:
        return [(key, verdict) for key, verdicts in self.verdicts.items() for verdict in verdicts]
