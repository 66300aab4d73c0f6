//! Finds a JDK, starts its JVM in this process, and compiles, caches and calls grade code there.
//! No JNI type and no `unsafe` leaves this module.

mod cache;
mod head_start;
mod jdk;
mod language;
mod launch;
mod layouts;
mod machine;
mod message;
mod options;
mod process;
mod session;

pub use cache::{Cache, Key};
pub use head_start::start_early;
pub use jdk::Jdk;
use language::Language;
pub use process::{exit_now, is_running, prepare_process};
pub use session::{CompiledClasses, JavaUnit, JavacError, Session, Trouble, Value};

/// The classes of `java-runtime/`, by internal name (`gradus/Once`).
pub static RUNTIME_CLASSES: &[(&str, &[u8])] =
    include!(concat!(env!("OUT_DIR"), "/runtime_classes.rs"));

/// The runtime without the bridge: what users compile against.
pub fn public_runtime_classes() -> impl Iterator<Item = (&'static str, &'static [u8])> {
    RUNTIME_CLASSES
        .iter()
        .copied()
        .filter(|(name, _)| !name.starts_with("gradus/bridge/"))
}
