//! The tree from pieces is the tree of the whole. `GRADUS_CORPUS` names a folder of more Java to try.

use super::SavedPieces;
use crate::random::Random;
use crate::syntax::flat::FlatTree;
use crate::syntax::lexer::tokens;
use crate::syntax::lower;
use crate::syntax::skeleton::Skeleton;
use std::path::{Path, PathBuf};

const MUTANTS: usize = 6_000;

/// Every kind of braces, and every place where a statement goes on after a brace or a semicolon.
const SEEDS: [&str; 6] = [
    "package a.b; import c.*; @A({1, @B({})}) class C { int[][] d = {{1}, {2, 3},}; static { e(); } { ; }
       C() { int f; this(1); } <T> C(T g) { super(); } enum H { I { void j() { k(); } }, L; H() { m(); } } }",
    "class A { void f() { if (a) b(); else if (c) { d(); } else e(); do g(); while (h); do { i(); } while (j);
       while (k) { l(); } try { m(); } catch (N o) { p(); } finally { q(); } for (;;) { r: { break r; } } ++s; } }",
    "class A { int f() { switch (a) { case 1: case 2: b(); { c(); } default: d(); }
       return switch (e) { case F(int g) when g > 0 -> { yield 1; } case H h -> 2; default -> throw i; }; } }",
    "interface A { int B = 1; default boolean c() { return new D() { int e; } instanceof F; }
       record G(int h) { G { i(() -> { j('{', \";\", \"\\\\{\"); }); } } @interface K { int[] l() default {1}; } }",
    "import a.B; open module c.d { requires e; exports f to g; }",
    "int a = 1; void main() { synchronized (b) { c(); } class D { int e; } new int[] {1}.clone(); }",
];

const FRAGMENTS: &str = "{ } {} ( ) ; , : -> else do while catch finally case default instanceof if(a) \
    class record enum switch(a) this(); static yield new @ a 1";

/// Tells whether the text could be parsed in pieces, and whether it is Java that is not too deep for that.
fn compare(text: &str, name: &str) -> (bool, bool) {
    let Ok(skeleton) = Skeleton::of(tokens(text)) else {
        return (false, false);
    };
    let whole = skeleton.parse_whole(text).ok();
    let whole = whole.filter(|tree| tree.errors.is_empty());
    let Some(assembled) = super::parse(&skeleton, None) else {
        let is_shallow = |tree: FlatTree| super::depth(&tree.entries) < super::MAX_DEPTH / 2;
        return (false, whole.is_some_and(is_shallow));
    };
    let whole = whole.unwrap_or_else(|| panic!("a syntax error was lost in {name}"));
    // tree-sitter breaks some ties by what came before, as for `switch (a) {};`. Lowering must not care.
    if assembled.entries != whole.entries {
        let lowered = |tree| format!("{:?}", lower::unit(text, tree, Vec::new()));
        assert!(
            lowered(assembled) == lowered(whole),
            "another tree for {name}"
        );
    }
    (true, true)
}

#[test]
fn java_is_parsed_in_pieces_to_the_same_tree() {
    for seed in SEEDS {
        assert_eq!(compare(seed, seed), (true, true), "{seed}");
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["fixtures", "java-runtime", "examples"].map(|folder| root.join(folder));
    let more = std::env::var_os("GRADUS_CORPUS").map(PathBuf::from);
    let mut assembled = 0;
    for entry in folders
        .into_iter()
        .chain(more)
        .flat_map(walkdir::WalkDir::new)
    {
        let path = entry.unwrap().into_path();
        if path.extension().is_some_and(|end| end == "java") {
            let (text, name) = (std::fs::read(&path).unwrap(), path.display().to_string());
            let (is_assembled, is_java) = compare(&String::from_utf8_lossy(&text), &name);
            assert_eq!(is_assembled, is_java, "{name} had to be parsed whole");
            assembled += usize::from(is_assembled);
        }
    }
    assert!(assembled > 100);
}

#[test]
fn a_mutant_keeps_its_tree_or_its_syntax_error() {
    let (mut random, mut assembled) = (Random(0), 0);
    let fragments = Vec::from_iter(FRAGMENTS.split_whitespace());
    for _ in 0..MUTANTS {
        let mut text = SEEDS[random.below(SEEDS.len())].to_owned();
        for _ in 0..=random.below(2) {
            let spans: Vec<_> = tokens(&text).map(|token| token.span.range()).collect();
            let start = random.below(spans.len());
            let last = (start + random.below(6)).min(spans.len() - 1);
            let (range, before) = (spans[start].start..spans[last].end, spans[start].start);
            let fragment = format!(" {} ", fragments[random.below(fragments.len())]);
            match random.below(4) {
                0 => text.replace_range(range, " "),
                1 => text.replace_range(spans[start].clone(), &fragment),
                2 => text.insert_str(before, &fragment),
                _ => {
                    let copy = format!(" {} ", &text[range]);
                    text.insert_str(spans[random.below(spans.len())].start, &copy);
                }
            }
        }
        assembled += usize::from(compare(&text, &text).0);
    }
    assert!((MUTANTS / 30..MUTANTS).contains(&assembled), "{assembled}");
}

#[test]
fn a_switch_cannot_mix_its_two_forms() {
    let text = "class A { void f() { switch (a) { case 1: b(); case 2 -> c(); } } }";
    assert_eq!(compare(text, text), (false, false));
}

#[test]
fn saved_pieces_give_the_same_tree_without_being_parsed_again() {
    let fields = (0..120).map(|count| format!("int{} a;", "[]".repeat(count)));
    let text = format!(
        "{} class B {{ {} }}",
        SEEDS[..4].concat(),
        String::from_iter(fields)
    );
    let skeleton = Skeleton::of(tokens(&text)).unwrap();
    let parse = |saved: &SavedPieces| {
        super::KNOWN.take();
        super::parse(&skeleton, Some(saved)).unwrap().entries
    };
    let first = SavedPieces::default();
    let (entries, bytes) = (parse(&first), first.to_bytes().unwrap());
    let second = SavedPieces::from_bytes(&bytes);
    assert!(parse(&second) == entries && second.to_bytes().is_none());
    assert!(parse(&SavedPieces::from_bytes(&bytes[..bytes.len() / 2])) == entries);
}
