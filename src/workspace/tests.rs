//! What runs again after an edit, and that the outcome is always that of a fresh check.

use super::queries::Query;
use super::*;
use crate::model::Part;
use crate::random::Random;
use crate::report::{Finding, Report};

const IMPORTS: &str = "import gradus.*; import gradus.std.*; import java.util.*;\n";

const GATE: &str = "class Gate {
    static void admit(@Once Object ticket) {}
    static void wave() {}
    void enter(@Once Object ticket) { admit(ticket); }
}";
const CROWD: &str = "class Crowd {
    void once(@Once Object ticket) { Gate.admit(ticket); }
    void twice(@Once Object ticket) { Gate.admit(ticket); Gate.admit(ticket); }
    void greet() { Gate.wave(); }
}";
const BOX: &str = "class Box<X> { X item; int size() { return 1; } }";
const SHELF: &str = "class Shelf { void put(Box<@Private String> box) {} void dust() {} }";

fn text(name: &str, code: &str) -> SourceFile {
    SourceFile::new(format!("{name}.java"), format!("{IMPORTS}{code}"))
}

fn set(workspace: &mut Workspace, name: &str, code: &str) {
    let text = text(name, code);
    let file = workspace
        .program
        .inputs
        .ids()
        .find(|&file| workspace.program.file(file).name == text.name);
    workspace
        .set_text(file.unwrap(), Role::Checked, text)
        .unwrap();
}

fn open(files: &[(&str, &str)], manner: Manner) -> Workspace {
    let settings = Settings {
        jdk: Jdk::find(None).unwrap(),
        classpath: Vec::new(),
        cache: Cache::disabled(),
        grade_timeout: Duration::from_secs(10),
        is_strict: false,
        wants_all_kinds: false,
        is_trusted: true,
        manner,
    };
    let files = files
        .iter()
        .map(|(name, code)| (Role::Checked, text(name, code)))
        .collect();
    Workspace::open(files, settings, &Progress::new(false)).unwrap()
}

fn report(workspace: &mut Workspace) -> Report {
    let found = workspace
        .findings(&Progress::new(false), &Cancellation::default())
        .unwrap()
        .unwrap();
    let diagnostics = [workspace.problems(), found.diagnostics, workspace.mishaps()].concat();
    Report::new(
        diagnostics,
        workspace.program.inputs.files(),
        0,
        found.graded_declarations,
    )
}

fn places(workspace: &mut Workspace) -> Vec<String> {
    let place = |found: &Finding| format!("{}:{} {}", found.at.file, found.at.line, found.code);
    report(workspace).findings().iter().map(place).collect()
}

/// A workspace that has been checked once.
fn warm() -> Workspace {
    let mut workspace = open(
        &[
            ("Gate", GATE),
            ("Crowd", CROWD),
            ("Box", BOX),
            ("Shelf", SHELF),
            ("Extra", ""),
        ],
        Manner::Remembering,
    );
    assert_eq!(places(&mut workspace), ["Crowd.java:4 overuse"]);
    workspace.memos.computed.lock().clear();
    workspace
}

/// The queries that have run since the last call, by name.
fn computed(workspace: &Workspace) -> Vec<String> {
    let program = &workspace.program;
    let name = |query| match query {
        Query::Findings(_, Part::Member(member)) => {
            format!(
                "{}.{}",
                program.class(member.class()).name,
                program.member_name(member)
            )
        }
        Query::Findings(_, Part::Class(class)) => program.class(class).name.to_string(),
        Query::Summary(subject) => format!("summary of {}", program.class(subject.class()).name),
        other => format!("{other:?}"),
    };
    let mut names: Vec<String> = workspace
        .memos
        .computed
        .lock()
        .drain(..)
        .map(name)
        .collect();
    names.sort();
    names
}

fn edit(
    workspace: &mut Workspace,
    name: &str,
    code: &str,
    old: &str,
    new: &str,
) -> (Vec<String>, Vec<String>) {
    assert!(code.contains(old));
    set(workspace, name, &code.replace(old, new));
    (places(workspace), computed(workspace))
}

#[test]
fn nothing_runs_again_without_an_edit() {
    let mut workspace = warm();
    assert_eq!(places(&mut workspace), ["Crowd.java:4 overuse"]);
    assert_eq!(computed(&workspace), [""; 0]);
}

