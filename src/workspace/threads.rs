//! Where work runs: on deep stacks, with panics fenced in, and open to cancellation.

use crate::finding::{Code, Diagnostic};
use crate::source::Place;
use anyhow::{Context, Result};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

/// Enough for the deepest code that `syntax` lets through. Only what is touched takes memory.
const STACK_BYTES: usize = if cfg!(debug_assertions) {
    1 << 30
} else {
    128 << 20
};

/// Lets another thread stop a check. What was finished by then stays remembered.
#[derive(Default)]
pub struct Cancellation(AtomicBool);

impl Cancellation {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Runs `work` on threads whose stacks are deep enough.
pub fn in_pool<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    static POOL: LazyLock<Result<rayon::ThreadPool, rayon::ThreadPoolBuildError>> =
        LazyLock::new(|| {
            rayon::ThreadPoolBuilder::new()
                .stack_size(STACK_BYTES)
                .build()
        });
    POOL.as_ref().context("cannot start threads")?.install(work)
}

/// A panic costs one file, and is an error.
pub fn isolated<T>(file: &str, work: impl FnOnce() -> T) -> Result<T, Box<Diagnostic>> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        let message = format!("Gradus failed on this file, so it was not checked: {cause}");
        Box::new(
            Diagnostic::error(Code::Internal, Place::Outside(file.into()), message)
                .help("this is a bug in Gradus; please report it, with the file"),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::Severity;

    #[test]
    fn a_panic_becomes_an_error_for_its_file() {
        let diagnostic =
            isolated("Broken.java", || panic!("index {} is out of range", 7)).unwrap_err();
        assert_eq!(
            (diagnostic.code, diagnostic.severity),
            (Code::Internal, Severity::Error)
        );
        assert_eq!(diagnostic.place, Place::Outside("Broken.java".into()));
        assert!(diagnostic.message.contains("index 7 is out of range"));
    }
}
