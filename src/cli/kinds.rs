//! `gradus kinds`: the refinement graph, and the order and tables of each finite kind.

use super::workbench::Sources;
use super::{Console, Status};
use crate::algebra::{Algebra, Effort, Extent, Grade, Kind, KindId};
use crate::driver::{self, Loaded, Progress};
use crate::stage_one::Subject;
use anyhow::Result;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    sources: Sources,
    /// How to print them
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// With the sum and product tables
    #[default]
    Text,
    /// The graph and the Hasse diagrams, for Graphviz
    Dot,
    /// The same as a Mermaid flowchart
    Mermaid,
}

/// Drawn with its edges pointing up.
struct Graph {
    title: String,
    nodes: Vec<String>,
    /// With the homomorphism's class, in the refinement graph, unless the edge is predefined.
    edges: Vec<(usize, usize, Option<String>)>,
}

struct Survey {
    refinement: Graph,
    kinds: Vec<KindSurvey>,
}

struct KindSurvey {
    heading: String,
    /// The Hasse diagram, then the tables.
    finite: Option<(Graph, [Table; 2])>,
}

type Table = Vec<Vec<String>>;

pub fn run(arguments: Arguments, console: &mut Console) -> Result<Status> {
    let settings = arguments.sources.settle()?;
    let (survey, report) = driver::with_program(
        settings.request,
        &settings.options,
        &Progress::new(false),
        survey,
    )?;
    if console.complain(&report)? == Status::Failed {
        return Ok(Status::Failed);
    }
    let survey = survey?;
    let orders = survey
        .kinds
        .iter()
        .filter_map(|kind| kind.finite.as_ref().map(|(order, _)| order));
    let graphs: Vec<&Graph> = [&survey.refinement].into_iter().chain(orders).collect();
    let lines = match arguments.format {
        Format::Text => text(&survey),
        Format::Dot => dot(&graphs),
        Format::Mermaid => mermaid(&graphs),
    };
    console.print(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))?;
    Ok(Status::Passed)
}

fn survey(loaded: &mut Loaded) -> Result<Survey> {
    let (stage, algebra) = (loaded.stage_one, loaded.rules.algebra);
    let found = stage.discover_grades(loaded.program, loaded.cache)?;
    let (kinds, homs): (Vec<Kind>, _) = (algebra.kinds().collect(), algebra.refinement().homs());
    let position = |kind| {
        kinds
            .iter()
            .position(|&known| known == Kind::User(kind))
            .unwrap_or_default()
    };
    let users = || algebra.refinement().kinds();
    let from_nat = users()
        .filter(|&kind| homs.iter().all(|hom| hom.to != kind))
        .map(|kind| (0, position(kind), None));
    let written = homs.iter().map(|&hom| {
        (
            position(hom.from),
            position(hom.to),
            Some(
                loaded
                    .program
                    .display_name(stage.class_of(Subject::Hom(hom))),
            ),
        )
    });
    let to_triv = users()
        .filter(|&kind| homs.iter().all(|hom| hom.from != kind))
        .map(position);
    let to_triv = to_triv
        .chain((kinds.len() == 2).then_some(0))
        .map(|from| (from, kinds.len() - 1, None));
    let refinement = Graph {
        title: "Refinement".into(),
        nodes: kinds
            .iter()
            .map(|&kind| algebra.kind_name(kind).into())
            .collect(),
        edges: from_nat.chain(written).chain(to_triv).collect(),
    };
    Ok(Survey {
        refinement,
        kinds: users()
            .map(|kind| survey_kind(algebra, kind, &found))
            .collect(),
    })
}

fn survey_kind(algebra: &Algebra, id: KindId, found: &[Grade]) -> KindSurvey {
    let (kind, domain) = (
        Kind::User(id),
        algebra.domain(id, found, Effort::THOROUGH, 0),
    );
    let title = algebra.kind_name(kind).to_owned();
    let prefix = format!("{title}.");
    let name = |grade: Grade| {
        let name = algebra.name(grade);
        name.strip_prefix(&prefix).unwrap_or(&name).to_owned()
    };
    let size = match (domain.extent, domain.listed.len()) {
        (Extent::Listed, count) => format!("{count} grades"),
        (Extent::Closed, _) => format!("{} grades found", domain.grades.len()),
        (Extent::Sampled, 0) => "not known to be finite".into(),
        (Extent::Sampled, count) => format!("{count} grades, too many to show"),
    };
    let [zero, one, top] = [Grade::ZERO, Grade::ONE, Grade::Top]
        .map(|constant| algebra.coerce(constant, kind).map_or("none".into(), name));
    let heading = format!("{title}: {size}; zero {zero}, one {one}, unrestricted {top}");
    let finite = (domain.extent != Extent::Sampled).then(|| {
        let grades: Vec<Grade> = domain.members().collect();
        let nodes: Vec<String> = grades.iter().copied().map(name).collect();
        let table = |sign: &str, operation: fn(&Algebra, Grade, Grade) -> Grade| {
            let row = |&left: &Grade| {
                [left].into_iter().chain(
                    grades
                        .iter()
                        .map(move |&right| operation(algebra, left, right)),
                )
            };
            let heading = [sign.to_owned()]
                .into_iter()
                .chain(nodes.iter().cloned())
                .collect();
            [heading]
                .into_iter()
                .chain(grades.iter().map(|left| row(left).map(name).collect()))
                .collect()
        };
        let tables = [table("+", Algebra::sum), table("*", Algebra::mult)];
        (
            Graph {
                title: title.clone(),
                edges: covers(algebra, &grades),
                nodes,
            },
            tables,
        )
    });
    KindSurvey { heading, finite }
}

