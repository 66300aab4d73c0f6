//! `gradus lsp`.

use super::{Console, Status, modules};
use crate::lsp;
use anyhow::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The JDK to use [default: the build's, then JAVA_HOME, then PATH]
    #[arg(long, value_name = "DIR")]
    java_home: Option<PathBuf>,
    /// Some clients pass this; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run(arguments: Arguments, console: &mut Console) -> Result<Status> {
    let was_shut_down = lsp::serve(&mut console.out, modules::plans_in, arguments.java_home)?;
    Ok(if was_shut_down {
        Status::Passed
    } else {
        Status::Failed
    })
}
