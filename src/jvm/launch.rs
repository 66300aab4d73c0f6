//! Creates the JVM, and keeps it from ending the process as if that were our verdict.
//!
//! The `jni` crate cannot pass the `abort` and `exit` hooks, so this calls `JNI_CreateJavaVM`
//! itself.

use super::exit_now;
use anyhow::{Context, Result, anyhow, ensure};
use jni::{InitArgsBuilder, JavaVM, sys};
use parking_lot::Mutex;
use std::ffi::{CStr, CString, c_void};
use std::io::Write;
use std::path::Path;
use std::ptr::null_mut;
use std::sync::mpsc::{Sender, channel};

const STACK_BYTES: usize = 16 << 20;
const GAVE_UP: &str = "it gave up, for the reason that it printed on standard error";

type Create =
    unsafe extern "system" fn(*mut *mut sys::JavaVM, *mut *mut c_void, *mut c_void) -> sys::jint;

/// While the JVM starts, where to send how that went.
static STARTING: Mutex<Option<Sender<Result<JavaVM>>>> = Mutex::new(None);

/// Call at most once. A JVM that gives up never returns from its start, so that gets a thread of
/// its own.
pub fn launch(library: &Path, options: Vec<String>) -> Result<JavaVM> {
    let builder = options
        .into_iter()
        .fold(InitArgsBuilder::new(), InitArgsBuilder::option);
    let encoded = builder.options().map_err(|error| anyhow!("{error}"))?;
    let encoded: Vec<CString> = encoded
        .iter()
        .map(|option| option.clone().into_owned())
        .collect();
    let (library, (sender, outcome)) = (library.to_owned(), channel());
    *STARTING.lock() = Some(sender);
    let start = move || finish_start(create(&library, &encoded));
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(start)
        .inspect_err(|_| *STARTING.lock() = None)?;
    outcome.recv()?
}

/// For a process that never leaves through the C library's `exit`, which native code in the JVM may
/// call.
pub extern "C" fn refuse_native_exit() {
    if STARTING.lock().is_some() {
        end_early(
            "error: cannot start the JVM: it ended the process, for the reason that it printed",
            2,
        );
    }
    end_early(
        "error[grade-failure]: native code in the JVM ended the process; the check is incomplete",
        1,
    );
}

fn create(library: &Path, options: &[CString]) -> Result<JavaVM> {
    let option = |text: &CStr, hook| sys::JavaVMOption {
        optionString: text.as_ptr().cast_mut(),
        extraInfo: hook,
    };
    let hooks = [
        option(c"abort", on_abort as *mut c_void),
        option(c"exit", on_exit as *mut c_void),
    ];
    let mut all: Vec<_> = hooks
        .into_iter()
        .chain(options.iter().map(|text| option(text, null_mut())))
        .collect();
    let mut arguments = sys::JavaVMInitArgs {
        version: sys::JNI_VERSION_1_8,
        nOptions: all.len().try_into()?,
        options: all.as_mut_ptr(),
        ignoreUnrecognized: sys::JNI_FALSE,
    };
    let (mut vm, mut env) = (null_mut(), null_mut());
    // SAFETY: the library is a JDK's JVM, and is never unloaded. The function and the hooks have
    // the types that the JNI specification gives them, the options outlive the call, and `vm` is
    // valid once that has succeeded.
    unsafe {
        let library = Box::leak(Box::new(libloading::Library::new(library)?));
        let create = library
            .get::<Create>(b"JNI_CreateJavaVM\0")
            .context("it is not a JVM")?;
        ensure!(
            create(&mut vm, &mut env, (&raw mut arguments).cast()) == sys::JNI_OK,
            GAVE_UP
        );
        ((**vm).v1_1.DetachCurrentThread)(vm);
        Ok(JavaVM::from_raw(vm))
    }
}

/// Tells whether the JVM was still starting.
fn finish_start(outcome: Result<JavaVM>) -> bool {
    STARTING
        .lock()
        .take()
        .is_some_and(|waiting| waiting.send(outcome).is_ok())
}

/// Returning to a JVM that has given up would end the process.
fn hold_if_starting() {
    if finish_start(Err(anyhow!(GAVE_UP))) {
        loop {
            std::thread::park();
        }
    }
}

extern "system" fn on_abort() {
    hold_if_starting();
    end_early("error: the JVM crashed; the check is incomplete", 2);
}

/// `System.exit` is held back in Java, by `Watchdog`. This is for what gets past that.
extern "system" fn on_exit(_status: sys::jint) {
    hold_if_starting();
    end_early(
        "error[grade-failure]: grade code ended the JVM, as by `Runtime.halt`; the check is incomplete",
        1,
    );
}

fn end_early(message: &str, status: i32) -> ! {
    let _ = writeln!(std::io::stderr(), "{message}");
    exit_now(status)
}
