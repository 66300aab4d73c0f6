//! Compiles `fixtures/lombok` with the real Lombok, and compares its members with ours.

#[allow(dead_code)]
#[path = "../../../tests/support/jars.rs"]
mod jars;

use crate::finding::Severity;
use crate::jvm::{Cache, Jdk};
use crate::model::{ClassId, MethodId, Program, Role};
use crate::progress::Progress;
use crate::report::Report;
use crate::source::SourceFile;
use crate::syntax::tree::{ClassKind, Flags};
use crate::workspace::{Cancellation, Manner, Settings, Workspace};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

const MODIFIERS: [(Flags, &str); 6] = [
    (Flags::PUBLIC, "public "),
    (Flags::PROTECTED, "protected "),
    (Flags::PRIVATE, "private "),
    (Flags::STATIC, "static "),
    (Flags::ABSTRACT, "abstract "),
    (Flags::FINAL, "final "),
];

/// Lombok's own plumbing, and ours. None of it gives a value to its caller.
const PLUMBING: [&str; 3] = [" $fill", " $lock", " $LOCK"];

#[test]
fn the_members_are_those_that_lombok_generates() {
    let libraries = format!("{}:{}", jars::jars("lombok"), jars::jars("web"));
    let output = tempfile::tempdir().unwrap();
    let fixtures = java_files("fixtures/lombok");
    compile(&fixtures, &libraries, output.path());

    let classpath = Vec::from_iter(libraries.split(':').map(PathBuf::from));
    let ours = model(&fixtures, classpath.clone());
    let real = model(&[], [classpath, vec![output.path().into()]].concat());
    let (mut differences, mut compared) = (Vec::new(), 0);
    let named = ours.source_classes().filter(|&class| !ours.is_local(class));
    let mut names =
        BTreeSet::from_iter(named.map(|class| ours.class(class).binary_name.to_string()));
    names.extend(compiled_classes(output.path()));
    for name in names {
        let Some((class, compiled)) = ours.class_named(&name).zip(real.class_named(&name)) else {
            differences.push(format!("only one has {name}"));
            continue;
        };
        let is_javas =
            |&id: &MethodId| ours.method(id).implicit.is_some() && ours.purpose(id).is_none();
        let implied = ours.methods(class).filter(is_javas);
        let implied = Vec::from_iter(implied.map(|id| ours.method_key(id)));
        let (modelled, generated) = (
            members(&ours, class, &implied),
            members(&real, compiled, &implied),
        );
        compared += generated.len();
        let missing = generated.difference(&modelled);
        differences.extend(missing.map(|member| format!("{name} lacks {member}")));
        // A builder keeps a singular map in one more field than Lombok's does.
        let extra = modelled.difference(&generated);
        let extra = extra.filter(|member| !member.starts_with("private field"));
        differences.extend(extra.map(|member| format!("{name} should not have {member}")));
    }
    assert!(differences.is_empty(), "\n{}\n", differences.join("\n"));
    assert!(compared > 1000, "only {compared} members were compared");
}

#[test]
fn a_grade_that_is_edited_reaches_the_callers_of_generated_members() {
    let source = |name: &str, code: &str| {
        let text = format!("import gradus.std.*; import lombok.*; {code}");
        SourceFile::new(format!("{name}.java"), text)
    };
    let form = |grade| {
        source(
            "Form",
            &format!("@Builder @Getter class Form {{ {grade} String pin; }}"),
        )
    };
    let front = "class Front { @lombok.experimental.Delegate Form form; }";
    let filling = "class Filling { void fill(@Private String pin) { Form.builder().pin(pin); } }";
    let reading = "class Reading { String read(Front front) { return front.getPin(); } }";
    let others = [("Front", front), ("Filling", filling), ("Reading", reading)];
    let mut files = Vec::from(others.map(|(name, code)| source(name, code)));
    files.push(form("@Public"));
    let mut workspace = open(files, Vec::new(), Manner::Remembering);
    let edited = workspace
        .program
        .inputs
        .ids()
        .find(|&file| workspace.program.file(file).name == "Form.java")
        .unwrap();
    for (grade, wrong) in [
        ("", "Filling.java"),
        ("@Private", "Reading.java"),
        ("@Public", "Filling.java"),
    ] {
        workspace
            .set_text(edited, Role::Checked, form(grade))
            .unwrap();
        let found = workspace.findings(&Progress::new(false), &Cancellation::default());
        let found = found.unwrap().unwrap().diagnostics;
        let report = Report::new(found, workspace.program.inputs.files(), 0, 0);
        let errors = report
            .findings()
            .iter()
            .filter(|found| found.severity == Severity::Error);
        assert_eq!(Vec::from_iter(errors.map(|found| &found.at.file)), [wrong]);
    }
}