#[test]
fn an_edit_to_a_body_checks_only_that_body() {
    let (found, ran) = edit(
        &mut warm(),
        "Gate",
        GATE,
        "{ admit(ticket); }",
        "{ admit(ticket); admit(ticket); }",
    );
    assert_eq!(found, ["Crowd.java:4 overuse", "Gate.java:5 overuse"]);
    assert_eq!(ran, ["Gate.enter"]);
}

#[test]
fn findings_move_with_their_text_and_are_not_computed_again() {
    let (found, ran) = edit(
        &mut warm(),
        "Crowd",
        CROWD,
        "    void once",
        "\n// A note.\n    void once",
    );
    assert_eq!(found, ["Crowd.java:6 overuse"]);
    assert_eq!(ran, [""; 0]);
}

#[test]
fn an_edit_to_a_signature_checks_its_callers() {
    let (found, ran) = edit(&mut warm(), "Gate", GATE, "admit(@Once", "admit(@Uses(2)");
    assert_eq!(
        found,
        [
            "Crowd.java:3 overuse",
            "Crowd.java:4 overuse",
            "Crowd.java:4 overuse",
            "Gate.java:5 overuse"
        ]
    );
    assert_eq!(
        ran,
        ["Crowd.once", "Crowd.twice", "Gate.admit", "Gate.enter"]
    );
}

#[test]
fn a_new_method_leaves_the_ids_of_the_others_alone() {
    let (_, ran) = edit(
        &mut warm(),
        "Gate",
        GATE,
        "class Gate {",
        "class Gate {\n void first() {}",
    );
    assert_eq!(ran, ["Gate", "Gate.first"]);
}

#[test]
fn a_summary_that_comes_out_the_same_spares_those_who_asked() {
    let mut workspace = warm();
    let (_, ran) = edit(&mut workspace, "Box", BOX, "return 1;", "return 2;");
    assert_eq!(ran, ["Box.size", "summary of Box"]);
    let (found, ran) = edit(
        &mut workspace,
        "Box",
        BOX,
        "return 1;",
        "return item.hashCode();",
    );
    assert_eq!(
        found,
        ["Crowd.java:4 overuse", "Shelf.java:2 grade-mismatch"]
    );
    assert_eq!(ran, ["Box.size", "Shelf.put", "summary of Box"]);
}

#[test]
fn an_edit_to_a_header_or_a_new_class_checks_only_what_read_it() {
    let mut workspace = warm();
    let (_, ran) = edit(
        &mut workspace,
        "Shelf",
        SHELF,
        "class Shelf",
        "final class Shelf",
    );
    assert_eq!(ran, ["Shelf", "Shelf.Shelf", "Shelf.dust", "Shelf.put"]);
    set(&mut workspace, "Extra", "interface Extra {}");
    places(&mut workspace);
    assert_eq!(computed(&workspace), ["Extra"]);
}

#[test]
fn a_cancelled_check_gives_nothing_and_spoils_nothing() {
    for manner in [Manner::Remembering, Manner::Lazy] {
        let mut workspace = open(&[("Gate", GATE), ("Crowd", CROWD)], manner);
        let cancellation = Cancellation::default();
        cancellation.cancel();
        assert!(
            workspace
                .findings(&Progress::new(false), &cancellation)
                .unwrap()
                .is_none()
        );
        assert_eq!(computed(&workspace), [""; 0]);
        assert_eq!(places(&mut workspace), ["Crowd.java:4 overuse"]);
    }
}

