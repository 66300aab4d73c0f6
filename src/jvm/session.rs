//! One run's conversation with the bridge. Each session has a class loader of its own.

use super::machine::Machine;
use super::message::{Reader, Writer};
use super::{Jdk, Key, Language};
use crate::algebra::{Call, Fault, GradeCode, KindId};
use crate::source::{Span, paths};
use anyhow::{Result, anyhow};
use num_bigint::BigUint;
use parking_lot::Mutex;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

pub struct Session {
    machine: &'static Machine,
    number: u64,
    language: Language,
    timeout: Duration,
    /// Of the grade code that it holds.
    identity: OnceLock<Key>,
}

/// The requests that have used up time or memory. A thread that loops cannot be stopped, so a process
/// that checks many times must not start another for the same request to the same code.
static EXHAUSTING: Mutex<Vec<(blake3::Hash, String)>> = Mutex::new(Vec::new());

pub struct JavaUnit<'a> {
    /// The file's name without its extension.
    pub stem: &'a str,
    pub text: &'a str,
}

/// Class names and class files, in the bridge's own form.
pub struct CompiledClasses(pub Vec<u8>);

pub struct JavacError {
    /// The unit and the bytes in it, unless the error is about the classpath.
    pub place: Option<(usize, Span)>,
    pub message: String,
}

/// What a grade expression gave.
pub enum Value {
    Nat(BigUint),
    Triv,
    User(KindId, u32),
    /// An object of the named class, which implements `Grade` but belongs to no known kind.
    Stray(String),
    /// An object of the named class, which is no grade.
    Other(String),
}

pub enum Trouble {
    Fault(Fault),
    /// A class is not of the shape that its role needs.
    Refused(String),
}

impl Session {
    pub fn open(jdk: &Jdk, classpath: &[PathBuf], timeout: Duration) -> Result<Session> {
        static OPENED: AtomicU64 = AtomicU64::new(0);
        let session = Session {
            machine: Machine::get(jdk)?,
            number: OPENED.fetch_add(1, Ordering::Relaxed),
            language: jdk.language,
            timeout,
            identity: OnceLock::new(),
        };
        let millis = timeout.as_millis().min(i64::MAX as u128);
        let request = session.request("open").text(millis).text(jdk.release());
        let request = request.each(
            classpath
                .iter()
                .map(|entry| paths::plain(entry).display().to_string()),
        );
        session
            .send(request)
            .map_err(|trouble| anyhow!("the JVM {}", trouble.cause()))?;
        Ok(session)
    }

    /// Compiles grade code. It runs here and not where the program will, so it may use all of our
    /// runtime, and what we wrap it in, even if the program's release is too old for those.
    pub fn compile(&self, units: &[JavaUnit]) -> Result<(Vec<JavacError>, CompiledClasses)> {
        let as_asked = self.javac("compile", self.language, units)?;
        let Some(newer) = self
            .language
            .raised_to_runtime()
            .filter(|_| !as_asked.0.is_empty())
        else {
            return Ok(as_asked);
        };
        let raised = self.javac("compile", newer, units)?;
        Ok(if raised.0.len() <= as_asked.0.len() {
            raised
        } else {
            as_asked
        })
    }

    /// Compiles Java of our own, which the program's release does not bind.
    pub fn compile_own(&self, unit: JavaUnit) -> Result<(Vec<JavacError>, CompiledClasses)> {
        self.javac("compile", Language::default(), &[unit])
    }

    /// Finds javac's errors without generating classes.
    pub fn analyze(&self, units: &[JavaUnit]) -> Result<Vec<JavacError>> {
        Ok(self.javac("analyze", self.language, units)?.0)
    }

    pub fn define(&self, classes: &CompiledClasses) -> Result<()> {
        let mut request = self.request("define");
        request.0.extend(&classes.0);
        self.send(request)
            .map(drop)
            .map_err(|trouble| anyhow!("the JVM {}", trouble.cause()))
    }

    /// Call it before any grade code runs, with a key that tells that code from any other.
    pub fn identify(&self, key: &Key) {
        self.identity
            .get_or_init(|| key.clone().with(self.timeout.as_nanos().to_le_bytes()));
    }

    /// Classes go by their binary names (`a.Outer$Inner`).
    pub fn add_kind(&self, kind: KindId, class: &str, factory: &str) -> Result<(), Trouble> {
        self.send(self.request("kind").text(kind.0).text(class).text(factory))
            .map(drop)
    }

    pub fn add_hom(&self, number: u32, class: &str) -> Result<(), Trouble> {
        self.send(self.request("hom").text(number).text(class))
            .map(drop)
    }

    pub fn read_field(&self, class: &str, field: &str) -> Result<Value, Trouble> {
        self.value(self.request("field").text(class).text(field))
    }

