//! A copy of an example outside the checkout, and the faults that the tests plant in it.

use crate::client::Client;
use crate::installation::copy_tree;
use crate::support::{GRADUS, Project, Run, jdk, root};
use std::ffi::OsStr;
use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const MAIN: &str = "application/src/main/java/example/application/Main.java";
pub const VENUE: &str = "library/src/main/java/example/library/Venue.java";
pub const SIGNATURES: &str = "META-INF/gradus/signatures.json";

/// Every build runs under spaces and accents.
const FOLDER: &str = "café à l'été";

const GENERATOR: &str = r#"
import java.util.Set;
import javax.annotation.processing.*;
import javax.lang.model.element.TypeElement;

@SupportedAnnotationTypes("*")
public class Generator extends AbstractProcessor {
  private boolean isDone;

  @Override
  public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
    if (!isDone) {
      isDone = true;
      try (java.io.Writer out = processingEnv.getFiler().createSourceFile("Generated").openWriter()) {
        out.write("class Generated { void twice(@gradus.Once String s) { twice(s); twice(s); } }");
      } catch (java.io.IOException error) {
        throw new java.io.UncheckedIOException(error);
      }
    }
    return false;
  }
}
"#;

/// Grade code that compiles only with the preview features of this JDK, and a class that breaks its grade.
pub fn preview_source(version: u32) -> String {
    let feature = match version {
        ..21 => "switch ((Object) 1) { case Integer one -> one; default -> 0; }",
        21..23 => "STR.\"1\".length()",
        _ => "Integer.valueOf(1) instanceof int one ? one : 0",
    };
    format!(
        "class Preview {{ static int one() {{ return {feature}; }}
        void twice(@gradus.Graded(\"gradus.Nat.of(one())\") String s) {{ twice(s); twice(s); }} }}"
    )
}

pub struct Example {
    project: Project,
}

impl Example {
    pub fn copy(name: &str) -> Example {
        let example = Example {
            project: Project::new(),
        };
        copy_tree(&root().join("examples").join(name), &example.path(""));
        example
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.project.path(FOLDER).join(relative)
    }

    pub fn write(&self, relative: &str, contents: impl AsRef<[u8]>) {
        self.project
            .write(&format!("{FOLDER}/{relative}"), contents);
    }

    pub fn read(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap()
    }

    /// Replaces the first `old`, and gives `file:line:` for where it was.
    #[track_caller]
    pub fn replace(&self, relative: &str, old: &str, new: &str) -> String {
        let text = self.read(relative);
        let start = text
            .find(old)
            .unwrap_or_else(|| panic!("no `{old}` in {relative}"));
        self.write(relative, text.replacen(old, new, 1));
        self.place(relative, text[..start].matches('\n').count() + 1)
    }

    pub fn place(&self, relative: &str, line: usize) -> String {
        format!("{}:{line}:", self.path(relative).display())
    }

    /// Writes a class, named after the file, that uses a value twice.
    pub fn plant_faulty_class(&self, file: &str) -> String {
        let name = Path::new(file).file_stem().unwrap().display();
        self.write(
            file,
            format!(
                "class {name} {{ void twice(@gradus.Once String s) {{ twice(s); twice(s); }} }}"
            ),
        );
        self.place(file, 1)
    }

    /// The release and the preview setting in a plugin's file of arguments.
    pub fn language_in(&self, arguments: &str) -> String {
        let text = self.read(arguments).replace('"', "");
        let flags = text
            .lines()
            .filter(|line| line.starts_with("--release") || line.starts_with("--enable-preview"));
        flags.collect::<Vec<_>>().join(" ")
    }

    /// Spends a ticket twice.
    pub fn plant_overuse(&self) -> String {
        self.replace(MAIN, "// venue.admit(ticket);", "venue.admit(ticket);")
    }

    /// A fault that only the library's signatures and the grades module's order can show.
    pub fn plant_leak(&self) -> String {
        self.replace(MAIN, "// venue.tellStaff(", "venue.tellStaff(")
    }

    /// A leak that takes inference to place, once `Plain.word` is graded. Gives the place.
    pub fn plant_ungraded_leak(&self, module: &str) -> String {
        let file = format!("{module}/src/main/java/Plain.java");
        let members = "String word; String get() { return word; }\nvoid show() { System.out.println(get()); }";
        self.write(&file, format!("class Plain {{ {members} }}"));
        self.place(&file, 2)
    }

    /// Repeats a plugin's check, and records its findings in the module's `known.json`.
    pub fn record_baseline(&self, module: &str, arguments: &str) {
        let mut command = self.program(GRADUS);
        command.current_dir(self.path(module)).arg("check");
        command.args([&format!("@{arguments}"), "--write-baseline=known.json"]);
        Run::of(&mut command).succeeded();
    }

    /// Misuses the library's grades in its own tests.
    pub fn plant_leak_in_tests(&self) -> String {
        let file = "library/src/test/java/example/library/Leak.java";
        let body =
            "class Leak {\n  void leak(Venue venue) { venue.tellStaff(venue.vaultCode()); }\n}\n";
        self.write(file, format!("package example.library;\n{body}"));
        self.place(file, 3)
    }

    /// Passes a ticket to a method that uses it once, but twice according to the stub.
    pub fn plant_fault_that_needs_a_stub(&self, stub: &str) -> String {
        self.write(
            stub,
            "package example.library;\nclass Till { static void count(@gradus.Uses(2) Ticket ticket); }\n",
        );
        let till = "public class Till { public static void count(@gradus.Once Ticket ticket) {} }";
        self.write(
            "library/src/main/java/example/library/Till.java",
            format!("package example.library;\n{till}\n"),
        );
        self.replace(
            MAIN,
            "venue.admit(ticket);",
            "example.library.Till.count(ticket);",
        )
    }

    /// Puts into the grades module the annotation processor `Generator`, which writes a faulty class.
    pub fn add_generating_processor(&self) {
        self.write("grades/src/main/java/Generator.java", GENERATOR);
    }

    /// A program named `gradus` that belongs to another release. Gives its folder.
    pub fn other_release(&self) -> PathBuf {
        self.write("other/gradus", "#!/bin/sh\necho gradus 0.0.1\n");
        fs::set_permissions(self.path("other/gradus"), fs::Permissions::from_mode(0o755)).unwrap();
        self.path("other")
    }

    /// Runs on JDK 17, and finds no `gradus` on PATH.
    pub fn program(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = self.project.program(program);
        command
            .current_dir(self.path(""))
            .env("JAVA_HOME", jdk(17))
            .env("LC_ALL", "C.UTF-8")
            .env("PATH", path_with(None));
        command
    }

    pub fn has_signatures(&self, jar: &str) -> bool {
        let archive = zip::ZipArchive::new(File::open(self.path(jar)).unwrap()).unwrap();
        archive.index_for_name(SIGNATURES).is_some()
    }

    /// The language server works from what the build has recorded, and sees unsaved edits across modules.
    #[track_caller]
    pub fn assert_editor_follows_the_build(&self) {
        let [main, venue] = [MAIN, VENUE].map(|file| format!("{FOLDER}/{file}"));
        let mut client = Client::trusting(&self.project);
        client.open(&main);
        client.open(&venue);
        client.awaits(&[]);
        client.replace(&main, "// venue.tellStaff(", "venue.tellStaff(");
        client.awaits(&[&format!("{main}:17 grade-mismatch")]);
        client.close(&main);
        client.replace(&venue, "admit(@Once Ticket", "admit(@gradus.Uses(2) Ticket");
        client.awaits(&[&format!("{main}:11 overuse")]);
    }

    /// Runs the application from its own jar and the library's, with nothing of Gradus.
    #[track_caller]
    pub fn assert_application_runs(&self, jar_folder: &str) {
        let jars = ["application", "library"]
            .map(|module| format!("{module}/{jar_folder}/{module}-1.0.jar"));
        let mut java = self.program(jdk(17).join("bin/java"));
        let run = Run::of(java.args(["-cp", &jars.join(":"), "example.application.Main"]));
        assert_eq!(run.succeeded().stdout, "Visitors: 1\n");
    }
}

/// PATH, with `folder` as the only place that may hold a `gradus`.
pub fn path_with(folder: Option<&Path>) -> std::ffi::OsString {
    let path = std::env::var_os("PATH").unwrap();
    let others = std::env::split_paths(&path).filter(|other| !other.join("gradus").exists());
    std::env::join_paths(folder.map(Path::to_owned).into_iter().chain(others)).unwrap()
}
