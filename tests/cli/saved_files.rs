//! Files as people save them give the findings of a clean one, at the same line and column.

use crate::support::Project;
use crate::{CLEAN, TWICE};
use std::os::unix::fs::symlink;

/// The last `é` is at line 4, column 48.
const SOURCE: &str = "class Café {\n  // déjà vu: €5\n  void use(@gradus.Once Object o) {}\n  void go(@gradus.Once Object é) {\tuse(é); use(é); }\n}\n";

fn positions(bytes: impl AsRef<[u8]>, flags: &[&str]) -> Vec<(u64, u64)> {
    let project = Project::new();
    project.write("A.java", bytes);
    project
        .gradus(&[&["check"], flags].concat())
        .exited(1)
        .says("error[overuse]");
    project
        .check(flags)
        .diagnostics()
        .iter()
        .map(|found| {
            (
                found["line"].as_u64().unwrap(),
                found["column"].as_u64().unwrap(),
            )
        })
        .collect()
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let (marked, windows) = (
        format!("\u{FEFF}{SOURCE}"),
        encoding_rs::WINDOWS_1252.encode(SOURCE).0.into_owned(),
    );
    let (before, after) = SOURCE.split_once("déjà").unwrap();
    let variants: [(Vec<u8>, &[&str]); 13] = [
        (SOURCE.into(), &[]),
        (marked.clone().into(), &[]),
        (marked.clone().into(), &["--encoding", "ISO-8859-1"]),
        (utf16(&marked, u16::to_le_bytes), &[]),
        (utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes), &[]),
        (utf16(SOURCE, u16::to_le_bytes), &["--encoding", "UTF-16LE"]),
        (windows.clone(), &["--encoding", "Cp1252"]),
        (windows, &[]),
        (
            [before.as_bytes(), b"\x93quoted\x94", after.as_bytes()].concat(),
            &[],
        ),
        (SOURCE.replace('\n', "\r\n").into(), &[]),
        (SOURCE.replace('\n', "\r").into(), &[]),
        (format!("{SOURCE}\u{1A}").into(), &[]),
        (SOURCE.trim_end().into(), &[]),
    ];
    for (index, (bytes, flags)) in variants.into_iter().enumerate() {
        assert_eq!(positions(bytes, flags), [(4, 48)], "variant {index}");
    }
}

#[test]
fn a_second_byte_that_looks_like_a_backslash_ends_no_string() {
    let text = TWICE.replace("use(o); ", "use(o); String s = \"表\"; ");
    assert_eq!(
        positions(
            encoding_rs::SHIFT_JIS.encode(&text).0,
            &["--encoding", "Shift_JIS"]
        ),
        positions(&text, &[])
    );
}

#[test]
fn columns_count_characters_as_written() {
    assert_eq!(
        positions(TWICE.replace("/**/", "/*漢字😀*/"), &[]),
        [(3, 55)]
    );
    assert_eq!(
        positions(TWICE.replace("/**/", "/*\\u000a*/"), &[]),
        [(3, 58)]
    );
}

#[test]
fn a_file_written_wholly_in_escapes_is_read() {
    let escaped: String = TWICE
        .chars()
        .map(|letter| {
            if letter == '\n' {
                "\n".into()
            } else {
                format!("\\u{:04x}", letter as u32)
            }
        })
        .collect();
    assert_eq!(positions(escaped, &[]), [(3, 51 * 6 + 1)]);
}

#[test]
fn each_file_is_checked_once_whatever_leads_to_it() {
    let project = Project::with(&[("mes sources/é/Twice.java", TWICE)]);
    symlink("..", project.path("mes sources/é/up")).unwrap();
    symlink("é/Twice.java", project.path("mes sources/z.java")).unwrap();
    symlink("self", project.path("mes sources/self")).unwrap();
    let run = project.check(&[
        "mes sources/é/Twice.java",
        ".",
        "./mes sources/../mes sources",
    ]);
    assert_eq!(
        run.says("\"files\":1").findings(),
        ["mes sources/é/Twice.java:3 overuse"]
    );
}

#[test]
fn files_without_classes_are_fine() {
    let project = Project::with(&[
        ("Empty.java", ""),
        ("Comment.java", "// nothing"),
        (
            "p/package-info.java",
            "/** Doc. */ @Deprecated package p; import java.util.*;",
        ),
        (
            "module-info.java",
            "import java.util.*; @Deprecated open module m { requires transitive java.sql; exports p to q; }",
        ),
    ]);
    project.check(&[]).succeeded().says("\"files\":4");
    project.check(&["--javac"]).succeeded();
}

#[test]
fn a_package_may_have_annotations_and_imports() {
    let project = Project::new();
    for (index, annotations) in ["@A", "@A @B", "@A(1) @a.B", "@A @B @C(x = 1)"]
        .iter()
        .enumerate()
    {
        for name in ["p", "p.q", "p /* . */ . q.r", "open", "é"] {
            let text = format!("{annotations}\npackage {name};\nimport a.B;\nimport a.b.C;");
            project.write(&format!("{index}/{}/package-info.java", name.len()), text);
        }
    }
    project.check(&[]).succeeded().says("\"files\":20");
}

#[test]
fn a_bad_file_is_reported_and_the_others_are_checked() {
    let project = Project::with(&[
        ("Twice.java", TWICE),
        ("Broken.java", "class Broken {\n  void go( {}\n}"),
        ("Open.java", "class Open {} /* never closed"),
    ]);
    project.write("Wide.java", utf16(CLEAN, u16::to_le_bytes));
    symlink("nowhere", project.path("Dangling.java")).unwrap();
    crate::support::Run::of(project.program("mkfifo").arg("Pipe.java")).succeeded();
    let run = project.check(&[]);
    let expected = [
        "Broken.java:2 syntax",
        "Dangling.java:1 unreadable",
        "Open.java:1 syntax",
        "Pipe.java:1 unreadable",
        "Twice.java:3 overuse",
        "Wide.java:1 unreadable",
    ];
    assert_eq!(
        run.exited(1).says("--encoding UTF-16LE").findings(),
        expected
    );
    project
        .gradus(&["check"])
        .exited(1)
        .says("cannot read `Pipe.java`");
}
