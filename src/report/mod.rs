//! The outcome of a check, with lines and columns, and one renderer for each format.

mod fixes;
mod human;
mod lines;
mod sarif;

use crate::finding::{Code, Diagnostic, Severity};
use crate::source::{FileId, Location, Place, SourceFile};
use serde::{Deserialize, Serialize};
use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

/// Everything that a check found.
#[derive(Debug)]
pub struct Report {
    findings: Vec<Finding>,
    summary: Summary,
    files: Vec<Arc<SourceFile>>,
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// As `gradus explain` takes it.
    pub code: &'static str,
    pub severity: Severity,
    pub message: String,
    #[serde(flatten)]
    pub at: Label,
    pub related: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) fixes: Vec<fixes::Fix>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) path: Vec<Label>,
    #[serde(skip)]
    pub(crate) stub: Option<String>,
}

/// A range of text and words for it. Lines and columns count characters from 1; the end is
/// exclusive.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Label {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    pub label: String,
    /// The file's index and the bytes in it; nothing for a jar or an unreadable file.
    #[serde(skip)]
    source: Option<(usize, Range<usize>)>,
}

/// How much was checked, and how it went.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Summary {
    pub files: usize,
    pub graded_declarations: usize,
    pub errors: usize,
    pub warnings: usize,
    /// The findings that the baseline records, and that are left out.
    #[serde(skip_serializing_if = "is_zero")]
    pub baselined: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    /// With source excerpts
    #[default]
    Human,
    /// One line for each finding
    Concise,
    /// One JSON object
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// Workflow commands for GitHub Actions
    Github,
}

impl Report {
    /// Errors and warnings, by file and position.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    pub fn summary(&self) -> Summary {
        self.summary
    }

    pub(crate) fn new(
        diagnostics: Vec<Diagnostic>,
        files: Vec<Arc<SourceFile>>,
        checked_files: usize,
        graded_declarations: usize,
    ) -> Report {
        let mut findings: Vec<Finding> = diagnostics
            .into_iter()
            .map(|diagnostic| Finding::new(diagnostic, &files))
            .collect();
        findings.sort_by(|left, right| left.order().cmp(&right.order()));
        findings.dedup_by(|later, first| later.order() == first.order());
        // Where javac has spoken about a line, that we could not resolve it adds nothing.
        let by_javac: Vec<(String, usize)> = findings
            .iter()
            .filter(|finding| finding.code == Code::Java.name())
            .map(|finding| (finding.at.file.clone(), finding.at.line))
            .collect();
        findings.retain(|finding| {
            finding.code != Code::Unresolved.name()
                || by_javac
                    .binary_search(&(finding.at.file.clone(), finding.at.line))
                    .is_err()
        });
        let errors = findings
            .iter()
            .filter(|finding| finding.severity == Severity::Error)
            .count();
        let summary = Summary {
            files: checked_files,
            graded_declarations,
            errors,
            warnings: findings.len() - errors,
            baselined: 0,
        };
        Report {
            findings,
            summary,
            files,
        }
    }

    pub(crate) fn copy(&self) -> Report {
        Report {
            findings: self.findings.clone(),
            summary: self.summary,
            files: self.files.clone(),
        }
    }

    /// The text that a label's lines and columns count in. Nothing for a jar or an unreadable file.
    pub(crate) fn file_of(&self, label: &Label) -> Option<&SourceFile> {
        label.source.as_ref().map(|(index, _)| &*self.files[*index])
    }

    pub(crate) fn file_named(&self, name: &str) -> Option<&SourceFile> {
        self.files
            .iter()
            .map(Arc::as_ref)
            .find(|file| file.name == name)
    }

    pub(crate) fn with_baselined(mut self, count: usize) -> Report {
        self.summary.baselined = count;
        self
    }

    /// A file keeps its name if `rename` gives none.
    pub(crate) fn rename_files(&mut self, rename: impl Fn(&str) -> Option<String>) {
        for finding in &mut self.findings {
            for label in finding
                .related
                .iter_mut()
                .chain(&mut finding.path)
                .chain([&mut finding.at])
            {
                label.file = rename(&label.file).unwrap_or_else(|| label.file.clone());
            }
            for edit in finding.fixes.iter_mut().flat_map(|fix| &mut fix.edits) {
                edit.file = rename(&edit.file).unwrap_or_else(|| edit.file.clone());
            }
        }
    }

    pub(crate) fn write(
        &self,
        format: Format,
        has_colour: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match format {
            Format::Human => self.findings.iter().try_for_each(|finding| {
                writeln!(out, "{}\n", human::render(finding, &self.files, has_colour))
            }),
            Format::Concise => self
                .findings
                .iter()
                .try_for_each(|finding| writeln!(out, "{}", lines::concise(finding))),
            Format::Github => self
                .findings
                .iter()
                .try_for_each(|finding| writeln!(out, "{}", lines::github(finding))),
            Format::Json => {
                writeln!(
                    out,
                    "{}",
                    serde_json::json!({ "diagnostics": self.findings, "summary": self.summary })
                )
            }
            Format::Sarif => writeln!(out, "{:#}", sarif::log(&self.findings)),
        }
    }
}

