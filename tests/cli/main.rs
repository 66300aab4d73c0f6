//! `gradus check` from the outside, and the library that it is built on.

#[path = "../support/mod.rs"]
mod support;

mod baselines;
mod cache;
mod classpath;
mod environment;
mod formats;
mod grade_code;
mod init;
mod library;
mod limits;
mod modules;
mod patterns;
mod real_code;
mod releases;
mod saved_files;
mod settings;
mod skipping;
mod stubs;

/// Overuses on line 3, at column 52.
const TWICE: &str = "class Twice {\n  void use(@gradus.Once Object o) {}\n  void go(@gradus.Once Object o) { use(o); use(/**/o); }\n}\n";
const CLEAN: &str = "class Clean { void use(@gradus.Once Object o) {} }\n";

/// A kind that counts up to `Limits.MOST`, with `statement` at the start of its `sum`.
fn counter(statement: &str) -> String {
    format!(
        "import gradus.*;
record Count(int n) implements Grade<Count> {{
  public boolean leq(Count other) {{ return n <= other.n; }}
  public Count sum(Count other) {{ {statement} return new Count(Math.min(Limits.MOST, n + other.n)); }}
  public Count mult(Count other) {{ return new Count(Math.min(Limits.MOST, n * other.n)); }}
  static class Factory implements GradeFactory<Count> {{
    public Count zero() {{ return new Count(0); }}
    public Count one() {{ return new Count(1); }}
  }}
}}"
    )
}

fn limits(most: u32) -> String {
    format!("public class Limits {{ public static final int MOST = {most}; }}")
}

/// Accepted just when counting stops at 2.
const THRICE: &str = "class Thrice {
  void use(@gradus.Once Object o) {}
  void go(@gradus.Graded(\"new Count(2)\") Object o) { use(o); use(o); use(o); }
}";
