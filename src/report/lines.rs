//! The formats with one line for each finding. Text from the user's files cannot start another.

use super::{Finding, Label};

pub fn concise(finding: &Finding) -> String {
    let at = &finding.at;
    one_line(&format!(
        "{}:{}:{}: {}[{}]: {}",
        at.file,
        at.line,
        at.column,
        finding.severity.name(),
        finding.code,
        finding.message
    ))
}

pub fn github(finding: &Finding) -> String {
    let at = &finding.at;
    let data = |text: &str| {
        text.replace('%', "%25")
            .replace('\r', "%0D")
            .replace('\n', "%0A")
    };
    let file = data(&at.file).replace(':', "%3A").replace(',', "%2C");
    // GitHub takes columns only within one line.
    let columns = if at.line == at.end_line {
        format!(",col={},endColumn={}", at.column, at.end_column)
    } else {
        String::new()
    };
    let place = format!(
        "file={file},line={},endLine={}{columns}",
        at.line, at.end_line
    );
    format!(
        "::{} {place},title={}::{}",
        finding.severity.name(),
        finding.code,
        data(&full_text(finding))
    )
}

/// The message, then the notes and the help.
pub fn full_text(finding: &Finding) -> String {
    let notes = finding.notes.iter().map(|note| format!("\nnote: {note}"));
    finding.message.clone()
        + &path(finding)
            .map(|path| format!("\npath: {path}"))
            .unwrap_or_default()
        + &notes
            .chain(finding.help.iter().map(|help| format!("\nhelp: {help}")))
            .collect::<String>()
}

/// A long path keeps its two ends.
pub fn path(finding: &Finding) -> Option<String> {
    const MAX_AT_EACH_END: usize = 8;
    let step = |step: &Label| {
        let name = step.file.rsplit(['/', '\\']).next().unwrap_or_default();
        format!("{name}:{} {}", step.line, step.label)
    };
    let mut steps: Vec<String> = finding.path.iter().map(step).collect();
    if let Some(left_out @ 2..) = steps.len().checked_sub(2 * MAX_AT_EACH_END) {
        steps.splice(
            MAX_AT_EACH_END..MAX_AT_EACH_END + left_out,
            [format!("{left_out} more")],
        );
    }
    (!steps.is_empty()).then(|| steps.join(" → "))
}

/// Spells out line breaks and terminal controls.
pub fn one_line(text: &str) -> String {
    text.chars()
        .map(|letter| {
            if letter.is_control() {
                letter.escape_default().to_string()
            } else {
                letter.to_string()
            }
        })
        .collect()
}