impl Finding {
    fn new(diagnostic: Diagnostic, files: &[Arc<SourceFile>]) -> Finding {
        let Diagnostic {
            code,
            severity,
            message,
            place,
            label,
            related,
            notes,
            help,
            fix,
            stub,
            path,
            is_first_only: _,
        } = diagnostic;
        let path = path
            .into_iter()
            .map(|step| Label::of_range(step.file, step.range, step.label, files))
            .collect();
        let related = related
            .into_iter()
            .map(|(location, label)| Label::new(location.into(), label, files))
            .collect();
        Finding {
            code: code.name(),
            severity,
            message,
            at: Label::new(place, label, files),
            related,
            notes,
            help,
            path,
            stub,
            fixes: Vec::from_iter(fix.map(|fix| fixes::Fix::new(fix, files))),
        }
    }

    fn order(&self) -> (&str, usize, usize, Severity, &str, &str) {
        (
            &self.at.file,
            self.at.line,
            self.at.column,
            self.severity,
            self.code,
            &self.message,
        )
    }
}

impl Label {
    fn new(place: Place, label: String, files: &[Arc<SourceFile>]) -> Label {
        match place {
            Place::Outside(file) => Label {
                file,
                line: 1,
                column: 1,
                end_line: 1,
                end_column: 1,
                label,
                source: None,
            },
            Place::Source(Location { file, span }) => {
                Label::of_range(file, files[file.index()].original_range(span), label, files)
            }
        }
    }

    fn of_range(
        id: FileId,
        range: Range<usize>,
        label: String,
        files: &[Arc<SourceFile>],
    ) -> Label {
        let file = &files[id.index()];
        let (line, column) = file.line_and_column(range.start);
        let (end_line, end_column) = file.line_and_column(range.end);
        Label {
            file: file.name.clone(),
            line,
            column,
            end_line,
            end_column,
            label,
            source: Some((id.index(), range)),
        }
    }
}

impl std::fmt::Display for Summary {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let count = |count: usize, noun: &str| match count {
            0 => format!("no {noun}s"),
            1 => format!("1 {noun}"),
            _ => format!("{count} {noun}s"),
        };
        write!(
            out,
            "Checked {} with {}: {}",
            count(self.files, "file"),
            count(self.graded_declarations, "graded declaration"),
            count(self.errors, "error")
        )?;
        if self.warnings > 0 {
            write!(out, ", {}", count(self.warnings, "warning"))?;
        }
        if self.baselined > 0 {
            write!(
                out,
                "; {} in the baseline",
                count(self.baselined, "finding")
            )?;
        }
        write!(out, ".")
    }
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}
