//! Findings as the protocol has them, and which of them the client does not have yet.

use super::documents::Documents;
use super::transport::Client;
use super::uris::uri_of;
use crate::finding::{Code, Severity};
use crate::jvm::Cache;
use crate::live::{Module, Project};
use crate::report::{Finding, Label, Report};
use crate::source::paths;
use lsp_types::{
    CodeDescription, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location,
    MessageType, NumberOrString, PublishDiagnosticsParams, Range, Uri,
};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

const SOURCE: &str = "gradus";
const IN_NO_MODULE: &str = "Gradus does not check this file: it is in no module that the build has checked, and outside the `paths` of `gradus.toml`";

/// The manual's page for each code, as a file that an editor can open.
static PAGES: LazyLock<BTreeMap<&str, PathBuf>> = LazyLock::new(|| {
    let write = |code: &Code| {
        let folder = Cache::of_user().folder_beside("pages")?;
        let file = folder.join(format!("{}.md", code.name()));
        std::fs::create_dir_all(folder)
            .and_then(|()| std::fs::write(&file, code.page()))
            .ok()?;
        Some((code.name(), file))
    };
    Code::ALL.iter().filter_map(write).collect()
});

#[derive(Default)]
pub struct Published {
    /// By the identity of each file, with the name and the version that they were sent for.
    sent: BTreeMap<PathBuf, PublishDiagnosticsParams>,
    /// What has no file to stand in, and was shown as a message.
    shown: BTreeSet<String>,
}

impl Published {
    /// An open document gets its findings for each version, so that the client can tell that they are current.
    pub fn update(&mut self, project: &Project, documents: &Documents, client: &mut Client) {
        let (mut by_file, messages) = collect(project, documents);
        for path in documents.open_paths() {
            let is_source = path
                .extension()
                .is_some_and(|end| end == "java" || end == "gfj");
            let own = by_file.entry(path.clone()).or_default();
            if is_source && own.is_empty() && project.find(path).is_none() {
                own.push(bare(DiagnosticSeverity::INFORMATION, IN_NO_MODULE.into()));
            }
        }
        let mut old = std::mem::take(&mut self.sent);
        for (path, diagnostics) in by_file {
            let Some(uri) = documents.uri(&path) else {
                continue;
            };
            let params = PublishDiagnosticsParams {
                uri,
                diagnostics,
                version: documents.version(&path),
            };
            match old.remove(&path) {
                Some(before) if before == params => {}
                before => {
                    before
                        .filter(|before| before.uri != params.uri)
                        .into_iter()
                        .for_each(|before| clear(before.uri, client));
                    client.tell("textDocument/publishDiagnostics", &params);
                }
            }
            self.sent.insert(path, params);
        }
        old.into_values()
            .filter(|gone| !gone.diagnostics.is_empty())
            .for_each(|gone| clear(gone.uri, client));
        messages
            .difference(&self.shown)
            .for_each(|message| client.show(MessageType::WARNING, message));
        self.shown = messages;
    }
}

fn clear(uri: Uri, client: &mut Client) {
    client.tell(
        "textDocument/publishDiagnostics",
        PublishDiagnosticsParams::new(uri, Vec::new(), None),
    );
}

fn collect(
    project: &Project,
    documents: &Documents,
) -> (BTreeMap<PathBuf, Vec<Diagnostic>>, BTreeSet<String>) {
    let (mut by_file, mut messages): (BTreeMap<PathBuf, Vec<Diagnostic>>, _) =
        (BTreeMap::new(), BTreeSet::new());
    for module in project.modules() {
        messages.extend(module.plan.advice.clone());
        for (file, diagnostic) in of_module(module, documents) {
            match file.or(module.plan.settings_file.as_deref()) {
                Some(file) => {
                    // Modules see the files of those that they depend on.
                    let own = by_file.entry(paths::identity(file)).or_default();
                    own.extend((!own.contains(&diagnostic)).then_some(diagnostic));
                }
                None => _ = messages.insert(format!("Gradus: {}", diagnostic.message)),
            }
        }
        if let Some(Err(cause)) = &module.outcome {
            let message = format!(
                "Gradus has checked nothing in `{}`: {cause}",
                module.plan.folder.display()
            );
            let places = documents
                .open_paths()
                .filter(|path| path.starts_with(&module.plan.folder));
            for path in places
                .cloned()
                .chain(module.plan.settings_file.as_deref().map(paths::identity))
                .collect::<BTreeSet<_>>()
            {
                by_file
                    .entry(path)
                    .or_default()
                    .push(bare(DiagnosticSeverity::ERROR, message.clone()));
            }
            messages.insert(message);
        }
    }
    (by_file, messages)
}

/// Each with its file, unless it is about a jar or the settings.
fn of_module<'m>(module: &'m Module, documents: &Documents) -> Vec<(Option<&'m Path>, Diagnostic)> {
    let Some(Ok(report)) = &module.outcome else {
        return Vec::new();
    };
    let place = |finding: &'m Finding| {
        let (file, mut diagnostic) = (
            Path::new(&finding.at.file),
            converted(report, finding, documents),
        );
        let is_text = report.file_of(&finding.at).is_some()
            || (file.is_file()
                && (crate::driver::may_be_input(file)
                    || finding.code == Code::StaleBaseline.name()));
        if !is_text {
            diagnostic.message = format!("in {}: {}", finding.at.file, diagnostic.message);
        }
        (is_text.then_some(file), diagnostic)
    };
    report.findings().iter().map(place).collect()
}

pub fn converted(report: &Report, finding: &Finding, documents: &Documents) -> Diagnostic {
    let severity = match finding.severity {
        // The Java server has an error for this already.
        _ if finding.code == Code::Syntax.name() && finding.at.file.ends_with(".java") => {
            DiagnosticSeverity::INFORMATION
        }
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
    };
    let notes = finding.notes.iter().map(|note| format!("\nnote: {note}"));
    let details =
        String::from_iter(notes.chain(finding.help.iter().map(|help| format!("\nhelp: {help}"))));
    let steps = finding
        .path
        .iter()
        .zip(1..)
        .map(|(step, number)| (step, format!("path {number}: {}", step.label)));
    let related = finding
        .related
        .iter()
        .map(|other| (other, other.label.clone()))
        .chain(steps)
        .filter_map(|(label, message)| {
            let location = Location::new(
                documents.uri(label.file.as_ref())?,
                range_of(report, label, documents)?,
            );
            Some(DiagnosticRelatedInformation { location, message })
        });
    Diagnostic {
        range: range_of(report, &finding.at, documents).unwrap_or_default(),
        code: Some(NumberOrString::String(finding.code.into())),
        code_description: PAGES
            .get(finding.code)
            .and_then(|page| uri_of(page))
            .map(|href| CodeDescription { href }),
        related_information: Some(Vec::from_iter(related)).filter(|related| !related.is_empty()),
        ..bare(severity, format!("{}{details}", finding.message))
    }
}

pub fn range_of(report: &Report, label: &Label, documents: &Documents) -> Option<Range> {
    let file = report.file_of(label)?;
    let [start, end] = [
        (label.line, label.column),
        (label.end_line, label.end_column),
    ]
    .map(|end| documents.units.at(file, end));
    Some(Range { start, end })
}

fn bare(severity: DiagnosticSeverity, message: String) -> Diagnostic {
    Diagnostic {
        severity: Some(severity),
        source: Some(SOURCE.into()),
        message,
        ..Diagnostic::default()
    }
}