/// The pairs in the order that have nothing between them.
fn covers(algebra: &Algebra, grades: &[Grade]) -> Vec<(usize, usize, Option<String>)> {
    let all = || 0..grades.len();
    let is_below = |low: usize, high: usize| low != high && algebra.leq(grades[low], grades[high]);
    let pairs = all().flat_map(|low| all().map(move |high| (low, high, None)));
    pairs
        .filter(|&(low, high, _)| {
            is_below(low, high) && !all().any(|mid| is_below(low, mid) && is_below(mid, high))
        })
        .collect()
}

fn text(survey: &Survey) -> Vec<String> {
    let edges = |graph: &Graph, sign: &str| -> Vec<String> {
        let edge = |(from, to, label): &(usize, usize, Option<String>)| {
            let by = label
                .as_ref()
                .map(|label| format!(", by {label}"))
                .unwrap_or_default();
            format!("  {} {sign} {}{by}", graph.nodes[*from], graph.nodes[*to])
        };
        graph.edges.iter().map(edge).collect()
    };
    let mut lines = [
        vec![survey.refinement.title.clone()],
        edges(&survey.refinement, "->"),
    ]
    .concat();
    for kind in &survey.kinds {
        lines.extend([String::new(), kind.heading.clone()]);
        if let Some((order, tables)) = &kind.finite {
            lines.extend(edges(order, "<"));
            for table in tables {
                lines.push(String::new());
                lines.extend(aligned(table));
            }
        }
    }
    lines
        .iter()
        .map(|line| line.replace(char::is_control, " "))
        .collect()
}

fn aligned(table: &Table) -> impl Iterator<Item = String> {
    let width = table
        .iter()
        .flatten()
        .map(|cell| cell.chars().count())
        .max()
        .unwrap_or_default();
    table.iter().map(move |row| {
        let cells: Vec<String> = row.iter().map(|cell| format!("{cell:width$}")).collect();
        format!("  {} | {}", cells[0], cells[1..].join("  ").trim_end())
    })
}

fn dot(graphs: &[&Graph]) -> Vec<String> {
    let label = |text: &str| {
        let text = text
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            .replace(char::is_control, " ");
        format!("label=\"{text}\"")
    };
    let mut lines = vec!["digraph kinds {".to_owned(), "  rankdir=BT;".into()];
    for (index, graph) in graphs.iter().enumerate() {
        lines.extend([
            format!("  subgraph cluster_{index} {{"),
            format!("    {};", label(&graph.title)),
        ]);
        lines.extend(
            graph
                .nodes
                .iter()
                .enumerate()
                .map(|(node, name)| format!("    n{index}_{node} [{}];", label(name))),
        );
        for (from, to, class) in &graph.edges {
            let plain = if index == 0 {
                "style=dashed"
            } else {
                "arrowhead=none"
            };
            let style = class.as_deref().map_or(plain.into(), label);
            lines.push(format!("    n{index}_{from} -> n{index}_{to} [{style}];"));
        }
        lines.push("  }".into());
    }
    lines.push("}".into());
    lines
}

fn mermaid(graphs: &[&Graph]) -> Vec<String> {
    let label = |text: &str| {
        let escape = |letter: char| {
            if letter.is_alphanumeric() || " .,()/+-".contains(letter) {
                letter.to_string()
            } else {
                format!("#{};", u32::from(letter))
            }
        };
        format!(
            "\"{}\"",
            if text.is_empty() {
                " ".into()
            } else {
                text.chars().map(escape).collect::<String>()
            }
        )
    };
    let mut lines = vec!["flowchart BT".to_owned()];
    for (index, graph) in graphs.iter().enumerate() {
        lines.extend([
            format!("  subgraph g{index} [{}]", label(&graph.title)),
            "    direction BT".into(),
        ]);
        lines.extend(
            graph
                .nodes
                .iter()
                .enumerate()
                .map(|(node, name)| format!("    n{index}_{node}[{}]", label(name))),
        );
        for (from, to, class) in &graph.edges {
            let plain = if index == 0 { "-.->" } else { "---" };
            let link = class
                .as_deref()
                .map_or(plain.into(), |class| format!("-->|{}|", label(class)));
            lines.push(format!("    n{index}_{from} {link} n{index}_{to}"));
        }
        lines.push("  end".into());
    }
    lines
}
