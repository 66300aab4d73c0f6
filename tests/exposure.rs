//! Each view against its real library: Gradus must report just the classes whose output holds the secret.

mod support;

use std::collections::BTreeSet;
use std::fs;
use support::{Project, Run, jars, jdk, root};

/// Each view, with the calls that write a value out. A class is exposed if any of them shows the secret.
const VIEWS: [(&str, &str); 5] = [
    (
        "jackson",
        "new com.fasterxml.jackson.databind.ObjectMapper().configure(com.fasterxml.jackson.databind.SerializationFeature.FAIL_ON_EMPTY_BEANS, false).writeValueAsString(VALUE)",
    ),
    (
        "jackson",
        "new tools.jackson.databind.ObjectMapper().writeValueAsString(VALUE)",
    ),
    ("gson", "new com.google.gson.Gson().toJson(VALUE)"),
    (
        "serialization",
        "{ var bytes = new java.io.ByteArrayOutputStream(); try { new java.io.ObjectOutputStream(bytes).writeObject(VALUE); } catch (java.io.NotSerializableException refused) {} return bytes.toString(); }",
    ),
    (
        "commons",
        "org.apache.commons.lang3.builder.ToStringBuilder.reflectionToString(VALUE)",
    ),
];

fn class_on(line: &str) -> Option<&str> {
    let is_concrete = !line.starts_with("//") && !line.contains("interface ");
    let (_, rest) = line.split_once("class ").or(line.split_once("record "))?;
    is_concrete.then(|| rest.split([' ', '(']).next().unwrap())
}

/// A program that prints the class and the view of each leak, and the same for each of its lines.
fn probe(classes: &[&str]) -> (String, Vec<String>) {
    let (mut text, mut lines) = (String::from("class Probe {\n"), vec![String::new()]);
    let mut calls = String::new();
    for class in classes {
        for (view, call) in VIEWS {
            let call = call.replace("VALUE", &format!("new {class}()"));
            let name = format!("m{}", lines.len());
            text += &format!(
                "static final java.util.concurrent.Callable<String> {name} = () -> {call};\n"
            );
            calls += &format!(
                "if ({name}.call().contains(\"SECRET\")) System.out.println(\"{class} {view}\");"
            );
            lines.push(format!("{class} {view}"));
        }
    }
    text +=
        &format!("public static void main(String[] arguments) throws Exception {{ {calls} }} }}");
    (text, lines)
}

fn reported(project: &Project, arguments: &[&str], lines: &[String]) -> BTreeSet<String> {
    let describe = |found: &serde_json::Value| {
        assert_eq!(
            (&found["file"], &found["code"]),
            (&"Probe.java".into(), &"exposed".into()),
            "{found}"
        );
        lines[found["line"].as_u64().unwrap() as usize - 1].clone()
    };
    project
        .check(arguments)
        .diagnostics()
        .iter()
        .map(describe)
        .collect()
}

#[test]
fn the_classes_that_are_reported_are_those_that_the_libraries_give_away() {
    let views = fs::read_to_string(root().join("fixtures/exposure/support/Views.java")).unwrap();
    let classes: Vec<&str> = views.lines().filter_map(class_on).collect();
    let (probe, lines) = probe(&classes);
    let (project, jars) = (
        Project::with(&[("Views.java", &views), ("Probe.java", &probe)]),
        jars("web"),
    );
    project.javac("classes", &jars, &["Views.java", "Probe.java"]);
    let mut java = project.program(jdk(17).join("bin/java"));
    let opened = "--add-opens=java.base/java.util=ALL-UNNAMED";
    let run = Run::of(java.args([opened, "-cp", &format!("classes:{jars}"), "Probe"]));
    let mut expected: BTreeSet<String> = run.succeeded().stdout.lines().map(String::from).collect();
    assert!(expected.len() > 100);
    for (line, wider) in views
        .lines()
        .filter_map(|line| line.split_once("} // wider: "))
    {
        for view in wider.split(' ') {
            assert!(
                expected.insert(format!("{} {view}", class_on(line).unwrap())),
                "{line}"
            );
        }
    }
    let differences = |found: BTreeSet<String>| {
        let missed = expected
            .difference(&found)
            .map(|leak| format!("missed: {leak}"));
        Vec::from_iter(
            missed.chain(
                found
                    .difference(&expected)
                    .map(|leak| format!("false: {leak}")),
            ),
        )
    };
    let from_sources = reported(
        &project,
        &["Views.java", "Probe.java", "-cp", &jars],
        &lines,
    );
    assert_eq!(differences(from_sources), [""; 0]);

    // Another module sees the same, through class files and the export.
    project
        .check(&["Views.java", "-cp", &jars, "--export", "classes"])
        .succeeded();
    fs::remove_file(project.path("classes/Probe.class")).unwrap();
    let from_export = reported(
        &project,
        &["Probe.java", "-cp", &format!("classes:{jars}")],
        &lines,
    );
    assert_eq!(differences(from_export), [""; 0]);
}

#[test]
fn another_module_knows_what_generic_and_poly_code_does() {
    let library = "package lib; import gradus.*; import gradus.std.*; import java.util.*;
        public class Tools {
          public record Pair<A>(A first) {}
          public static class Sender<M> { public String send(M message) { return json(message); } }
          public static <V> String json(V value) { return new com.google.gson.Gson().toJson(value); }
          public static @Poly String twice(@Poly String text) { return text + text; }
          public static <L extends List<@Private String>> void fill(L pins, @Private String pin) { pins.add(pin); }
        }";
    let client = "import gradus.*; import gradus.std.*; import java.util.*; import lib.Tools;
        class Client { static class User { @Private String pin; } static class Plain { String name; }
          String plain(Plain plain) { return Tools.json(plain) + new Tools.Sender<Plain>(); }
          @Private String secret(Tools.Pair<@Private String> pair) { return Tools.twice(pair.toString()); }
          void within(ArrayList<@Private String> pins) { Tools.fill(pins, \"\"); }
          String method(User user) { return Tools.json(user); }
          Object created() { return new Tools.Sender<User>(); }
          @Once String copied(@Once String text) { return Tools.twice(text); }
          String printed(Tools.Pair<@Private String> pair) { return pair.toString(); }
          void outside(ArrayList<String> open) { Tools.fill(open, \"\"); }
        }";
    let (project, jars) = (
        Project::with(&[("lib/Tools.java", library), ("Client.java", client)]),
        jars("web"),
    );
    project.javac("classes", &jars, &["lib/Tools.java"]);
    project
        .check(&["lib", "-cp", &jars, "--export", "classes"])
        .succeeded();
    let expected = [
        "6 exposed",
        "7 exposed",
        "8 overuse",
        "9 grade-mismatch",
        "10 grade-mismatch",
    ];
    let found = project
        .check(&["Client.java", "-cp", &format!("classes:{jars}")])
        .findings();
    assert_eq!(found, expected.map(|found| format!("Client.java:{found}")));
}
