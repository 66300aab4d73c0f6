//! `gradus lsp` and `gradus check --watch`, as their clients see them.

#[path = "../support/mod.rs"]
mod support;

mod assistance;
mod client;
mod findings;
mod grade_code;
mod modules;
mod protocol;
mod random;
mod real_clients;
mod watch;
