//! Findings as plain data, and the one list of diagnostic codes.

use crate::source::{FileId, Location, Place};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    pub place: Place,
    /// Words for the primary location.
    pub label: String,
    pub related: Vec<(Location, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// The help as edits, if it can be given so.
    pub fix: Option<Fix>,
    /// The text of a stub file that would allow the call.
    pub stub: Option<String>,
    /// With inference, the way from a written grade to here.
    pub path: Vec<PathStep>,
    /// Later faults of the same value get no finding while this one stands.
    pub is_first_only: bool,
}

/// Its place is in the text as the user wrote it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PathStep {
    pub file: FileId,
    pub range: Range<usize>,
    pub label: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub location: Location,
    /// Otherwise the text goes in before the location.
    pub replaces: bool,
    pub text: String,
}

/// Whether a finding fails the check.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
}

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Code { $($variant,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }

            /// The code's page in the manual: a title, a one-paragraph summary, then the details.
            pub fn page(self) -> &'static str {
                match self { $(Code::$variant => include_str!(concat!("../docs/diagnostics/", $name, ".md")),)* }
            }
        }
    };
}

codes! {
    Overuse = "overuse",
    GradeMismatch = "grade-mismatch",
    BadOverride = "bad-override",
    BadGrade = "bad-grade",
    MisplacedGrade = "misplaced-grade",
    MissingGrade = "missing-grade",
    BadRefinement = "bad-refinement",
    BadFactory = "bad-factory",
    GradeFailure = "grade-failure",
    LawViolation = "law-violation",
    Syntax = "syntax",
    Java = "java",
    Unresolved = "unresolved",
    Unsupported = "unsupported",
    Unreadable = "unreadable",
    UnusedStub = "unused-stub",
    Internal = "internal",
    Exposed = "exposed",
    UnmatchedGrade = "unmatched-grade",
    StaleBaseline = "stale-baseline",
    Untrusted = "untrusted",
    Unused = "unused",
}

impl Code {
    /// Every other code says that something was not checked, or that the settings are wrong.
    pub const SAFE_TO_HIDE: [Code; 6] = [
        Code::Overuse,
        Code::Unused,
        Code::GradeMismatch,
        Code::BadOverride,
        Code::Exposed,
        Code::LawViolation,
    ];

    pub fn summary(self) -> String {
        self.page()
            .split("\n\n")
            .nth(1)
            .unwrap_or_default()
            .replace('\n', " ")
    }
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

impl Diagnostic {
    pub fn error(code: Code, place: impl Into<Place>, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            code,
            severity: Severity::Error,
            message: message.into(),
            place: place.into(),
            label: String::new(),
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            fix: None,
            stub: None,
            path: Vec::new(),
            is_first_only: false,
        }
    }

    pub fn warning(code: Code, place: impl Into<Place>, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Warning,
            ..Diagnostic::error(code, place, message)
        }
    }

    /// javac's messages have details on further lines.
    pub fn from_javac(code: Code, place: Place, message: &str) -> Diagnostic {
        let mut lines = message
            .lines()
            .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
            .filter(|line| !line.is_empty());
        let mut diagnostic = Diagnostic::error(
            code,
            place,
            lines.next().unwrap_or_else(|| "javac refuses this".into()),
        );
        for line in lines {
            match line.strip_prefix("symbol: ") {
                Some(symbol) => diagnostic.message = format!("{}: {symbol}", diagnostic.message),
                None => diagnostic.notes.push(line),
            }
        }
        diagnostic
    }

    pub fn label(self, label: impl Into<String>) -> Diagnostic {
        Diagnostic {
            label: label.into(),
            ..self
        }
    }

    /// Labels another place, if it has text to show.
    pub fn related(mut self, place: impl Into<Place>, label: impl Into<String>) -> Diagnostic {
        if let Place::Source(location) = place.into()
            && self.place != Place::Source(location)
            && !self.related.iter().any(|(known, _)| *known == location)
        {
            self.related.push((location, label.into()));
        }
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    /// The fix's title is the help too.
    pub fn fixed_by(self, title: String, edits: Option<Vec<Edit>>) -> Diagnostic {
        Diagnostic {
            help: Some(title.clone()),
            fix: edits.map(|edits| Fix { title, edits }),
            ..self
        }
    }

    /// All but its own place.
    pub fn other_locations(&mut self) -> impl Iterator<Item = &mut Location> {
        let edits = self.fix.iter_mut().flat_map(|fix| &mut fix.edits);
        self.related
            .iter_mut()
            .map(|(location, _)| location)
            .chain(edits.map(|edit| &mut edit.location))
    }

    pub fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic {
            help: Some(help.into()),
            ..self
        }
    }
}
