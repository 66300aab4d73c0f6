//! The process's one JVM, and the one JNI call through which everything reaches the bridge.

use super::launch::launch;
use super::message::Writer;
use super::{Jdk, RUNTIME_CLASSES, options};
use anyhow::{Context, Result, anyhow, bail};
use jni::objects::{JByteArray, JClass, JClassLoader};
use jni::refs::Global;
use jni::strings::JNIStr;
use jni::{JValue, JavaVM, jni_sig, jni_str};
use std::sync::OnceLock;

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
            Ok(_) => {
                bail!("this process already runs the JVM of another JDK, and can host only one")
            }
            Err(cause) => {
                // Their values may hold passwords.
                let notes = options::set_variables()
                    .map(|(name, _)| format!("\nnote: it takes options from {name}"));
                bail!(
                    "cannot start the JVM in `{}`: {cause}{}",
                    jdk.library().display(),
                    notes.collect::<String>()
                )
            }
        }
    }

    pub fn call(&self, request: &[u8]) -> Result<Vec<u8>> {
        self.invoke(jni_str!("call"), request)
    }

    fn start(jdk: &Jdk) -> Result<Machine> {
        let vm = launch(&jdk.library(), options::for_this_process())?;
        let boot = RUNTIME_CLASSES
            .iter()
            .find(|(name, _)| *name == "gradus/bridge/Boot")
            .context("no bridge")?
            .1;
        let boot = vm.attach_current_thread(|env| -> jni::errors::Result<_> {
            let class = env.define_class(None::<&JNIStr>, JClassLoader::null(), boot)?;
            env.new_global_ref(class)
        })?;
        let machine = Machine {
            jdk: jdk.clone(),
            vm,
            boot,
        };
        let archive = RUNTIME_CLASSES
            .iter()
            .fold(Writer::default(), |out, (name, bytes)| {
                out.text(name).bytes(bytes)
            });
        machine.invoke(jni_str!("start"), &archive.0)?;
        Ok(machine)
    }

    fn invoke(&self, method: &JNIStr, argument: &[u8]) -> Result<Vec<u8>> {
        let call = |env: &mut jni::Env| -> jni::errors::Result<Vec<u8>> {
            let argument = env.byte_array_from_slice(argument)?;
            let reply = env
                .call_static_method(
                    &self.boot,
                    method,
                    jni_sig!("([B)[B"),
                    &[JValue::Object(&argument)],
                )?
                .l()?;
            env.convert_byte_array(env.cast_local::<JByteArray>(reply)?)
        };
        self.vm
            .attach_current_thread(call)
            .map_err(|error| anyhow!("{error}"))
    }
}