/// Each `«a|b»` is a choice, and an edit changes one.
const TEMPLATES: [(&str, &str); 6] = [
    (
        "Base",
        "«|@Once |// moved\n»class Base «|implements Shown» {
            static final int MOST = «1|2»;
            «|int spare; |@Private String before;»
            «@Private|@Public|» String name«|, other»;
            «|void take(String text) {}|void early() {}»
            void take(«@Once|@Uses(MOST)|@Borrowed|» Object item) «|throws java.io.IOException» {}
            «@Private|» String «tell|told»() { return «name|\"\"|name +»; }
            «|@SuppressWarnings(\"gradus\")» void print() { «|System.out.println(this);|System.out.println(name);» }
        }",
    ),
    (
        "Heir",
        "class Heir<X> «extends Base|extends Base implements Runnable|» {
            «X|@Once X» item;
            Heir(«|X item») { «|this.item = item;|this.item = item; print();» }
            «|void print() {}»
            public void run() { «|take(item);|take(item); take(item);» }
            «|void take(Object item) { System.out.println(item); }»
            «|String tell() { return name; }»
        }",
    ),
    (
        "Shown",
        "interface «Shown|Hidden» { default void show() { «|System.out.println(this);» } }
        interface Sink { <X> void put(X x); «|void flush();» }
        record Pair(«@Once|@Private|@Once @Once» Object left«|, Object right») { «|public String toString() { return \"\"; }» }",
    ),
    (
        "User",
        "class User {
            «|\n\n»
            void a(Base b, @Once Object o) { b.take(o); «|b.take(o);» }
            void b(Heir<@Private String> h) { System.out.println(h.«tell()|name|item»); }
            void c(Sink s, @Private String p) { s.put(p); }
            @Once Runnable d(@Once Heir<String> h) { return h; }
            @Once Object e(@Once Object o) { return new «Heir<>|Pair»(o); }
            void f(Base b, @Uses(Base.MOST) Object o) { try { b.take(o); } catch (java.io.IOException e) { b.take(o); } }
            void g(Missing m) { m.«tell|told|getName»(); }
            void h(@Graded(\"«Privacy.PRIVATE|Affinity.ONE|Privacy.PUBLIC»\") Object o) { o.toString(); }
        }",
    ),
    (
        "Local",
        "class Local {
            «|Object first() { return new Object() {}; }»
            Sink sink() { return «null|System.out::println|new Sink() { public <X> void put(X x) { x.toString(); } }»; }
            List<«@Private|» String> all() { return new ArrayList<>() {{ «|System.out.println(this);» }}; }
            Object sub() { return new Base() { «|void take(Object item) { item.toString(); }|String tell() { return name; }» }; }
        }",
    ),
    ("Twin", "class «Twin|Missing|Local» { «|@Private String tell() { return null; }|void broken() { int; }» }"),
];

fn instance(template: &str, choices: &[usize]) -> String {
    let pieces = template.split(['«', '»']).enumerate();
    let pick = |(index, piece): (usize, &str)| {
        let options: Vec<&str> = if index % 2 == 0 {
            vec![piece]
        } else {
            piece.split('|').collect()
        };
        options[choices.get(index / 2).unwrap_or(&0) % options.len()].to_owned()
    };
    pieces.map(pick).collect()
}

#[test]
fn after_any_edits_the_findings_are_those_of_a_fresh_check() {
    let steps = std::env::var("GRADUS_EDITS").map_or(150, |steps| steps.parse().unwrap());
    let mut random = Random(1);
    let mut choices = TEMPLATES.map(|(_, template)| vec![0; template.matches('«').count()]);
    let mut codes = TEMPLATES.map(|(_, template)| instance(template, &[]));
    let files = |codes: &[String; 6], manner| {
        open(
            &Vec::from_iter(
                TEMPLATES
                    .iter()
                    .zip(codes)
                    .map(|((name, _), code)| (*name, &**code)),
            ),
            manner,
        )
    };
    let mut workspace = files(&codes, Manner::Remembering);
    let mut seen = std::collections::BTreeSet::new();
    for step in 0..steps {
        let file = random.below(TEMPLATES.len());
        let (name, template) = TEMPLATES[file];
        if random.below(20) == 0 {
            codes[file].clear();
        } else {
            let choice = random.below(choices[file].len());
            choices[file][choice] += 1 + random.below(2);
            codes[file] = instance(template, &choices[file]);
        }
        set(&mut workspace, name, &codes[file]);
        let (edited, fresh) = (
            report(&mut workspace),
            report(&mut files(&codes, Manner::Lazy)),
        );
        assert_eq!(
            edited.findings(),
            fresh.findings(),
            "step {step}, in {name}: {codes:#?}"
        );
        assert_eq!(
            edited.summary(),
            fresh.summary(),
            "step {step}, in {name}: {codes:#?}"
        );
        seen.extend(fresh.findings().iter().map(|found| found.code));
    }
    assert!(
        ["overuse", "grade-mismatch", "unresolved", "syntax"]
            .iter()
            .all(|code| seen.contains(code)),
        "{seen:?}"
    );
}
