//! What inference promises: its annotations compile, the plain checker agrees with it, it leaves
//! passing code alone, and the order of files does not matter.

#[path = "../support/mod.rs"]
mod support;

mod floods;
mod output;
mod promises;
mod random;
mod saved_files;
