//! The options that the JVM starts with. Ours give way to the user's, since the JVM refuses some pairs.

use std::env;

/// The JVM reads these itself: the first before our options, and the second after.
pub const STANDARD_VARIABLES: [&str; 2] = ["JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS"];
const OWN_VARIABLE: &str = "GRADUS_JAVA_OPTS";

/// Tuned for a short life. `-Xrs` leaves Ctrl-C to us, and the JVM's own messages stay off stdout.
const ALWAYS: [&str; 15] = [
    // It only lets such classes load. One JVM serves every check of a process, so it cannot depend on a flag.
    "--enable-preview",
    "-XX:CompressedClassSpaceSize=64m",
    "-Xrs",
    "-XX:TieredStopAtLevel=1",
    "-XX:-UsePerfData",
    // Newer JDKs move the shared classes to a random address, and generate code for reflection. Both slow the start.
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:ArchiveRelocationMode=0",
    "-Djdk.reflect.useNativeAccessorOnly=true",
    "-XX:+DisplayVMOutputToStderr",
    "-Xlog:disable",
    "-Djava.awt.headless=true",
    "-Duser.language=en",
    // Grade code that fills the heap is a finding, and not the end of the run.
    "-XX:-ExitOnOutOfMemoryError",
    "-XX:-CrashOnOutOfMemoryError",
    "-XX:-HeapDumpOnOutOfMemoryError",
];

const HEAP_MEGABYTES: u64 = 1024;

/// Parts of the options that may ask for more heap than our limit.
const HEAP_FLOORS: [&str; 7] = [
    "-Xms",
    "-Xmn",
    "InitialHeapSize=",
    "MinHeapSize=",
    "SoftMaxHeapSize=",
    "NewSize=",
    "OldSize=",
];
/// Parts of the options that may allow less heap than we start with.
const HEAP_LIMITS: [&str; 2] = ["-Xmx", "MaxHeapSize="];
/// Parts of the options that may choose both a collector and a heap without naming them.
const INDIRECT: [&str; 3] = ["-XX:Flags=", "-XX:VMOptionsFile=", "-XX:+AggressiveHeap"];

pub fn for_this_process() -> Vec<String> {
    let theirs: Vec<String> = set_variables()
        .map(|(_, value)| value.replace(['"', '\''], ""))
        .collect();
    let theirs: Vec<&str> = theirs
        .iter()
        .flat_map(|value| value.split_whitespace())
        .collect();
    let mention = |parts: &[&str]| {
        theirs
            .iter()
            .any(|option| parts.iter().any(|part| option.contains(part)))
    };
    let names_collector = theirs
        .iter()
        .any(|option| option.starts_with("-XX:+Use") && option.ends_with("GC"));

    let mut options = Vec::from(ALWAYS.map(String::from));
    if !names_collector && !mention(&INDIRECT) {
        options.push("-XX:+UseSerialGC".into());
    }
    if !mention(&HEAP_FLOORS) && !mention(&INDIRECT) {
        options.push(format!("-Xmx{}m", heap_megabytes()));
        options.extend((!mention(&HEAP_LIMITS)).then(|| "-Xms64m".into()));
    }
    options.extend(
        env::var(OWN_VARIABLE)
            .unwrap_or_default()
            .split_whitespace()
            .map(String::from),
    );
    options
}

/// The variables that hold options, with their values.
pub fn set_variables() -> impl Iterator<Item = (&'static str, String)> {
    let value = |name| Some((name, env::var_os(name)?.to_string_lossy().into_owned()));
    STANDARD_VARIABLES
        .into_iter()
        .chain([OWN_VARIABLE])
        .filter_map(value)
        .filter(|(_, value)| !value.is_empty())
}

/// The JVM does not start if it cannot reserve its heap, so under `ulimit -v` it asks for less.
fn heap_megabytes() -> u64 {
    super::process::address_space_megabytes()
        .map_or(HEAP_MEGABYTES, |all| (all / 12).clamp(64, HEAP_MEGABYTES))
}
