//! The process's one JVM, and the one JNI call through which everything reaches the bridge.

use super::message::Writer;
use super::{Jdk, RUNTIME_CLASSES};
use anyhow::{Context, Result, anyhow, bail};
use jni::objects::{JByteArray, JClass, JClassLoader};
use jni::refs::Global;
use jni::strings::JNIStr;
use jni::{InitArgsBuilder, JValue, JavaVM, jni_sig, jni_str};
use std::sync::OnceLock;

/// Tuned for a short life. `-Xrs` leaves Ctrl-C to us, and the JVM's own messages stay off stdout.
const OPTIONS: [&str; 11] = [
    // It only lets such classes load. One JVM serves every check of a process, so it cannot depend on a flag.
    "--enable-preview",
    "-XX:CompressedClassSpaceSize=64m",
    "-Xrs",
    "-Xms64m",
    "-XX:+UseSerialGC",
    "-XX:TieredStopAtLevel=1",
    "-XX:-UsePerfData",
    "-XX:+DisplayVMOutputToStderr",
    "-Xlog:disable",
    "-Djava.awt.headless=true",
    "-Duser.language=en",
];

const HEAP_MEGABYTES: u64 = 1024;

pub struct Machine {
    jdk: Jdk,
    vm: JavaVM,
    boot: Global<JClass<'static>>,
}

static MACHINE: OnceLock<Result<Machine, String>> = OnceLock::new();

impl Machine {
    pub fn get(jdk: &Jdk) -> Result<&'static Machine> {
        match MACHINE.get_or_init(|| Machine::start(jdk).map_err(|error| format!("{error:#}"))) {
            Ok(machine) if machine.jdk.home == jdk.home => Ok(machine),
            Ok(_) => bail!("this process already runs the JVM of another JDK, and can host only one"),
            Err(cause) => bail!("cannot start the JVM in `{}`: {cause}", jdk.library().display()),
        }
    }

    pub fn call(&self, request: &[u8]) -> Result<Vec<u8>> {
        self.invoke(jni_str!("call"), request)
    }

    fn start(jdk: &Jdk) -> Result<Machine> {
        let extra = std::env::var("GRADUS_JAVA_OPTS").unwrap_or_default();
        // The JVM ends the process if it cannot reserve its heap, so under `ulimit -v` it asks for less.
        let heap = format!(
            "-Xmx{}m",
            super::process::address_space_megabytes()
                .map_or(HEAP_MEGABYTES, |all| (all / 12).clamp(64, HEAP_MEGABYTES))
        );
        let options = OPTIONS.into_iter().chain([heap.as_str()]).chain(extra.split_whitespace());
        let arguments = options.fold(InitArgsBuilder::new(), InitArgsBuilder::option).build()?;
        let vm = JavaVM::with_libjvm(arguments, || Ok(jdk.library()))?;
        let boot = RUNTIME_CLASSES.iter().find(|(name, _)| *name == "gradus/bridge/Boot").context("no bridge")?.1;
        let boot = vm.attach_current_thread(|env| -> jni::errors::Result<_> {
            let class = env.define_class(None::<&JNIStr>, JClassLoader::null(), boot)?;
            env.new_global_ref(class)
        })?;
        let machine = Machine { jdk: jdk.clone(), vm, boot };
        let archive = RUNTIME_CLASSES.iter().fold(Writer::default(), |out, (name, bytes)| out.text(name).bytes(bytes));
        machine.invoke(jni_str!("start"), &archive.0)?;
        Ok(machine)
    }

    fn invoke(&self, method: &JNIStr, argument: &[u8]) -> Result<Vec<u8>> {
        let call = |env: &mut jni::Env| -> jni::errors::Result<Vec<u8>> {
            let argument = env.byte_array_from_slice(argument)?;
            let reply =
                env.call_static_method(&self.boot, method, jni_sig!("([B)[B"), &[JValue::Object(&argument)])?.l()?;
            env.convert_byte_array(env.cast_local::<JByteArray>(reply)?)
        };
        self.vm.attach_current_thread(call).map_err(|error| anyhow!("{error}"))
    }
}