    pub fn call_method(&self, class: &str, method: &str) -> Result<Value, Trouble> {
        self.value(self.request("method").text(class).text(method))
    }

    fn value(&self, request: Writer) -> Result<Value, Trouble> {
        let read = |mut reply: Reader| {
            Some(match reply.text()?.as_str() {
                "nat" => Value::Nat(reply.parse()?),
                "triv" => Value::Triv,
                "user" => Value::User(KindId(reply.parse()?), reply.parse()?),
                "stray" => Value::Stray(reply.text()?),
                _ => Value::Other(reply.text()?),
            })
        };
        read(self.send(request)?)
            .ok_or_else(|| Trouble::Refused("gave an unreadable answer".into()))
    }

    fn javac(
        &self,
        operation: &str,
        language: Language,
        units: &[JavaUnit],
    ) -> Result<(Vec<JavacError>, CompiledClasses)> {
        let options = language.javac_options();
        let request = self.request(operation).text(options.len()).each(options);
        let request = units.iter().fold(request, |request, unit| {
            request.text(unit.stem).text(unit.text)
        });
        let mut reply = self.send(request).map_err(|trouble| match trouble {
            Trouble::Refused(cause) => anyhow!("cannot run javac: {cause}"),
            Trouble::Fault(fault) => {
                anyhow!(
                    "javac {}; for more memory set, say, GRADUS_JAVA_OPTS=-Xmx4g",
                    fault.cause
                )
            }
        })?;
        let count = reply.parse().unwrap_or(0usize);
        let error = |_| {
            let (unit, start, end): (i64, i64, i64) =
                (reply.parse()?, reply.parse()?, reply.parse()?);
            let place = usize::try_from(unit).ok().and_then(|unit| {
                let text = units.get(unit)?.text;
                Some((
                    unit,
                    Span::new(
                        byte_offset(text, start),
                        byte_offset(text, end.max(start + 1)),
                    ),
                ))
            });
            Some(JavacError {
                place,
                message: reply.text()?,
            })
        };
        let errors = (0..count).filter_map(error).collect();
        Ok((errors, CompiledClasses(reply.rest())))
    }

    fn request(&self, operation: &str) -> Writer {
        Writer::default().text(self.number).text(operation)
    }

    fn send(&self, request: Writer) -> Result<Reader, Trouble> {
        let fault = |cause, is_costly| Trouble::Fault(Fault { cause, is_costly });
        let operation = request
            .0
            .get(Writer::default().text(self.number).0.len()..)
            .unwrap_or_default();
        let digest = self
            .identity
            .get()
            .map(|key| key.clone().with(operation).digest());
        if let Some((_, cause)) = EXHAUSTING
            .lock()
            .iter()
            .find(|(known, _)| Some(*known) == digest)
        {
            return Err(fault(cause.clone(), true));
        }
        let reply = self
            .machine
            .call(&request.0)
            .map_err(|error| fault(format!("failed: {error}"), true))?;
        let mut reply = Reader::new(reply);
        match reply.text().as_deref() {
            Some("ok") => Ok(reply),
            Some("refused") => Err(Trouble::Refused(reply.text().unwrap_or_default())),
            Some("failed") => Err(fault(reply.text().unwrap_or_default(), false)),
            _ => {
                let cause = reply.text().unwrap_or_default();
                EXHAUSTING
                    .lock()
                    .extend(digest.map(|digest| (digest, cause.clone())));
                Err(fault(cause, true))
            }
        }
    }
}

impl Trouble {
    pub fn cause(&self) -> &str {
        match self {
            Trouble::Fault(Fault { cause, .. }) | Trouble::Refused(cause) => cause,
        }
    }
}

impl GradeCode for Session {
    fn call(&self, call: Call) -> Result<Vec<u32>, Fault> {
        let mut request = self
            .request(call.method())
            .text(call.kind().0)
            .each(call.operands());
        if let Call::Apply(hom, _) = call {
            request = request.text(hom.number).text(hom.to.0);
        }
        match self.send(request) {
            Ok(mut reply) => Ok(std::iter::from_fn(|| reply.parse()).collect()),
            Err(Trouble::Fault(fault)) => Err(fault),
            Err(Trouble::Refused(cause)) => Err(Fault {
                cause,
                is_costly: false,
            }),
        }
    }

    fn name(&self, kind: KindId, grade: u32) -> Option<String> {
        self.send(self.request("name").text(kind.0).text(grade))
            .ok()?
            .text()
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.send(self.request("close"));
    }
}

/// javac counts UTF-16 units.
fn byte_offset(text: &str, units: i64) -> usize {
    let mut counted = 0;
    let past = text.char_indices().find(|(_, letter)| {
        counted += letter.len_utf16() as i64;
        counted > units
    });
    past.map_or(text.len(), |(offset, _)| offset)
}
