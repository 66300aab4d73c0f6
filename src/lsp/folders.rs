//! The client's folders: what to check in each, and whether its code may run.

use super::transport::Client;
use super::trust;
use crate::finding::Code;
use crate::live::{Plan, Project};
use lsp_server::RequestId;
use lsp_types::MessageType;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

const TRUST: &str = "Trust this folder";
const DISTRUST: &str = "Do not trust it";

pub type FindPlans = fn(&Path) -> Vec<Plan>;

pub struct Folders {
    find_plans: FindPlans,
    all: Vec<Folder>,
    /// The editor vouches for all of them.
    pub are_trusted: bool,
    /// A process can host one JVM. This is settled by the first plans, unless the user names one.
    java_home: Option<Option<PathBuf>>,
}

struct Folder {
    path: PathBuf,
    answer: Option<bool>,
    question: Option<RequestId>,
}

impl Folders {
    pub fn new(find_plans: FindPlans, java_home: Option<PathBuf>) -> Folders {
        Folders {
            find_plans,
            all: Vec::new(),
            are_trusted: false,
            java_home: java_home.map(Some),
        }
    }

    pub fn add(&mut self, path: PathBuf) {
        self.remove(&path);
        self.all.push(Folder {
            answer: trust::answer_for(&path),
            question: None,
            path,
        });
    }

    pub fn remove(&mut self, path: &Path) {
        self.all.retain(|folder| folder.path != path);
    }

    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.all.iter().map(|folder| folder.path.clone())
    }

    pub fn plans(&mut self) -> Vec<Plan> {
        let mut plans: Vec<Plan> = Vec::new();
        for folder in &self.all {
            for mut plan in (self.find_plans)(&folder.path) {
                if let Ok((_, options)) = &mut plan.check {
                    options.is_trusted = self.are_trusted || folder.answer == Some(true);
                    // A JDK is code too.
                    options
                        .java_home
                        .take_if(|home| !options.is_trusted || !home.is_dir());
                }
                let is_known = plans
                    .iter()
                    .any(|known| known.folder == plan.folder && known.origin == plan.origin);
                plans.extend((!is_known).then_some(plan));
            }
        }
        let mut all_options = Vec::from_iter(
            plans
                .iter_mut()
                .filter_map(|plan| plan.check.as_mut().ok())
                .map(|(_, options)| options),
        );
        let java_home = self.java_home.get_or_insert_with(|| {
            all_options
                .iter()
                .find_map(|options| options.java_home.clone())
        });
        all_options
            .iter_mut()
            .for_each(|options| options.java_home.clone_from(java_home));
        plans
    }

    /// Asks once about each folder, and only if it has code that was not run.
    pub fn ask_for_trust(&mut self, project: &Project, client: &mut Client) {
        for folder in self
            .all
            .iter_mut()
            .filter(|folder| folder.answer.is_none() && folder.question.is_none())
        {
            let modules = project
                .modules()
                .iter()
                .filter(|module| module.plan.folder.starts_with(&folder.path));
            let mut findings = modules
                .flat_map(|module| module.outcome.iter().flatten())
                .flat_map(|report| report.findings());
            if findings.any(|finding| finding.code == Code::Untrusted.name()) {
                let message = format!(
                    "`{}` has grade code of its own, which Gradus runs only if you trust the folder. Until then it checks with the standard kinds.",
                    folder.path.display()
                );
                let actions = [TRUST, DISTRUST].map(|title| json!({ "title": title }));
                folder.question = Some(client.ask(
                    "window/showMessageRequest",
                    json!({ "type": MessageType::WARNING, "message": message, "actions": actions }),
                ));
            }
        }
    }

    /// Tells whether a folder has become trusted. A question that was dismissed is asked again next time.
    pub fn take_answer(&mut self, id: &RequestId, answer: &Value, client: &mut Client) -> bool {
        let folder = self
            .all
            .iter_mut()
            .find(|folder| folder.question.as_ref() == Some(id));
        let Some((folder, title @ (TRUST | DISTRUST))) = folder.zip(answer["title"].as_str())
        else {
            return false;
        };
        folder.answer = Some(title == TRUST);
        if let Err(cause) = trust::remember(&folder.path, title == TRUST) {
            client.show(
                MessageType::WARNING,
                &format!("Gradus will ask again next time: {cause:#}"),
            );
        }
        title == TRUST
    }
}
