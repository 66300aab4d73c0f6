//! What a command-line process must do because it shares itself with a JVM and the user's code.

use std::io::Write;

/// Call once, first thing, before any thread exists. Gives the only way left to write to stdout.
#[cfg(unix)]
pub fn prepare_process() -> Box<dyn Write + Send> {
    use std::os::fd::AsFd;

    /// We leave through [`exit_now`], so any other exit is the JVM's, and must not look like success.
    extern "C" fn refuse_exit() {
        let _ = writeln!(
            std::io::stderr(),
            "error[grade-failure]: the JVM ended early, on its own or by `Runtime.halt` in grade code; the check is incomplete"
        );
        exit_now(1);
    }

    let locale = ["LC_ALL", "LC_CTYPE", "LANG"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|set| !set.is_empty()));
    let stdout = std::io::stdout().as_fd().try_clone_to_owned();
    // SAFETY: the process has one thread, and these calls take no pointers but a function's.
    unsafe {
        // Under an ASCII locale the JVM cannot open a path with accents.
        if cfg!(target_os = "linux") && locale.as_deref() != Some("C.UTF-8") {
            std::env::set_var("LC_ALL", "C.UTF-8");
        }
        // glibc reserves 64 MB for each thread that allocates, and the JVM has a dozen.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        libc::mallopt(libc::M_ARENA_MAX, 2);
        libc::atexit(refuse_exit);
        match stdout {
            Ok(stdout) => {
                libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO);
                Box::new(std::fs::File::from(stdout))
            }
            Err(_) => Box::new(std::io::sink()),
        }
    }
}

#[cfg(not(unix))]
pub fn prepare_process() -> Box<dyn Write + Send> {
    Box::new(std::io::stdout())
}

/// Ends the process without waiting for the JVM, in which grade code may still be looping.
pub fn exit_now(status: i32) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(status) }
}

/// The limit on this process's address space, if it has one.
pub(super) fn address_space_megabytes() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let bytes = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?.split_whitespace().next()?;
    Some(bytes.parse::<u64>().ok()? >> 20)
}

#[cfg(unix)]
pub(super) fn user_id() -> u32 {
    // SAFETY: `geteuid` has no preconditions.
    unsafe { libc::geteuid() }
}
