//! Installs Gradus as a user would, and runs real Maven and Gradle builds with what was installed.
//! One test binary, so that all share one installation.

#[allow(dead_code, reason = "these tests only ask for findings")]
#[path = "../lsp/client.rs"]
mod client;
mod example;
mod gradle;
mod gradle8;
mod init;
mod install;
mod installation;
mod maven;
mod maven_compiler;
mod one_jdk;
mod spring;
#[path = "../support/mod.rs"]
mod support;
