//! Which Java javac is to accept: `--release` and `--enable-preview`.

use anyhow::{Context, Result, ensure};

/// What `java-runtime/` is compiled for.
const RUNTIME_RELEASE: u32 = 17;

/// By default, the JDK's own release without its preview features.
#[derive(Clone, Copy, Debug, Default)]
pub struct Language {
    pub release: Option<u32>,
    has_preview: bool,
}

impl Language {
    /// Refuses what javac would, since most runs never start it. `newest` is the JDK's version, if
    /// that is known.
    pub fn new(release: Option<u32>, has_preview: bool, newest: Option<u32>) -> Result<Language> {
        if let (Some(release), Some(newest)) = (release, newest) {
            let oldest = if newest < 20 { 7 } else { 8 };
            ensure!(
                (oldest..=newest).contains(&release),
                "release {release} is not supported: JDK {newest} compiles for releases {oldest} to {newest}"
            );
            ensure!(
                !has_preview || release == newest,
                "`--enable-preview` needs release {newest}, the JDK's own, and not {release}"
            );
        }
        if !has_preview {
            return Ok(Language {
                release,
                has_preview,
            });
        }
        let release = release
            .or(newest)
            .context("`--enable-preview` needs `--release`: the version is unknown")?;
        Ok(Language {
            release: Some(release),
            has_preview,
        })
    }

    /// Nothing if the release is new enough already.
    pub fn raised_to_runtime(self) -> Option<Language> {
        (self.release? < RUNTIME_RELEASE).then_some(Language {
            release: Some(RUNTIME_RELEASE),
            ..self
        })
    }

    pub fn javac_options(self) -> Vec<String> {
        let release = self
            .release
            .into_iter()
            .flat_map(|release| ["--release".into(), release.to_string()]);
        release
            .chain(self.has_preview.then(|| "--enable-preview".into()))
            .collect()
    }
}
