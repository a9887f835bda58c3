//! Runs a file's statements in order: scopes, dimensions and verdicts.

use std::path::Path;
use std::sync::Arc;

use crate::report::Report;
use crate::syntax::Source;

/// What a file offers to the files that `use` or cite it.
#[derive(Debug, Default)]
pub struct Exports {}

/// Finds, checks and remembers other files.
pub trait Library {
    /// The exports of `path`, which is written in the file `from`; or a sentence on why there are none.
    fn exports(&self, from: &Path, path: &str) -> Result<Arc<Exports>, String>;
    /// The text of `path`, unchecked, so that two files may cite each other.
    fn source(&self, from: &Path, path: &str) -> Result<Arc<Source>, String>;
}

/// How much a report holds. Verdicts and errors are the same in both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Verdicts,
    Notes,
}

pub fn check(source: Arc<Source>, _library: &dyn Library, _detail: Detail) -> (Report, Exports) {
    (Report { source, ..Report::default() }, Exports {})
}
