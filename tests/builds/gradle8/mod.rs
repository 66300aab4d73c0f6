//! The Gradle plugin on Gradle 8's engine, for what Gradle 4.4 lacks: the configuration cache, isolated projects,
//! toolchains, and the validation of tasks.

use crate::example::{Example, MAIN};
use crate::gradle::configure;
use crate::installation::{INSTALLATION, QUICK_JVM, copy_tree};
use crate::maven;
use crate::support::{Run, actual_version, jdk, root};
use std::fs::{self, File};
use std::io::Write;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

const MANIFEST: &str = "-classpath.properties";
/// What the engine asks for by name, besides its own modules.
const LIBRARIES: &str = "gradle-java-compiler-plugin javax.inject jul-to-slf4j slf4j-api native-platform kryo guava \
    failureaccess fastutil asm asm-tree asm-commons commons-lang commons-io commons-compress";
/// What Gradle's own launcher opens.
const OPENED: [&str; 7] = [
    "java.base/java.lang",
    "java.base/java.lang.invoke",
    "java.base/java.net",
    "java.base/java.nio.charset",
    "java.base/java.util",
    "java.base/java.util.concurrent.atomic",
    "java.prefs/java.util.prefs",
];

/// Compiles `Launcher.java`, and gives its classpath.
fn launcher(example: &Example) -> String {
    let folder = example.path("launcher");
    copy_tree(&root().join("tests/builds/gradle8"), &folder);
    let goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath";
    let arguments = [
        "--file",
        "launcher",
        goal,
        "-Dmdep.outputFile=classpath",
        "-DincludeTypes=jar",
    ];
    maven::online(example, &arguments).succeeded();
    let jars = example.read("launcher/classpath");
    let mut javac = example.program(jdk(17).join("bin/javac"));
    Run::of(javac.args([
        "-Xlint:all",
        "-Werror",
        "-proc:none",
        "-cp",
        &jars,
        "launcher/Launcher.java",
    ]))
    .succeeded();

    // The engine looks for a jar for each module, though the API jar has all their classes.
    let api = ZipArchive::new(File::open(jars.split(':').next().unwrap()).unwrap()).unwrap();
    let modules = api
        .file_names()
        .flatten()
        .filter_map(|name| name.strip_suffix(MANIFEST).map(String::from));
    let mut classpath = format!("{}:{jars}", folder.display());
    for module in modules
        .filter(|name| !name.contains('/'))
        .chain(LIBRARIES.split(' ').map(String::from))
    {
        let path = folder.join(format!("{module}-0.0.jar"));
        let mut jar = ZipWriter::new(File::create(&path).unwrap());
        jar.start_file(module + MANIFEST, SimpleFileOptions::default())
            .unwrap();
        jar.write_all(b"projects=\nruntime=\n").unwrap();
        jar.finish().unwrap();
        classpath += &format!(":{}", path.display());
    }
    classpath
}

#[test]
fn a_reused_configuration_sees_new_faults_with_the_toolchains_jdk() {
    let example = Example::copy("gradle");
    let classpath = launcher(&example);
    let build = |option: &str| {
        let mut java = example.program(jdk(17).join("bin/java"));
        java.env("GRADLE_USER_HOME", example.path("home"))
            .args(QUICK_JVM.split(' '));
        java.args(OPENED.map(|package| format!("--add-opens={package}=ALL-UNNAMED")));
        java.arg(format!(
            "-Dmaven.repo.local={}",
            INSTALLATION.repository.display()
        ));
        Run::of(java.args([option, "-cp", &classpath, "Launcher", "build"]))
    };
    let isolated = || build("-Disolated=true");
    // Gradle's compiler daemon cannot start from the API jar, so javac itself is run.
    let home = jdk(25).canonicalize().unwrap().display().to_string();
    let toolchain = format!(
        "java.toolchain.languageVersion = JavaLanguageVersion.of({})
        tasks.withType(JavaCompile) {{
          options.release = 17
          options.fork = true
          options.forkOptions.executable = '{home}/bin/javac'",
        actual_version(25)
    );
    example.replace("build.gradle", "tasks.withType(JavaCompile) {", &toolchain);
    isolate_projects(&example);
    example.write(
        "gradle.properties",
        format!("org.gradle.java.installations.paths={home}\ngradus.format=concise\n"),
    );

    isolated()
        .succeeded()
        .says("Isolated projects is an incubating")
        .says("Configuration cache entry stored");
    let arguments = "library/build/tmp/gradusMain/check.args";
    assert!(
        example
            .read(arguments)
            .contains(&format!("--java-home={home}"))
    );
    assert_eq!(
        example.language_in(arguments),
        "--release=17 --enable-preview=false"
    );
    example.assert_application_runs("build/libs");

    let main = example.read(MAIN);
    let place = example.plant_leak();
    isolated()
        .exited(1)
        .says("Reusing configuration cache")
        .says(&place)
        .says(": error[grade-mismatch]");

    example.write(MAIN, &main);
    let place = example.plant_leak_in_tests();
    isolated()
        .exited(1)
        .says("Reusing configuration cache")
        .says(&place)
        .says(": error[grade-mismatch]");

    // Without isolation a parent's properties count. Named sources get the grades of a project without a jar.
    fs::remove_dir_all(example.path("library/src/test")).unwrap();
    fs::remove_dir_all(example.path("library/build/libs")).unwrap();
    example.replace("gradle.properties", "gradus.format=concise", "");
    configure(&example, ".", "ext['gradus.format'] = 'concise'");
    configure(&example, "library", "jar.enabled = false");
    configure(
        &example,
        "application",
        "gradus { sources = ['more']; classpath = [configurations.compileClasspath] }",
    );
    example.write("application/more/Main.java", main);
    let place = example.replace(
        "application/more/Main.java",
        "// venue.tellStaff(",
        "venue.tellStaff(",
    );
    build("-Disolated=false")
        .exited(1)
        .says(&place)
        .says(": error[grade-mismatch]")
        .says("1 error");
}

/// An isolated project may not configure another, so each gets a copy of the `subprojects` block.
fn isolate_projects(example: &Example) {
    let script = example.read("build.gradle");
    let (plugins, shared) = script.split_once("subprojects").unwrap();
    example.write("build.gradle", plugins);
    for project in ["grades", "library", "application"] {
        let file = format!("{project}/build.gradle");
        let own = fs::read_to_string(example.path(&file)).unwrap_or_default();
        example.write(
            &file,
            shared.trim().trim_matches(['{', '}']).to_owned() + &own,
        );
    }
}
