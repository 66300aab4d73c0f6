//! After any edits, creations, renames and deletions, the server's findings are those of a fresh check.

use crate::client::Client;
use crate::support::Project;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::fs;

const STEPS: usize = 40;

/// Each `«a|b»` is a choice, and an edit changes one.
const TEMPLATES: [&str; 4] = [
    "class User {
  «@Private |»String pin; String name, copy;
  String describe() { return «pin|name|name + pin|name +»; }
  «|@Poly »String tidy(«|@Poly |@Private »String text) { return text.trim(); }
  «void keep() { copy = pin; }|void keep() {}|void keep(|List<String> all;»
«}|}|»",
    "class Audit «|extends User |extends Missing »{
  void write(«|@Private »String line) {
    «System.out.println(line);||if (line != null) {|seen.add(line);»
  }
  final List<String> seen = new ArrayList<>();
  void go(User user) { write(«user.describe()|user.tidy(user.pin)|user.copy|\"x\"»); }
  «|public String toString() { return seen.get(0); }»
}",
    "class Gate {
  static void admit(«@Once |@Borrowed |@Uses(2) |»Object ticket) {}
  static void pass(Object ticket) { admit(ticket); «|admit(ticket);» }
  void enter(«@Once|@Uses(3)» Object ticket) { «pass|admit»(ticket); «|admit(ticket);» }
  «|Runnable later = new Runnable() { public void run() { new User().keep(); } };»
}",
    "«record|record|class» «Login|Gate»(«@Private |»String secret) {
  «|public String toString() { return \"\"; }»
  static Login of(User user) { return new Login(user.«pin|name»); }
}",
];

struct File {
    name: String,
    choices: Vec<usize>,
    exists: bool,
}

fn text_of(template: &str, choices: &[usize]) -> String {
    let pick = |(index, piece): (usize, &str)| {
        let options = Vec::from_iter(piece.split('|'));
        options[choices.get(index / 2).unwrap_or(&0) % options.len()].to_owned()
    };
    "import gradus.*;\nimport gradus.std.*;\nimport java.util.*;\n".to_owned()
        + &String::from_iter(template.split(['«', '»']).enumerate().map(pick))
}

fn of_server(client: &mut Client) -> BTreeSet<String> {
    client.findings();
    let all = client
        .diagnostics
        .iter()
        .flat_map(|(name, all)| all.iter().map(move |found| (name, found)));
    let describe = |(name, found): (&String, &Value)| {
        let [line, column] =
            ["line", "character"].map(|key| found["range"]["start"][key].as_u64().unwrap() + 1);
        let message = found["message"]
            .as_str()
            .unwrap()
            .lines()
            .next()
            .unwrap()
            .trim_start_matches("in the settings: ");
        let steps = found["relatedInformation"].as_array().map_or(0, Vec::len);
        format!("{name}:{line}:{column} {} {message} {steps}", found["code"])
    };
    all.map(describe).collect()
}

/// On a copy in which the open documents are saved.
fn of_fresh_check(client: &Client, copy: &Project, files: &[File]) -> BTreeSet<String> {
    let _ = fs::remove_dir_all(copy.path("src"));
    copy.write("src/Empty.java", "");
    for name in files
        .iter()
        .filter(|file| file.exists)
        .map(|file| &*file.name)
        .chain(["gradus.toml", "known.json"])
    {
        copy.write(
            name,
            client
                .texts
                .get(name)
                .cloned()
                .unwrap_or_else(|| fs::read_to_string(client.project.path(name)).unwrap()),
        );
    }
    let describe = |found: &Value| {
        let name = found["file"]
            .as_str()
            .unwrap()
            .trim_start_matches("./")
            .replace("the settings", "gradus.toml");
        let steps: usize = ["related", "path"]
            .iter()
            .map(|key| found[key].as_array().map_or(0, Vec::len))
            .sum();
        format!(
            "{name}:{}:{} {} {} {steps}",
            found["line"],
            found["column"],
            found["code"],
            found["message"].as_str().unwrap()
        )
    };
    copy.check(&[]).diagnostics().iter().map(describe).collect()
}

fn follow(seed: u8, settings: &str) {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
    let mut below = |bound: usize| random.next_u32() as usize % bound;
    let (project, copy) = (
        Project::with(&[
            (
                "gradus.toml",
                &format!("baseline = 'known.json'\n{settings}"),
            ),
            ("src/Empty.java", ""),
        ]),
        Project::new(),
    );
    let file = |(index, template): (usize, &&str)| File {
        name: format!("src/F{index}.java"),
        choices: vec![0; template.matches('«').count()],
        exists: true,
    };
    let mut files = Vec::from_iter(TEMPLATES.iter().enumerate().map(file));
    files
        .iter()
        .zip(TEMPLATES)
        .for_each(|(file, template)| project.write(&file.name, text_of(template, &[])));
    project.check(&["--write-baseline", "known.json"]);
    let (mut client, mut codes) = (Client::trusting(&project), BTreeSet::new());
    for step in 0..std::env::var("GRADUS_EDITS").map_or(STEPS, |steps| steps.parse().unwrap()) {
        let index = below(files.len());
        let (file, deed) = (&mut files[index], below(12));
        let (old_name, choice) = (file.name.clone(), below(file.choices.len()));
        file.choices[choice] += 1 + below(2);
        let text = text_of(TEMPLATES[index], &file.choices);
        if deed < 3 || !file.exists {
            client.close(&old_name);
            let _ = fs::remove_file(project.path(&old_name));
            file.exists = deed > 0;
            if deed == 1 {
                file.name = format!("src/{}/F{index}.java", ["A", "Z"][below(2)]);
            }
            if file.exists {
                project.write(&file.name, &text);
            }
            let changes =
                [&old_name, &file.name].map(|name| json!({ "uri": client.uri(name), "type": 2 }));
            client.notify(
                "workspace/didChangeWatchedFiles",
                json!({ "changes": changes }),
            );
        } else if client.texts.contains_key(&file.name) {
            client.set(&file.name, &text);
        } else {
            client.open_with(&file.name, &text);
        }
        let expected = of_fresh_check(&client, &copy, &files);
        assert_eq!(
            of_server(&mut client),
            expected,
            "step {step} with {:#?}",
            client.texts
        );
        codes.extend(
            expected
                .iter()
                .map(|found| found.split('"').nth(1).unwrap().to_owned()),
        );
    }
    assert!(
        ["overuse", "syntax"]
            .iter()
            .all(|code| codes.contains(*code)),
        "{codes:?}"
    );
}

#[test]
fn with_written_grades() {
    follow(1, "");
}

#[test]
fn with_inference_and_patterns() {
    follow(2, "infer = true\n[grades]\n'User.name' = '@Private'");
}
