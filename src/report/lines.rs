//! The formats with one line for each finding. Text from the user's files cannot start another.

use super::Finding;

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
        + &notes
            .chain(finding.help.iter().map(|help| format!("\nhelp: {help}")))
            .collect::<String>()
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