fn java_files(folder: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let paths = entries.into_iter().map(|entry| entry.unwrap().into_path());
    Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|end| end == "java")))
}

fn compile(fixtures: &[PathBuf], libraries: &str, output: &Path) {
    let javac = Jdk::find(None)
        .unwrap()
        .modules()
        .with_file_name("../bin/javac");
    let run = Command::new(javac)
        .args([
            "-nowarn",
            "-cp",
            libraries,
            "-processorpath",
            libraries,
            "-d",
        ])
        .arg(output)
        .args(fixtures)
        .args(
            java_files("java-runtime/gradus")
                .iter()
                .filter(|path| !path.iter().any(|part| part == "bridge")),
        )
        .output()
        .unwrap();
    assert!(
        run.status.success(),
        "{}",
        String::from_utf8_lossy(&run.stderr)
    );
}

/// The binary names of those from the fixtures, local and anonymous ones aside.
fn compiled_classes(output: &Path) -> Vec<String> {
    let name = |path: PathBuf| {
        let relative = path.strip_prefix(output).ok()?.to_str()?;
        Some(relative.strip_suffix(".class")?.replace('/', "."))
    };
    let is_local = |name: &str| {
        name.split('$')
            .any(|part| part.starts_with(char::is_numeric))
    };
    let entries = walkdir::WalkDir::new(output).into_iter();
    let names = entries.filter_map(|entry| name(entry.unwrap().into_path()));
    Vec::from_iter(names.filter(|name| !name.starts_with("gradus.") && !is_local(name)))
}

fn model(files: &[PathBuf], classpath: Vec<PathBuf>) -> Program {
    let read = |path: &PathBuf| {
        SourceFile::new(
            path.display().to_string(),
            std::fs::read_to_string(path).unwrap(),
        )
    };
    open(files.iter().map(read).collect(), classpath, Manner::Lazy).program
}

fn open(files: Vec<SourceFile>, classpath: Vec<PathBuf>, manner: Manner) -> Workspace {
    let settings = Settings {
        jdk: Jdk::find(None).unwrap(),
        classpath,
        cache: Cache::disabled(),
        grade_timeout: Duration::from_secs(10),
        is_strict: false,
        wants_all_kinds: false,
        is_trusted: true,
        manner,
    };
    let files = files.into_iter().map(|file| (Role::Checked, file));
    Workspace::open(files.collect(), settings, &Progress::new(false)).unwrap()
}

/// All but the methods with the `implied` keys, which Java declares.
fn members(program: &Program, class: ClassId, implied: &[String]) -> BTreeSet<String> {
    let modifiers = |flags: Flags| {
        let present = MODIFIERS.iter().filter(|(flag, _)| flags.has(*flag));
        String::from_iter(present.map(|(_, word)| *word))
    };
    let fields = program.fields(class).map(|id| {
        let field = program.field(id);
        // Lombok keeps lazy and singular values in types of its own.
        let ty = match field.flags.has(Flags::PRIVATE) {
            true => String::new(),
            false => program.erased_name(program.field_type(id)),
        };
        format!("{}field {} {ty}", modifiers(field.flags), field.name)
    });
    let is_lomboks_or_written = |&id: &MethodId| !implied.contains(&program.method_key(id));
    let methods = program
        .methods(class)
        .filter(is_lomboks_or_written)
        .map(|id| {
            let result = program.erased_name(&program.declared_signature(id).result);
            let thrown = program
                .thrown_by(id)
                .iter()
                .skip(program.sneakily_thrown(id).len());
            let thrown = Vec::from_iter(thrown.map(|ty| program.erased_name(ty)));
            format!(
                "{}method {} {result} {thrown:?}",
                modifiers(program.method(id).flags),
                program.method_key(id)
            )
        });
    let own = program.class(class);
    let header = (own.kind == ClassKind::Class).then(|| format!("{}class", modifiers(own.flags)));
    let is_compared = |member: &String| !PLUMBING.iter().any(|name| member.contains(name));
    fields
        .chain(methods)
        .chain(header)
        .filter(is_compared)
        .collect()
}
