//! Baselines: a file of accepted findings, known by what they say and not by their lines.

mod statements;

use crate::finding::{Code, Diagnostic};
use crate::model::{Part, Program, Role};
use crate::source::{Encoding, FileId, Location, Place, SourceFile, paths, read_text};
use crate::syntax::lexer::{Token, tokens};
use anyhow::{Context, Result, bail};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use statements::{onward_uses, position, statement_around, text_of};
use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

const VERSION: u64 = 1;

pub struct Baseline {
    path: PathBuf,
    /// The names of files start from here, so that it serves in any checkout.
    folder: PathBuf,
    entries: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    version: u64,
    findings: Vec<Entry>,
}

/// It accepts one finding. The file is sorted in the order of the fields.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    file: String,
    declaration: String,
    code: String,
    message: String,
    statement: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    uses: Vec<String>,
    /// A digest of the declaration's code, if the finding could hide a new fault there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    digest: Option<String>,
}

/// A finding that was met twice is there twice, and the report shows it once.
type Repeats = Vec<usize>;

impl Baseline {
    pub fn read(path: &Path) -> Result<Baseline> {
        let read = || {
            if !path.exists() {
                bail!("there is no such file; `--write-baseline` makes one");
            }
            let source = SourceFile::new(String::new(), read_text(path, Encoding::default())?);
            let value: serde_json::Value = serde_json::from_str(source.text())?;
            match value["version"].as_u64() {
                Some(VERSION) => {}
                Some(other) => bail!("it has version {other}, and this Gradus reads {VERSION}"),
                None => bail!("it has no `version`, so it is no baseline"),
            }
            let stored: Stored = serde_json::from_str(source.text())?;
            Baseline::new(path, stored.findings)
        };
        read().with_context(|| format!("cannot read the baseline `{}`", path.display()))
    }

    /// Any other file in its place is an error, so that a slip cannot destroy it.
    pub fn to_write(path: &Path) -> Result<Baseline> {
        if path.metadata().is_ok_and(|found| found.len() > 0) {
            return Baseline::read(path).context("only a baseline is overwritten");
        }
        path.parent()
            .map_or(Ok(()), std::fs::create_dir_all)
            .map_err(Into::into)
            .and_then(|()| Baseline::new(path, Vec::new()))
            .with_context(|| format!("cannot write the baseline `{}`", path.display()))
    }

    fn new(path: &Path, entries: Vec<Entry>) -> Result<Baseline> {
        Ok(Baseline {
            path: path.into(),
            folder: paths::canonical(&path.with_file_name("."))?,
            entries,
        })
    }

    /// The entries for files that this run did not check stay, so several runs can share a baseline.
    pub fn record(&mut self, program: &Program, diagnostics: &[Diagnostic]) -> Result<()> {
        let is_judged = self.judge(program, diagnostics);
        self.entries.retain(|entry| !is_judged(entry));
        let mut kept = counts(&self.entries);
        for (entry, _) in self.findings(program, diagnostics) {
            if !take(&mut kept, &entry) {
                self.entries.push(entry);
            }
        }
        self.entries.sort();
        self.save()
            .with_context(|| format!("cannot write the baseline `{}`", self.path.display()))
    }

    /// Takes out the recorded findings and counts them, and warns of each entry that is left over.
    pub fn apply(&self, program: &Program, diagnostics: &mut Vec<Diagnostic>) -> usize {
        let is_judged = self.judge(program, diagnostics);
        let mut unused = counts(&self.entries);
        let mut accepted = self.findings(program, diagnostics);
        accepted.retain(|(entry, _)| take(&mut unused, entry));
        let hidden = FxHashSet::from_iter(accepted.iter().flat_map(|(_, repeats)| repeats));
        let all = std::mem::take(diagnostics).into_iter().enumerate();
        let new = all.filter(|(index, _)| !hidden.contains(index));
        diagnostics.extend(new.map(|(_, diagnostic)| diagnostic));
        let stale =
            (self.entries.iter()).filter(|entry| is_judged(entry) && take(&mut unused, entry));
        diagnostics.extend(stale.map(|entry| self.stale(entry)));
        accepted.len()
    }

    fn save(&self) -> Result<()> {
        let text = serde_json::to_string_pretty(&Stored {
            version: VERSION,
            findings: self.entries.clone(),
        })?;
        // Opening it shows that it may be written, and gives a new one the usual permissions.
        let old = (std::fs::File::options().append(true).create(true)).open(&self.path)?;
        let path = self.path.canonicalize()?;
        if !old.metadata()?.is_file() {
            bail!("it is not a regular file");
        }
        let mut new = tempfile::NamedTempFile::new_in(path.with_file_name("."))?;
        writeln!(new, "{text}")?;
        new.as_file()
            .set_permissions(old.metadata()?.permissions())?;
        drop(old);
        new.persist(path)?;
        Ok(())
    }

    /// Whether this run can tell that an entry still applies: its file was checked, or is gone.
    fn judge(
        &self,
        program: &Program,
        diagnostics: &[Diagnostic],
    ) -> impl Fn(&Entry) -> bool + use<> {
        let broken =
            FxHashSet::from_iter(diagnostics.iter().filter_map(|found| match found.place {
                Place::Source(at) if found.code == Code::Syntax => Some(at.file),
                _ => None,
            }));
        let checked = program.inputs.with_role(Role::Checked);
        let checked: FxHashSet<String> = checked
            .filter(|file| !broken.contains(file))
            .map(|file| self.name_of(&program.file(file).name))
            .collect();
        let folder = self.folder.clone();
        move |entry| checked.contains(&entry.file) || !folder.join(&entry.file).exists()
    }

