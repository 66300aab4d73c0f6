//! One set of sources that is compiled together, and which changes concern it.

use crate::driver::{Buffers, Live, Options, Request, Sources, may_be_input};
use crate::report::Report;
use crate::source::paths;
use crate::workspace::{Cancellation, isolated};
use std::path::{Path, PathBuf};

/// What to check, and how.
#[derive(Clone, PartialEq)]
pub struct Plan {
    pub folder: PathBuf,
    /// The file that it was read from, if any.
    pub origin: Option<PathBuf>,
    pub settings_file: Option<PathBuf>,
    pub check: Result<(Request, Options), String>,
    pub build: Option<Build>,
    /// What the user should do before the findings can be relied on.
    pub advice: Option<String>,
}

/// Where a build puts what it makes of a module.
#[derive(Clone, PartialEq)]
pub struct Build {
    pub output: PathBuf,
    pub export: Option<PathBuf>,
    /// Otherwise it holds tests, or the like, which are not in the module's jar.
    pub is_main: bool,
}

pub struct Module {
    pub plan: Plan,
    upstream: Vec<Plan>,
    live: Option<Live>,
    /// The folders and files that hold its sources and stubs.
    roots: Vec<PathBuf>,
    /// Its classpath, but for what is built from sources that it sees.
    libraries: Vec<PathBuf>,
    pub is_stale: bool,
    /// Nothing before its first check.
    pub outcome: Option<Result<Report, String>>,
}

impl Plan {
    pub(super) fn uses(&self, other: &Plan) -> bool {
        let is_other = self.origin != other.origin;
        is_other
            && self
                .options()
                .is_some_and(|options| options.classpath.iter().any(|entry| other.makes(entry)))
    }

    fn makes(&self, entry: &Path) -> bool {
        self.build.as_ref().is_some_and(|build| {
            build.export.as_deref() == Some(entry)
                || (build.is_main && entry.starts_with(&build.output))
        })
    }

    fn options(&self) -> Option<&Options> {
        self.check.as_ref().ok().map(|(_, options)| options)
    }
}

impl Module {
    pub(super) fn new(plan: Plan, upstream: Vec<Plan>) -> Module {
        let mut module = Module {
            plan,
            upstream,
            live: None,
            roots: Vec::new(),
            libraries: Vec::new(),
            is_stale: true,
            outcome: None,
        };
        module.start_anew();
        if let Some(Live {
            request, options, ..
        }) = &module.live
        {
            let is_built = |entry: &Path| {
                module
                    .upstream
                    .iter()
                    .chain([&module.plan])
                    .any(|plan| plan.makes(entry))
            };
            let libraries = options.classpath.iter().filter(|entry| !is_built(entry));
            module.libraries = libraries.map(|entry| paths::identity(entry)).collect();
            module.roots = request
                .paths
                .iter()
                .chain(&options.stubs)
                .map(|root| paths::identity(root))
                .collect();
        }
        module
    }

    pub fn live(&self) -> Option<&Live> {
        self.live.as_ref()
    }

    pub(super) fn start_anew(&mut self) {
        self.is_stale = true;
        self.live = self.plan.check.clone().ok().map(|(request, mut options)| {
            // The sources that it borrows are written against their own libraries.
            for entry in self
                .upstream
                .iter()
                .filter_map(Plan::options)
                .flat_map(|other| &other.classpath)
            {
                if !options.classpath.contains(entry) {
                    options.classpath.push(entry.clone());
                }
            }
            Live::new(request, options)
        });
    }

    pub(super) fn follows(&self, plan: &Plan, upstream: &[Plan]) -> bool {
        self.plan == *plan && self.upstream == upstream
    }

    pub(super) fn depends_on(&self, other: &Module) -> bool {
        self.upstream
            .iter()
            .any(|plan| plan.origin == other.plan.origin)
    }

    pub(super) fn notice(&mut self, path: &Path, buffers: &Buffers) {
        let Some(live) = &mut self.live else { return };
        let touches = |other: &PathBuf| {
            path.starts_with(other) || (other.starts_with(path) && may_be_folder(path))
        };
        if live.file_id(path).is_some() {
            self.is_stale |= live.read_again(path, buffers);
        } else if self.roots.iter().any(touches) && (may_be_input(path) || may_be_folder(path)) {
            live.search_again();
            self.is_stale = true;
        } else if live
            .options
            .baseline
            .as_deref()
            .is_some_and(|baseline| paths::identity(baseline) == path)
        {
            self.is_stale = true;
        } else if path.ends_with("lombok.config")
            || self.libraries.iter().any(|library| {
                path.starts_with(library) || (library.starts_with(path) && !path.exists())
            })
        {
            self.start_anew();
        }
    }

    pub(super) fn check(
        &mut self,
        upstream: &[&Sources],
        buffers: &Buffers,
        cancellation: &Cancellation,
    ) {
        let Some(live) = &mut self.live else {
            self.is_stale = false;
            self.outcome = self.plan.check.as_ref().err().cloned().map(Err);
            return;
        };
        self.outcome = Some(
            match isolated("", || live.check(upstream, buffers, cancellation)) {
                Ok(Ok(None)) => return,
                Ok(Ok(Some(report))) => Ok(report),
                Ok(Err(error)) => Err(format!("{error:#}")),
                Err(_) => {
                    self.start_anew();
                    Err("Gradus failed; this is a bug, so please report it".into())
                }
            },
        );
        self.is_stale = false;
    }

    pub(super) fn watched(&self) -> Vec<PathBuf> {
        let baseline = self
            .plan
            .options()
            .and_then(|options| options.baseline.as_ref());
        let settings = self
            .plan
            .settings_file
            .iter()
            .chain(&self.plan.origin)
            .chain(baseline);
        let others = self.roots.iter().chain(&self.libraries).cloned();
        settings
            .map(|file| paths::identity(file))
            .chain(others)
            .collect()
    }
}

/// One that is gone can only be told by its name.
pub(super) fn may_be_folder(path: &Path) -> bool {
    let is_word = |name: &std::ffi::OsStr| name.to_string_lossy().starts_with(char::is_alphabetic);
    path.is_dir()
        || (!path.exists() && path.extension().is_none() && path.file_name().is_some_and(is_word))
}
