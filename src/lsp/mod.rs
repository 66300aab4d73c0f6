//! The language server. One thread reads messages, and another answers them and keeps the findings current.

mod actions;
mod diagnostics;
mod documents;
mod folders;
mod grade_expressions;
mod hover;
mod inferred;
mod positions;
mod requests;
mod server;
mod stub_files;
mod transport;
mod trust;
mod uris;

pub use server::serve;
