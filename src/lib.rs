//! Gradus checks how Java values are used: once, never in public, within a budget, or by grades
//! that its users write in Java.
//!
//! ```
//! let text = "class Gate {
//!     static void admit(@gradus.Once Object ticket) {}
//!     static void enter(@gradus.Once Object ticket) { admit(ticket); admit(ticket); }
//! }";
//! let report = gradus::check_texts([("Gate.java", text)], &gradus::Options::default())?;
//! assert_eq!(report.findings()[0].code, "overuse");
//! # Ok::<(), gradus::Error>(())
//! ```
//!
//! A check runs the program's grade classes in this process. A process can check any number of
//! times, from any threads, but only with one JDK.

mod algebra;
mod analysis;
mod calculus;
#[doc(hidden)]
pub mod cli;
mod driver;
mod finding;
mod flow;
mod generate;
mod infer;
mod jvm;
mod live;
mod lsp;
mod model;
mod patterns;
mod progress;
mod random;
mod report;
mod resolve;
mod rules;
mod solver;
mod source;
mod stage_one;
mod syntax;
mod wording;
mod workspace;

pub use driver::Options;
pub use finding::Severity;
pub use report::{Finding, Label, Report, Summary};

use driver::{Progress, Request};
use std::path::PathBuf;

/// The check could not be run: a path is missing, say, or there is no JDK.
#[derive(Debug)]
pub struct Error(anyhow::Error);

/// Checks files and folders.
pub fn check_paths(
    paths: impl IntoIterator<Item = impl Into<PathBuf>>,
    options: &Options,
) -> Result<Report, Error> {
    check(
        Request {
            paths: paths.into_iter().map(Into::into).collect(),
            ..Request::default()
        },
        options,
    )
}

/// Checks sources held in memory, each a file name and its text.
pub fn check_texts(
    texts: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    options: &Options,
) -> Result<Report, Error> {
    check(
        Request {
            texts: texts
                .into_iter()
                .map(|(name, text)| (name.into(), text.into()))
                .collect(),
            ..Request::default()
        },
        options,
    )
}

fn check(request: Request, options: &Options) -> Result<Report, Error> {
    driver::check(request, options, &Progress::new(false)).map_err(Error)
}

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{:#}", self.0)
    }
}

impl std::error::Error for Error {}
