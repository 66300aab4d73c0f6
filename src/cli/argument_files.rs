//! Expands `@FILE` arguments, and reads javac's `-cp` as `--classpath`.

use crate::source::{Encoding, SourceFile, read_text};
use anyhow::{Context, Result, bail};
use std::ffi::OsString;

pub fn expand(arguments: impl Iterator<Item = OsString>) -> Result<Vec<OsString>> {
    let mut expanded: Vec<OsString> = Vec::new();
    for argument in arguments {
        match argument
            .to_str()
            .and_then(|argument| argument.strip_prefix('@'))
            .filter(|_| !expanded.iter().any(|earlier| earlier == "--"))
        {
            Some(path) => {
                let read = || {
                    split(
                        SourceFile::new(
                            path.into(),
                            read_text(path.as_ref(), Encoding::default())?,
                        )
                        .text(),
                    )
                };
                expanded.extend(
                    read()
                        .with_context(|| format!("cannot read the argument file `{path}`"))?
                        .into_iter()
                        .map(OsString::from),
                );
            }
            None => expanded.push(argument),
        }
    }
    for argument in expanded
        .iter_mut()
        .take_while(|argument| *argument != "--")
        .filter(|argument| *argument == "-cp" || *argument == "-classpath")
    {
        *argument = "--classpath".into();
    }
    Ok(expanded)
}

/// A line is one argument, spaces and all, unless it starts with `-` or a quote: then it is split
/// as javac would.
fn split(text: &str) -> Result<Vec<String>> {
    let mut arguments = Vec::new();
    for line in text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        if !line.starts_with(['-', '"', '\'']) {
            arguments.push(line.to_owned());
            continue;
        }
        let (mut letters, mut quote, mut word) = (line.chars(), None, None::<String>);
        while let Some(letter) = letters.next() {
            match (quote, letter) {
                (None, ' ' | '\t') => arguments.extend(word.take()),
                (None, '"' | '\'') => {
                    (quote, word) = (Some(letter), Some(word.unwrap_or_default()))
                }
                (Some(open), _) if open == letter => quote = None,
                (Some(_), '\\') => word.get_or_insert_default().extend(letters.next().map(
                    |escaped| match escaped {
                        'n' => '\n',
                        'r' => '\r',
                        't' => '\t',
                        other => other,
                    },
                )),
                _ => word.get_or_insert_default().push(letter),
            }
        }
        if quote.is_some() {
            bail!("a quote is not closed in the line `{line}`");
        }
        arguments.extend(word);
    }
    Ok(arguments)
}
