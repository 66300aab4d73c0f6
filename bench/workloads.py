"""Generates the benchmark's sources. They compile, and Gradus accepts them."""

import random
import shutil
from pathlib import Path

import corpora

FILES_PER_PACKAGE = 20
GROUPS_PER_FILE = 6

# Each is instantiated with a number, a count, and the class that it calls into.
METHODS = [
    """  public @Once Ticket renew{n}(@Once Ticket ticket, int price) {{
    if (ticket == null || ticket.price() < price) return new Ticket(price * {k});
    for (int i = 0; i < price; i++) ticket = {peer}.stamp(ticket);
    return ticket.zone > {k} ? ticket : stamp(ticket);
  }}
""",
    """  public void spend{n}(@Uses({k} + 2) Ticket ticket, boolean early) {{
    Ticket copy = ticket;
    try {{ if (early) {{ admit(copy); return; }} admit(stamp(copy)); }}
    catch (IllegalStateException e) {{ {peer}.admit(ticket); }}
  }}
""",
    """  public @Private String sign{n}(@Private String key, List<String> parts) {{
    String text = key.trim() + "/{n}";
    for (String part : parts) text += part.isEmpty() ? key.substring({k}) : part;
    secrets.put("k" + parts.size(), text.toUpperCase(Locale.ROOT));
    return secrets.getOrDefault("k{n}", text);
  }}
""",
    """  public int file{n}(@Internal String memo, @Once Pair pair, int mode) {{
    if (pair instanceof Pair(Ticket left, Ticket right)) {{ admit(left); {peer}.admit(right); }}
    switch (mode % {k}) {{ case 0 -> archive(memo); case 1 -> {peer}.archive(memo + mode); default -> count++; }}
    return count + secrets.size();
  }}
""",
    """  public long audit{n}(List<@Private String> keys, @Once Ticket ticket) {{
    Runnable later = () -> admit(ticket);
    keys.forEach(key -> secrets.put("a{n}", key.strip()));
    if (count > {k}) later.run();
    return keys.stream().map(key -> key.trim()).count();
  }}
""",
]

CLASS = """package {package};

import base.*;
import gradus.*;
import gradus.std.*;
import java.util.*;

public class {name} {{
  private final Map<String, @Private String> secrets = new HashMap<>();
  private int count;

  public static void admit(@Once Ticket ticket) {{}}
  public static void archive(@Internal String text) {{}}
  public static @Once Ticket stamp(@Once Ticket ticket) {{ return ticket; }}
{methods}}}
"""

BASE = {
    "Ticket": """public class Ticket {
  public final int zone;
  public Ticket(int zone) { this.zone = zone; }
  public int price(@Borrowed Ticket this) { return zone * 2; }
}""",
    "Pair": "public record Pair(@Once Ticket left, @Once Ticket right) {}",
}

STANDARD_KIND = {
    "Internal": """@Graded("gradus.std.Privacy.PRIVATE") @java.lang.annotation.Target(java.lang.annotation.ElementType.TYPE_USE)
public @interface Internal {}""",
}

OWN_KIND = {
    "Level": """public enum Level implements Grade<Level> {
  NONE, SECRET, INTERNAL, OPEN;
  public boolean leq(Level other) { return compareTo(other) <= 0; }
  public Level sum(Level other) { return leq(other) ? other : this; }
  public Level mult(Level other) { return leq(other) ? this : other; }
  static class Factory implements GradeFactory<Level> {
    public Level zero() { return NONE; }
    public Level one() { return OPEN; }
  }
}""",
    "Internal": """@Graded("Level.INTERNAL") @java.lang.annotation.Target(java.lang.annotation.ElementType.TYPE_USE)
public @interface Internal {}""",
}

# Declarations in jdk.compiler to grade, as a file, the text there, and the text to put in its place.
COMPILER_GRADES = [
    ("util/Assert.java", "void checkNull(Object o) {", "void checkNull(@gradus.Borrowed Object o) {"),
    ("util/Convert.java", "String quote(String s) {", "String quote(@gradus.std.Public String s) {"),
    ("util/Log.java", "boolean hasErrorOn(DiagnosticPosition pos) {", "boolean hasErrorOn(@gradus.std.Public DiagnosticPosition pos) {"),
    ("util/StringUtils.java", "String toLowerCase(String source) {", "@gradus.Poly String toLowerCase(@gradus.Poly String source) {"),
]

COMPILER_SECRET = [
    ("platform/JDKPlatformProvider.java", "private final String ctSymVersion;", "private final @gradus.std.Private String ctSymVersion;"),
]


def write(folder: Path, package: str, name: str, text: str) -> int:
    path = folder / package / f"{name}.java"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return text.count("\n")


def graded(folder: Path, lines: int, has_own_kind: bool) -> Path:
    """A few small files, then densely graded classes up to so many lines."""
    chance = random.Random(lines)
    base = BASE | (OWN_KIND if has_own_kind else STANDARD_KIND)
    written = sum(write(folder, "base", name, f"package base;\n\nimport gradus.*;\n\n{text}\n") for name, text in base.items())
    index = 0
    while written < lines:
        package, peer = f"p{index // FILES_PER_PACKAGE}", chance.randint(0, index)
        called = f"p{peer // FILES_PER_PACKAGE}.Desk{peer}"
        templates = [template for _ in range(GROUPS_PER_FILE) for template in chance.sample(METHODS, len(METHODS))]
        methods = "".join(template.format(n=n, k=chance.randint(2, 9), peer=called) for n, template in enumerate(templates))
        written += write(folder, package, f"Desk{index}", CLASS.format(package=package, name=f"Desk{index}", methods=methods))
        index += 1
    return folder


def five_files(folder: Path) -> Path:
    return graded(folder, 100, has_own_kind=True)


def compiler(folder: Path, grades: list[tuple[str, str, str]]) -> Path:
    shutil.copytree(corpora.jdk_module("jdk.compiler"), folder)
    for name, old, new in grades:
        path = folder / "com/sun/tools/javac" / name
        text = path.read_text(encoding="utf-8")
        if old not in text:
            raise SystemExit(f"{name} no longer holds `{old}`")
        path.write_text(text.replace(old, new), encoding="utf-8")
    return folder
