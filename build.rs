//! Compiles `java-runtime/` with javac and lists the class files for the binary to embed.

#[path = "src/jvm/layouts.rs"]
mod layouts;

use std::error::Error;
use std::fmt::Write;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// The code whose results are cached.
const CACHED_FROM: [&str; 4] = [
    "src/algebra",
    "src/model/library",
    "src/stage_one",
    "src/syntax",
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=java-runtime");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let classes = out.join("classes");
    if classes.exists() {
        fs::remove_dir_all(&classes)?;
    }
    // Inline concatenation spares the embedded JVM a slow bootstrap on every run.
    let status = javac()
        .args([
            "--release",
            "17",
            "-encoding",
            "UTF-8",
            "-XDstringConcat=inline",
            "-d",
        ])
        .arg(&classes)
        .args(files(Path::new("java-runtime"), "java")?)
        .status()
        .map_err(|error| {
            format!("cannot run javac ({error}): install a JDK, 17 or later, or set JAVA_HOME")
        })?;
    if !status.success() {
        return Err("javac could not compile java-runtime; it must be version 17 or later".into());
    }

    let mut table = String::from("&[\n");
    for file in files(&classes, "class")? {
        let name = file
            .strip_prefix(&classes)?
            .with_extension("")
            .to_string_lossy()
            .replace('\\', "/");
        writeln!(table, "({name:?}, include_bytes!({file:?})),")?;
    }
    fs::write(out.join("runtime_classes.rs"), table + "]")?;

    // Two builds with one version number must not share cache entries.
    let mut sources = Vec::new();
    for folder in CACHED_FROM {
        println!("cargo::rerun-if-changed={folder}");
        sources.extend(files(Path::new(folder), "rs")?);
    }
    let mut build = DefaultHasher::new();
    for file in [files(&classes, "class")?, sources].concat() {
        build.write(&fs::read(file)?);
    }
    println!("cargo::rustc-env=GRADUS_BUILD={:x}", build.finish());
    Ok(())
}

fn javac() -> Command {
    let home = env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
    let Some(in_home) = home.and_then(|home| layouts::tool_under(Path::new(&home), "javac")) else {
        return Command::new("javac");
    };
    let mut command = Command::new(in_home);
    // The shim in macOS's `/usr` starts the javac in JAVA_HOME, which would be itself.
    command.env_remove("JAVA_HOME");
    command
}

fn files(folder: &Path, extension: &str) -> io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            found.extend(files(&path, extension)?);
        } else if path.extension().is_some_and(|actual| actual == extension) {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}
