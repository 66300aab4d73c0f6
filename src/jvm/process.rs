//! What a command-line process must do because it shares itself with a JVM and the user's code.

use super::launch::refuse_native_exit;
use std::fs::File;
use std::io::{self, Write};

const STDOUT: libc::c_int = 1;
const STDERR: libc::c_int = 2;

/// Call once, first thing, before any thread exists. Gives the only way left to write to stdout.
pub fn prepare_process() -> Box<dyn Write + Send> {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|set| !set.is_empty()));
    // SAFETY: the process has one thread, and these calls take no pointers but a function's.
    unsafe {
        // Under an ASCII locale the JVM cannot open a path with accents.
        if cfg!(target_os = "linux") && locale.as_deref() != Some("C.UTF-8") {
            std::env::set_var("LC_ALL", "C.UTF-8");
        }
        // glibc reserves 64 MB for each thread that allocates, and the JVM has a dozen.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        libc::mallopt(libc::M_ARENA_MAX, 2);
        // We leave through `exit_now`, so any other exit is the JVM's, and must not look like
        // success.
        libc::atexit(refuse_native_exit);
    }
    // A Windows console shows text rightly only through the standard library's own handle.
    if cfg!(windows) && io::IsTerminal::is_terminal(&io::stdout()) {
        return Box::new(io::stdout());
    }
    let Ok(stdout) = copy_of_stdout() else {
        return Box::new(io::sink());
    };
    // SAFETY: the call takes no pointers.
    unsafe { libc::dup2(STDERR, STDOUT) };
    Box::new(stdout)
}

#[cfg(unix)]
fn copy_of_stdout() -> io::Result<File> {
    std::os::fd::AsFd::as_fd(&io::stdout())
        .try_clone_to_owned()
        .map(File::from)
}

#[cfg(windows)]
fn copy_of_stdout() -> io::Result<File> {
    std::os::windows::io::AsHandle::as_handle(&io::stdout())
        .try_clone_to_owned()
        .map(File::from)
}

/// Ends the process without waiting for the JVM, in which grade code may still be looping.
pub fn exit_now(status: i32) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(status) }
}

/// Where that cannot be told, it is taken to be.
pub fn is_running(process: u32) -> bool {
    #[cfg(unix)]
    if let Ok(process @ 1..) = libc::pid_t::try_from(process) {
        // SAFETY: the call takes no pointers, and signal 0 sends nothing.
        return unsafe { libc::kill(process, 0) } == 0
            || io::Error::last_os_error().raw_os_error() != Some(libc::ESRCH);
    }
    let _ = process;
    true
}

/// The limit on this process's address space, if it has one.
pub(super) fn address_space_megabytes() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let bytes = limits
        .lines()
        .find_map(|line| line.strip_prefix("Max address space"))?
        .split_whitespace()
        .next()?;
    Some(bytes.parse::<u64>().ok()? >> 20)
}

#[cfg(unix)]
pub(super) fn user_id() -> u32 {
    // SAFETY: `geteuid` has no preconditions.
    unsafe { libc::geteuid() }
}
