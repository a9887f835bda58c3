//! The public API. Its types are opaque, so that everything behind them is free to change.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::cli::format::{human, summary};
use crate::cli::{Findings, Judged, Placed, Publisher, SiteFile, Tally};
use crate::project::{Detail, Input, Project, on_large_stack};
use crate::render::Options;
use crate::report::{Report, Verdict};

/// Checks the text of a lecture, or of a bare script if `path` ends in `.deriv`.
///
/// Nothing is read from `path`: it names the text in messages, and the paths of `use` and images are relative to it.
pub fn check_source(path: impl AsRef<Path>, text: &str) -> Checked {
    Checked::new(Input::given(path.as_ref(), text.into()))
}

/// Checks a file. If it cannot be read, that is among the [errors](Checked::errors).
pub fn check_file(path: impl AsRef<Path>) -> Checked {
    Checked::new(Input::file(path.as_ref()))
}

/// A checked file. It displays as `workings check` prints it.
pub struct Checked {
    /// The file's own, and those of the files it uses that do not hold.
    findings: Vec<Findings>,
    /// Empty only where there is an error that says why.
    outputs: Vec<SiteFile>,
}

impl Checked {
    fn new(mut input: Input) -> Checked {
        input.page.get_or_insert_with(|| "page".to_owned());
        on_large_stack(|| {
            let project = Project::open(vec![input], Detail::Notes);
            let publisher = Publisher::new(&project, Options::default()).expect("the built-in templates are valid");
            let mut checked = Checked { findings: Vec::new(), outputs: Vec::new() };
            let digest = |file: &_, mut report: Report| (publisher.page(file, &mut report), Findings::of(&report));
            project.run(digest, |(outputs, findings)| {
                checked.outputs.extend(outputs);
                if checked.findings.is_empty() || !findings.holds() {
                    checked.findings.push(findings);
                }
            });
            if !checked.outputs.is_empty() {
                checked.outputs.extend(publisher.shared().expect("the built-in templates are valid"));
            }
            checked
        })
    }

    /// Whether every claim holds and there is no error, in the files that it uses too.
    pub fn holds(&self) -> bool {
        self.findings.iter().all(Findings::holds)
    }

    /// The file's own `check` and `refute` statements, in order.
    pub fn claims(&self) -> Vec<Claim> {
        self.findings[0].claims.iter().cloned().map(Claim).collect()
    }

    /// The errors in the file, and then those in the files that it uses.
    pub fn errors(&self) -> Vec<Error> {
        let errors = self.findings.iter().flat_map(|file| file.errors.iter().map(move |error| (file, error)));
        errors.map(|(file, error)| Error { path: file.source.path.clone(), error: error.clone() }).collect()
    }

    /// The notes as Markdown. A claim that does not hold, or an error, is shown in its place.
    pub fn markdown(&self) -> &str {
        self.text(0)
    }

    /// The notes as an HTML page, which links some of the [files](Checked::files).
    pub fn html(&self) -> &str {
        self.text(1)
    }

    /// The name and contents of all that `workings build` would write: pages, plots, images, style sheet and fonts.
    pub fn files(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.outputs.iter().map(|output| (output.name.as_str(), output.bytes.as_slice()))
    }

    fn text(&self, output: usize) -> &str {
        self.outputs.get(output).and_then(|output| str::from_utf8(&output.bytes).ok()).unwrap_or_default()
    }
}

impl fmt::Debug for Checked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checked").field("claims", &self.claims()).field("errors", &self.errors()).finish()
    }
}

impl fmt::Display for Checked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.findings.iter().try_for_each(|findings| f.write_str(&human::file(findings, false)))?;
        f.write_str(&summary(self.findings.iter().fold(Tally::default(), Tally::with)))
    }
}

/// A `check` or a `refute` statement.
#[derive(Clone, Debug)]
pub struct Claim(Judged);

impl Claim {
    /// Counting from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// That of the claim itself, for `refute` too.
    pub fn verdict(&self) -> Verdict {
        self.0.verdict
    }

    /// Whether it is a proved `check` or a refuted `refute`.
    pub fn holds(&self) -> bool {
        self.0.holds
    }

    /// Why it is false, or what would help to decide it. Empty for a proved `check`.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The stable code of the message, as listed in docs/codes.md. Nothing for a proved `check`.
    pub fn code(&self) -> Option<&str> {
        self.0.code
    }
}

/// A fault in a script. It displays as `path:line:column: message`.
#[derive(Clone, Debug)]
pub struct Error {
    path: PathBuf,
    error: Placed,
}

impl Error {
    /// The file that it is in.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Counting from 1.
    pub fn line(&self) -> usize {
        self.error.line
    }

    /// In characters, counting from 1.
    pub fn column(&self) -> usize {
        self.error.column
    }

    /// What is wrong, with a line for each hint.
    pub fn message(&self) -> &str {
        &self.error.message
    }

    /// The stable code of the fault, as listed in docs/codes.md.
    pub fn code(&self) -> &str {
        self.error.code
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}: {}", self.path.display(), self.line(), self.column(), self.message())
    }
}

impl std::error::Error for Error {}
