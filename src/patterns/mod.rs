//! Grades declarations by name, as `--grade` asks. The annotations are added in memory, and count as written.

mod declarations;
mod headers;
mod pattern;
mod spelling;

pub use declarations::{Declaration, Kind, declarations};

use crate::finding::{Code, Diagnostic};
use crate::generate::annotator::annotated_token;
use crate::model::{Program, Role};
use crate::progress::Progress;
use crate::source::changes::Change;
use crate::source::{FileId, Place, SourceFile, Span};
use crate::syntax::lexer::tokens_in;
use crate::workspace::{self, Settings};
use anyhow::{Context, Result, bail};
use headers::headers;
use pattern::Pattern;
use spelling::{Resolved, Spelling};

/// One `PATTERN=GRADE`.
pub struct Entry<'t> {
    text: &'t str,
    pattern: Pattern,
    spelling: Spelling,
}

impl<'t> Entry<'t> {
    pub fn parse(text: &'t str) -> Result<Entry<'t>> {
        let parse = || -> Result<Entry> {
            let (pattern, grade) = text
                .split_once('=')
                .context("write `PATTERN=GRADE`, as in `com.acme.User.password=@Private`")?;
            Ok(Entry {
                text,
                pattern: Pattern::parse(pattern.trim())?,
                spelling: Spelling::parse(grade)?,
            })
        };
        parse().with_context(|| format!("in the grade `{text}`"))
    }
}

/// Whether [`apply`] looks at the file. It needs the aliases too, to tell which annotations are grades.
pub fn concern(entries: &[Entry], role: Role, file: &SourceFile) -> bool {
    let text = file.original();
    !role.is_stub()
        && !entries.is_empty()
        && (entries.iter().any(|entry| entry.pattern.may_match_in(text))
            || text.contains("\\u")
            || declares_annotation(text))
}

/// Gives a finding for each entry that matches nothing.
pub fn apply(
    entries: &[Entry],
    files: &mut [(Role, SourceFile)],
    settings: &Settings,
) -> Result<Vec<Diagnostic>> {
    let chosen = Vec::from_iter(
        (0..files.len()).filter(|&index| concern(entries, files[index].0, &files[index].1)),
    );
    let copies = chosen
        .iter()
        .map(|&index| (Role::Checked, files[index].1.fresh()));
    let (program, _) = workspace::load(copies.collect(), settings, &Progress::new(false))?;
    let resolve = |entry: &Entry| {
        let resolved = entry.spelling.resolve(&program);
        resolved.with_context(|| format!("in the grade `{}`", entry.text))
    };
    let grades = entries.iter().map(resolve).collect::<Result<Vec<_>>>()?;
    let mut has_matched = vec![false; entries.len()];
    for (file, index) in program.inputs.ids().zip(chosen) {
        let mut grade_of = |kind, name: &str, is_graded: bool, scope| {
            let matching = (0..entries.len())
                .filter(|&position| entries[position].pattern.matches(kind, name));
            let mut matching = Vec::from_iter(matching);
            matching
                .iter()
                .for_each(|&position| has_matched[position] = true);
            let is_fallback = |position: &usize| entries[*position].pattern.is_fallback();
            if !matching.iter().all(is_fallback) {
                matching.retain(|position| !is_fallback(position));
            }
            let Some(&first) = matching.first().filter(|_| !is_graded) else {
                return Ok(None);
            };
            for position in matching {
                let text = entries[position].text;
                if !grades[position].can_be_named_at(&program, scope) {
                    bail!("in the grade `{text}`: the annotation cannot be named at `{name}`");
                }
                if grades[first].text != grades[position].text {
                    let other = entries[first].text;
                    bail!("the grades `{other}` and `{text}` disagree about `{name}`");
                }
            }
            Ok(Some(&grades[first]))
        };
        // A receiver goes in before the annotation of the first parameter.
        let mut changes = Vec::new();
        for header in headers(&program, file) {
            let grade = grade_of(header.kind, &header.name, header.is_graded, header.scope)?;
            let start = program.file(file).original_range(header.anchor).start;
            changes.extend(grade.map(|grade| Change {
                range: start..start,
                text: format!("{} {}", grade.text, header.rest),
            }));
        }
        let mut graded = Vec::new();
        for each in declarations(&program, file) {
            let grade = grade_of(each.kind, &each.name, each.is_graded, each.scope)?;
            graded.push((each, grade));
        }
        changes.extend(changes_to_types(&program, file, &graded)?);
        if !changes.is_empty() {
            files[index].1 = files[index].1.with_added(&changes);
        }
    }
    let unmatched = entries.iter().zip(has_matched).filter(|(_, has)| !has);
    Ok(unmatched.map(|(entry, _)| matches_nothing(entry)).collect())
}

fn declares_annotation(text: &str) -> bool {
    text.match_indices("interface")
        .any(|(at, _)| text[..at].trim_end().ends_with('@'))
}

fn changes_to_types(
    program: &Program,
    file: FileId,
    graded: &[(Declaration, Option<&Resolved>)],
) -> Result<Vec<Change>> {
    let source = program.file(file);
    let start_of = |span: Span| source.original_range(span).start;
    let mut changes = Vec::new();
    let share_a_type = |(left, _): &(Declaration, _), (right, _): &(Declaration, _)| {
        left.statement.is_some() && left.statement == right.statement
    };
    for group in graded.chunk_by(share_a_type) {
        let annotations = Vec::from_iter(
            group
                .iter()
                .map(|(_, grade)| grade.map_or(String::new(), |grade| format!("{} ", grade.text))),
        );
        if annotations.iter().all(String::is_empty) {
            continue;
        }
        let first = &group[0].0;
        let cannot = || format!("cannot put a grade on the type of `{}`", first.name);
        let (anchor, _) = annotated_token(source.text(), first.graded_type).with_context(cannot)?;
        let anchor = start_of(anchor);
        let is_alike = annotations.iter().all(|each| *each == annotations[0]);
        let Some(statement) = first.statement.filter(|_| !is_alike) else {
            changes.push(Change {
                range: anchor..anchor,
                text: annotations[0].clone(),
            });
            continue;
        };
        // `int a, b;` becomes `int a; int b;`.
        let head = start_of(statement)..start_of(first.identifier.span);
        let before = source.original().get(head.start..anchor);
        let after = source.original().get(anchor..head.end);
        let (before, after) = before.zip(after).with_context(cannot)?;
        for (position, annotation) in annotations.iter().enumerate() {
            let (range, separator) = match position.checked_sub(1) {
                None => (head.clone(), ""),
                Some(previous) => {
                    let between = Span {
                        start: group[previous].0.identifier.span.end,
                        end: group[position].0.identifier.span.start,
                    };
                    let comma = tokens_in(source.text(), between).last();
                    (
                        source.original_range(comma.with_context(cannot)?.span),
                        "; ",
                    )
                }
            };
            let text = format!("{separator}{before}{annotation}{after} ");
            changes.push(Change { range, text });
        }
    }
    Ok(changes)
}

fn matches_nothing(entry: &Entry) -> Diagnostic {
    let message = format!(
        "the grade `{}` matches no declaration in the sources",
        entry.text
    );
    Diagnostic::error(
        Code::UnmatchedGrade,
        Place::Outside("the settings".into()),
        message,
    )
    .note("a pattern is a full name, such as `com.acme.User.password` or `**.User.login(password)`, or `class` and the name of one")
    .help(
        "correct it; or, if it is for sources that are checked separately, set `unmatched-grades`",
    )
}