    /// In the order of the text, so that of two equal findings the later one is new.
    fn findings(&self, program: &Program, diagnostics: &[Diagnostic]) -> Vec<(Entry, Repeats)> {
        let mut found = Vec::new();
        for (index, diagnostic) in diagnostics.iter().enumerate() {
            if let Place::Source(at) = diagnostic.place
                && Code::SAFE_TO_HIDE.contains(&diagnostic.code)
            {
                let start = program.file(at.file).original_range(at.span).start;
                let identity = (at.file, start, diagnostic.code, &diagnostic.message);
                found.push((identity, at, index));
            }
        }
        found.sort();
        let mut files: FxHashMap<FileId, (String, Vec<Token>)> = FxHashMap::default();
        let same_findings = found.chunk_by(|left, right| left.0 == right.0);
        let described = same_findings.map(|repeats| {
            let ((file, start, code, message), at, index) = repeats[0];
            let source = program.file(file);
            let (name, words) = files.entry(file).or_insert_with(|| {
                let words = tokens(source.original()).collect();
                (self.name_of(&source.name), words)
            });
            let entry = Entry {
                file: name.clone(),
                declaration: declaration(program, at),
                code: code.name().into(),
                message: Vec::from_iter(message.split_whitespace()).join(" "),
                statement: text_of(&words[statement_around(words, position(words, start))]),
                uses: uses(program, words, &diagnostics[index], at),
                digest: diagnostics[index]
                    .is_first_only
                    .then(|| digest(program, words, at)),
            };
            (entry, repeats.iter().map(|&(.., index)| index).collect())
        });
        described.collect()
    }

    fn name_of(&self, file: &str) -> String {
        let Ok(path) = paths::canonical(Path::new(file)) else {
            return file.into();
        };
        let pairs = path.iter().zip(&self.folder);
        let shared = pairs.take_while(|(left, right)| left == right).count();
        let up = self.folder.iter().skip(shared).map(|_| "..".into());
        let down = path.iter().skip(shared).map(|part| part.to_string_lossy());
        Vec::from_iter(up.chain(down)).join("/")
    }

    fn stale(&self, entry: &Entry) -> Diagnostic {
        let Entry {
            file,
            declaration,
            code,
            message,
            statement,
            ..
        } = entry;
        Diagnostic::warning(
            Code::StaleBaseline,
            Place::Outside(self.path.display().to_string()),
            format!("a stale entry: `{declaration}` in `{file}` no longer has the `{code}` at `{statement}`"),
        )
        .note(format!("it was: {message}"))
        .help("delete the entry, or record the findings again with `--write-baseline`")
    }
}

impl Entry {
    /// A message may quote code, with the spaces that it had then.
    fn key(&self) -> Entry {
        Entry {
            message: self.message.split_whitespace().collect(),
            ..self.clone()
        }
    }
}

fn counts(entries: &[Entry]) -> FxHashMap<Entry, usize> {
    let mut counts = FxHashMap::default();
    for entry in entries {
        *counts.entry(entry.key()).or_default() += 1;
    }
    counts
}

fn take(counts: &mut FxHashMap<Entry, usize>, entry: &Entry) -> bool {
    let left = counts.get_mut(&entry.key()).filter(|count| **count > 0);
    left.map(|count| *count -= 1).is_some()
}

fn declaration(program: &Program, at: Location) -> String {
    match program.part_at(at.file, at.span.start) {
        Part::File(_) => String::new(),
        Part::Class(class) => program.display_name(class),
        Part::Member(member) => {
            let class = program.display_name(member.class());
            format!("{class}.{}", program.member_name(member))
        }
    }
}

fn words_at(program: &Program, words: &[Token], location: Location) -> Range<usize> {
    let bytes = program.file(location.file).original_range(location.span);
    position(words, bytes.start)..position(words, bytes.end)
}

fn digest(program: &Program, words: &[Token], at: Location) -> String {
    let part = program.part_location(program.part_at(at.file, at.span.start));
    let code = part.map_or(words, |part| &words[words_at(program, words, part)]);
    let spaced = Vec::from_iter(code.iter().map(|word| word.text)).join(" ");
    blake3::hash(spaced.replace('\r', "").as_bytes()).to_hex()[..16].into()
}

/// Nothing unless the finding itself points at one of them: else the value did not go into a local.
fn uses(program: &Program, words: &[Token], diagnostic: &Diagnostic, at: Location) -> Vec<String> {
    let range = |location| words_at(program, words, location);
    let Some(member) = program.part_location(program.part_at(at.file, at.span.start)) else {
        return Vec::new();
    };
    let uses = onward_uses(words, range(member), range(at).start);
    let is_among_them = |(other, _): &(Location, String)| {
        other.file == at.file && uses.iter().any(|each| each.contains(&range(*other).start))
    };
    if !diagnostic.related.iter().any(is_among_them) {
        return Vec::new();
    }
    uses.into_iter().map(|each| text_of(&words[each])).collect()
}
