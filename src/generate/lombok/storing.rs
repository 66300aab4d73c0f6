//! A storing constructor needs no grades on its parameters, so its builder takes those of the fields.
//! This guesses from tokens which those are. A wrong guess hides nothing, since `build()` is checked.

use super::host::{Host, Property, plain};
use crate::source::Span;
use crate::syntax::lexer::tokens_in;
use crate::syntax::tree::{Flags, Method, Name};

/// The field `f`, if the constructor's only use of the parameter is `this.f = parameter;`.
pub fn field_for(host: &Host, constructor: &Method, parameter: &Property) -> Option<Name> {
    if !constructor.is_constructor() {
        return None;
    }
    let body = Span {
        start: constructor.header().end,
        end: constructor.span.end,
    };
    let words = Vec::from_iter(tokens_in(host.source.text, body).map(|token| token.text));
    let unqualified = (1..words.len()).filter(|&at| words[at - 1] != ".");
    let unqualified: Vec<usize> = unqualified.collect();
    let uses_this = |&at: &usize| uses_this(host, constructor, &words[at..]);
    let mut uses = unqualified
        .iter()
        .filter(|&&at| parameter.name == words[at]);
    let (&at, None) = (uses.next()?, uses.next()) else {
        return None;
    };
    let ([.., name, "="], [_, ";", ..]) = words.split_at(at) else {
        return None;
    };
    let field = host.fields.iter().find(|field| field.name == *name)?;
    let is_stored = plain(field.ty) == plain(parameter.ty) && !unqualified.iter().any(uses_this);
    is_stored.then_some(field.name)
}

/// Whether the code starts with a use of `this`, written or implied, that assigns no field.
fn uses_this(host: &Host, constructor: &Method, code: &[&str]) -> bool {
    match code {
        ["this", ".", _, "=", next, ..] | [_, "=", next, ..] if *next != "=" => false,
        ["this", ..] => true,
        [name, "(", ..] => {
            let mut methods = host.class.methods.iter();
            methods.any(|method| method.name.name == *name && !method.flags.has(Flags::STATIC))
        }
        [name, ..] => {
            let (mut fields, mut parameters) = (host.fields.iter(), constructor.parameters.iter());
            fields.any(|field| field.name == *name && !field.is_static())
                && !parameters.any(|parameter| parameter.name.name == *name)
        }
        [] => false,
    }
}
