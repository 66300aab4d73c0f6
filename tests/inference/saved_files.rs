//! `--write` changes no byte but those of its annotations, or leaves a file alone and names it.

use crate::support::Project;
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

const BEFORE: &str = "// café\nclass A {\n\t@gradus.std.Private String pin;\n\tString /* é */ pin() { return pin; } String two() { return pin; }\n}\n";

fn after() -> String {
    let annotated = BEFORE
        .replace("\tString /*", "\t@Private String /*")
        .replace("String two", "@Private String two");
    format!("import gradus.std.Private;\n{annotated}")
}

#[test]
fn encodings_marks_and_line_ends_are_kept() {
    type Saving = fn(&str) -> Vec<u8>;
    let latin: Saving = |text| text.chars().map(|letter| letter as u8).collect();
    let savings: [(Saving, &[&str]); 7] = [
        (|text| text.replace('\n', "\r\n").into(), &[]),
        (|text| text.replace('\n', "\r").into(), &[]),
        (|text| format!("\u{FEFF}{text}\u{1A}").into(), &[]),
        (
            |text| {
                format!("\u{FEFF}{text}")
                    .replace('\n', "\r\n")
                    .encode_utf16()
                    .flat_map(u16::to_le_bytes)
                    .collect()
            },
            &[],
        ),
        (
            |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            &["--encoding", "UTF-16BE"],
        ),
        (latin, &["--encoding", "ISO-8859-1"]),
        (latin, &[]),
    ];
    let project = Project::new();
    for (save, flags) in savings {
        project.write("A.java", save(BEFORE));
        project
            .gradus(&[&["infer", "--write"], flags].concat())
            .succeeded();
        assert_eq!(fs::read(project.path("A.java")).unwrap(), save(&after()));
    }
}

#[test]
fn permissions_and_links_are_kept() {
    let project = Project::with(&[("real/A.java", BEFORE)]);
    fs::set_permissions(
        project.path("real/A.java"),
        fs::Permissions::from_mode(0o750),
    )
    .unwrap();
    symlink("real/A.java", project.path("A.java")).unwrap();
    project.gradus(&["infer", "--write", "A.java"]).succeeded();
    assert!(project.path("A.java").is_symlink());
    assert_eq!(
        fs::read_to_string(project.path("real/A.java")).unwrap(),
        after()
    );
    assert_eq!(
        fs::metadata(project.path("real/A.java"))
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o750
    );
}

#[test]
fn read_only_and_generated_files_are_left_alone_and_named() {
    let marked = BEFORE.replace(
        "class A",
        "@javax.annotation.processing.Generated(\"x\") class A",
    );
    let cases = [
        ("locked/A.java", BEFORE, "it is read-only"),
        ("marked/A.java", &marked, "it is generated"),
        ("target/generated-sources/A.java", BEFORE, "it is generated"),
    ];
    let project = Project::new();
    for (file, text, cause) in cases {
        project.write(file, text);
        if file.starts_with("locked") {
            fs::set_permissions(project.path(file), fs::Permissions::from_mode(0o444)).unwrap();
        }
        project
            .gradus(&["infer", "--write", file])
            .exited(1)
            .says(file)
            .says(cause);
        assert_eq!(fs::read_to_string(project.path(file)).unwrap(), text);
    }
}

#[test]
fn a_file_that_changes_during_the_run_is_left_alone() {
    // Grade code runs between the reading and the writing.
    let meddler = r#"class Meddler { static gradus.Nat once() {
        try { java.nio.file.Files.writeString(java.nio.file.Path.of("A.java"), "// new"); } catch (Exception e) { throw new Error(e); }
        return gradus.Nat.of(1); }
        void take(@gradus.Graded("Meddler.once()") Object value) {} }"#;
    let project = Project::with(&[("A.java", BEFORE), ("Meddler.java", meddler)]);
    project
        .gradus(&["infer", "--write"])
        .exited(1)
        .says("it has changed since it was read");
    assert_eq!(
        fs::read_to_string(project.path("A.java")).unwrap(),
        "// new"
    );
}
