//! Runs tree-sitter, and copies its tree into a flat one.

use super::MAX_NESTING;
use super::flat::{Entry, FlatTree, Kind, Role};
use super::tree::SyntaxError;
use crate::source::Span;
use std::cell::RefCell;
use std::ops::{ControlFlow, Range};
use std::sync::LazyLock;
use tree_sitter::{Language, ParseOptions, ParseState, Parser};

/// Error recovery can take quadratic time, so it gets this many progress reports and no more.
const MAX_RECOVERY_REPORTS: usize = 2_000;

/// What the parser is shown, and where in `text` each range of that comes from.
pub struct Shown<'s> {
    pub bytes: &'s [u8],
    pub original: &'s dyn Fn(Range<usize>) -> Span,
    pub text: &'s str,
}

struct Grammar {
    language: Language,
    /// Nothing for punctuation and keywords.
    kinds: Vec<Option<Kind>>,
    roles: Vec<Role>,
}

/// Gives tree-sitter, which allocates for every node, the process's faster allocator.
/// Only a binary may call this, first thing, because it changes all of tree-sitter.
pub fn use_fast_allocator() {
    use libmimalloc_sys::{mi_free, mi_malloc, mi_realloc, mi_zalloc};
    extern "C" fn mi_calloc(count: usize, size: usize) -> *mut std::ffi::c_void {
        // SAFETY: any size may be asked for; one that is too large gives null.
        unsafe { mi_zalloc(count.saturating_mul(size)) }
    }
    let allocator = tree_sitter::Allocator {
        malloc: mi_malloc,
        calloc: mi_calloc,
        realloc: mi_realloc,
        free: mi_free,
    };
    // SAFETY: no parser exists yet, so nothing is freed by an allocator other than its own.
    unsafe { tree_sitter::set_allocator(Some(allocator)) }
}

pub fn parse(shown: &Shown) -> Result<FlatTree, SyntaxError> {
    let (mut reports, mut reached) = (0, 0);
    let mut progress = |state: &ParseState| {
        reports += usize::from(state.has_error());
        reached = state.current_byte_offset();
        if reports > MAX_RECOVERY_REPORTS {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let tree = PARSER.with_borrow_mut(|parser| {
        parser.set_language(&GRAMMAR.language).ok()?;
        let options = ParseOptions::new().progress_callback(&mut progress);
        parser.parse_with_options(
            &mut |at, _| shown.bytes.get(at..).unwrap_or_default(),
            None,
            Some(options),
        )
    });
    match tree {
        Some(tree) => flatten(&tree, shown),
        None => Err(SyntaxError::invalid(
            (shown.original)(reached..reached),
            "too much up to here is not Java",
        )),
    }
}

/// The grammar gives no version, but hardly any change to it keeps these numbers.
pub fn grammar_version() -> String {
    let language = &GRAMMAR.language;
    format!(
        "{} {}",
        language.node_kind_count(),
        language.parse_state_count()
    )
}

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    let language = Language::new(tree_sitter_java::LANGUAGE);
    let kind = |id| {
        language
            .node_kind_is_named(id)
            .then(|| Kind::named(language.node_kind_for_id(id).unwrap_or("")))
    };
    let kinds = (0..language.node_kind_count() as u16).map(kind).collect();
    let role = |id| Role::named(language.field_name_for_id(id).unwrap_or(""));
    let roles = (0..=language.field_count() as u16).map(role).collect();
    Grammar {
        language,
        kinds,
        roles,
    }
});

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new(Parser::new());
}

fn flatten(tree: &tree_sitter::Tree, shown: &Shown) -> Result<FlatTree, SyntaxError> {
    let grammar = &*GRAMMAR;
    let has_error = tree.root_node().has_error();
    let mut flat = FlatTree {
        entries: Vec::with_capacity(shown.bytes.len()),
        errors: Vec::new(),
    };
    // For each ancestor: its entry, and its depth with operator chains counted once.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut cursor = tree.walk();
    loop {
        let node = cursor.node();
        let kind = grammar
            .kinds
            .get(node.kind_id() as usize)
            .copied()
            .flatten();
        if has_error && (node.is_error() || node.is_missing()) {
            flat.errors.push(describe(node, shown));
        }
        // Tokens have roles only as operators, and asking for a role is slow.
        let may_have_role = || {
            !matches!(
                shown.bytes.get(node.start_byte()),
                Some(b'(' | b')' | b'.' | b',' | b'{' | b'}' | b';' | b'a'..=b'z')
            )
        };
        if open.is_empty() || kind.is_some() || (!node.is_error() && may_have_role()) {
            let role = cursor
                .field_id()
                .map_or(Role::Other, |id| grammar.roles[id.get() as usize]);
            if open.is_empty() || kind.is_some() || (role == Role::Operator && !node.is_missing()) {
                let kind = kind.unwrap_or(Kind::Other);
                let span = (shown.original)(node.byte_range());
                let (parent, depth) = open.last().copied().unwrap_or_default();
                let is_chained = kind == Kind::BinaryExpression
                    && role == Role::Left
                    && flat.entries[parent].kind == kind;
                if depth > MAX_NESTING {
                    return Err(SyntaxError::too_deep(Span {
                        end: span.start + 1,
                        ..span
                    }));
                }
                flat.entries.push(Entry {
                    kind,
                    role,
                    span,
                    descendants: 0,
                });
                if !is_leaf(kind) && cursor.goto_first_child() {
                    open.push((flat.entries.len() - 1, depth + usize::from(!is_chained)));
                    continue;
                }
            }
        }
        while !cursor.goto_next_sibling() {
            let Some((parent, _)) = open.pop() else {
                if has_error && flat.errors.is_empty() {
                    flat.errors.push(SyntaxError::invalid(
                        Span::default(),
                        "this file is not valid Java",
                    ));
                }
                return Ok(flat);
            };
            flat.entries[parent].descendants = (flat.entries.len() - parent - 1) as u32;
            cursor.goto_parent();
        }
    }
}

/// Nodes whose tokens are of no interest.
fn is_leaf(kind: Kind) -> bool {
    use Kind::*;
    matches!(
        kind,
        Identifier
            | TypeIdentifier
            | IntegralType
            | FloatingPointType
            | Modifier
            | Visibility
            | CharacterLiteral
            | DecimalIntegerLiteral
            | This
    )
}

fn describe(node: tree_sitter::Node, shown: &Shown) -> SyntaxError {
    if node.is_missing() {
        let before = (shown.original)(node.start_byte().saturating_sub(1)..node.start_byte());
        let expected = if node.is_named() {
            node.kind().replace('_', " ")
        } else {
            format!("`{}`", node.kind())
        };
        return SyntaxError::invalid(before, format!("expected {expected} after this"));
    }
    // The innermost error is nearest to the cause.
    if let Some(inner) = node
        .children(&mut node.walk())
        .find(|child| child.has_error())
    {
        let mut node = inner;
        while let Some(deeper) = node
            .children(&mut node.walk())
            .find(|child| child.has_error())
        {
            node = deeper;
        }
        return describe(node, shown);
    }
    let span = (shown.original)(node.byte_range());
    let line = shown
        .text
        .get(span.range())
        .unwrap_or_default()
        .lines()
        .next()
        .unwrap_or_default();
    let excerpt: String = line.chars().take(40).collect();
    SyntaxError::invalid(
        Span::new(span.start as usize, span.start as usize + excerpt.len()),
        format!("unexpected `{excerpt}`"),
    )
}
