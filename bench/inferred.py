"""Generates the sources that inference is timed on, with grades only where values start and end."""

import random
from pathlib import Path

from workloads import FILES_PER_PACKAGE, write

GROUPS_PER_FILE = 6

ENDS = """package base;

public class Ends {
  public static class Ticket { public int zone; }
  public static @gradus.std.Private String secret() { return ""; }
  public static @gradus.Once Ticket issue() { return new Ticket(); }
  public static void store(@gradus.std.Private String text) {}
  public static void admit(@gradus.Once Ticket ticket) {}
}
"""

# A secret or a ticket reaches each of these methods, and each group calls into an earlier class.
GROUP = """  private String key{n};
  private final List<String> seen{n} = new ArrayList<>();
  public static String tidy{n}(String text, int width) {{
    String line = text == null ? "" : text.trim();
    while (line.length() < width) line += "{k}";
    return line.substring({k});
  }}
  public void keep{n}(String text) {{
    if (text.isEmpty()) throw new IllegalArgumentException("empty");
    key{n} = tidy{n}(text, {k});
    seen{n}.add({peer}.tidy{n}(text, {k} + 1));
  }}
  public String read{n}(int index) {{
    if (index < seen{n}.size()) return seen{n}.get(index);
    return key{n} + index;
  }}
  public static int zone{n}(Ticket ticket) {{
    return ticket == null ? {k} : ticket.zone;
  }}
  public static void pass{n}(Ticket ticket) {{
    if ({peer}.zone{n}(ticket) > {k}) Ends.admit(ticket);
  }}
  public void run{n}() {{
    keep{n}(Ends.secret());
    Ends.store(read{n}({k}));
    pass{n}(Ends.issue());
  }}
"""

COMPILER_SECRETS = [
    (file, f"{before} {declaration};", f"{before} @gradus.std.Private {declaration};")
    for file, before, declaration in [
        ("platform/JDKPlatformProvider.java", "private final", "String ctSymVersion"),
        ("file/BaseFileManager.java", "private", "String encodingName"),
        ("main/Arguments.java", "private", "String ownName"),
        ("processing/JavacFiler.java", "private final", "String defaultTargetModule"),
        ("util/JavacMessages.java", "private", "Locale currentLocale"),
    ]
]


def write_class(folder: Path, index: int, members: str) -> int:
    package = f"p{index // FILES_PER_PACKAGE}"
    imports = "import base.*;\nimport base.Ends.Ticket;\nimport java.util.*;"
    text = f"package {package};\n\n{imports}\n\npublic class Desk{index} {{\n{members}}}\n"
    lines: int = write(folder, package, f"Desk{index}", text)
    return lines


def class_name(index: int) -> str:
    return f"p{index // FILES_PER_PACKAGE}.Desk{index}"


def reached(folder: Path, lines: int) -> Path:
    chance = random.Random(lines)
    written, index = write(folder, "base", "Ends", ENDS), 0
    while written < lines:
        peer = class_name(chance.randint(0, index))
        counts = [chance.randint(2, 9) for _ in range(GROUPS_PER_FILE)]
        groups = (GROUP.format(n=n, k=k, peer=peer) for n, k in enumerate(counts))
        written += write_class(folder, index, "".join(groups))
        index += 1
    return folder


def chain(folder: Path, length: int, *, is_cycle: bool) -> Path:
    """Ten calls to a class. The secret is stored at the far end, which may call the start."""
    write(folder, "base", "Ends", ENDS)
    classes = length // 10
    for index in range(classes):
        links = [f"link{n}" for n in range(1, 10)] + [f"{class_name((index + 1) % classes)}.link0"]
        calls = [f"{link}(text + {n});" for n, link in enumerate(links)]
        if index == classes - 1:
            calls[-1] = "Ends.store(text);" + (f" {calls[-1]}" if is_cycle else "")
        methods = [
            f"  public static void link{n}(String text) {{ {call} }}\n"
            for n, call in enumerate(calls)
        ]
        start = "  void start() { link0(Ends.secret()); }\n" if index == 0 else ""
        write_class(folder, index, start + "".join(methods))
    return folder
