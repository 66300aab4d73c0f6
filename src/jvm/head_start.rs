//! Gets the JVM, and javac if it will be needed, ready in the background while the sources are parsed.

use super::machine::Machine;
use super::{Cache, JavaUnit, Jdk, Key, Session};
use crate::source::SourceFile;
use std::time::Duration;

/// Less than this is parsed too soon for a rehearsal to pay.
const MIN_BYTES_TO_REHEARSE: usize = 16 << 20;

/// Most of a first compilation goes on loading javac itself, which any small input does as well.
const REHEARSAL: JavaUnit = JavaUnit {
    stem: "Rehearsal",
    text: "import gradus.*; enum Rehearsal { A, B;
             static Object pick(Rehearsal r) { return r.compareTo(A) <= 0 ? B : new StringBuilder(\"a\" + r); } }",
};

/// Both guesses go by words in the text, and a wrong one only costs time.
pub fn start_early(jdk: &Jdk, cache: &Cache, files: &[&SourceFile], is_certain: bool) {
    let holding = |signs: &'static [&str]| {
        let holds = move |text: &&str| {
            text.contains("gradus") && signs.iter().any(|sign| text.contains(sign))
        };
        files.iter().map(|file| file.text()).filter(holds)
    };
    if !is_certain
        && holding(&["Graded", "gradus.std", "GradeFactory"])
            .next()
            .is_none()
    {
        return;
    }
    let is_large =
        files.iter().map(|file| file.text().len()).sum::<usize>() >= MIN_BYTES_TO_REHEARSE;
    let rehearses =
        is_large && is_new(holding(&["GradeFactory", "GradeHom"]).collect(), jdk, cache);
    let jdk = jdk.clone();
    // A failure is reported by whoever needs the JVM.
    let _ = std::thread::Builder::new()
        .stack_size(16 << 20)
        .spawn(move || match rehearses {
            true => Session::open(&jdk, &[], Duration::MAX)
                .and_then(|session| session.compile(&[REHEARSAL]))
                .is_ok(),
            false => Machine::get(&jdk).is_ok(),
        });
}

/// Whether there is grade code that no earlier run has seen.
fn is_new(grade_code: Vec<&str>, jdk: &Jdk, cache: &Cache) -> bool {
    let key = grade_code
        .iter()
        .fold(Key::new("seen").with(jdk.identity()), Key::with);
    let is_new = !grade_code.is_empty() && cache.get(&key).is_none();
    if is_new {
        cache.put(&key, &[]);
    }
    is_new
}
