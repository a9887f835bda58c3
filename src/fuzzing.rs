//! What the fuzz targets call.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use crate::base::{Diagnostic, Message, Source};
use crate::cli::Findings;
use crate::cli::format::human;
use crate::project::FileFault;
use crate::project::run::{Detail, Exports, Library, check};
use crate::project::threads::on_large_stack;
use crate::render::{Options, Renderer, Site};
use crate::report::{Report, Verdict};
#[cfg(fuzzing)]
pub use crate::syntax::fuzzing::parse;

/// So that no input reads a file.
pub(crate) struct NoFiles;

impl Library for NoFiles {
    fn exports(&self, _: &Path, path: &str) -> Result<Arc<Exports>, Message> {
        Err(FileFault::Unchecked { path: path.into() }.into())
    }

    fn source(&self, _: &Path, path: &str) -> Result<Arc<Source>, Message> {
        Err(FileFault::UnreadableCited { path: path.into(), cause: "no file is read here".to_owned() }.into())
    }
}

/// Checks the bytes as a lecture or a script, and writes its messages and its notes.
///
/// Besides not panicking, every span must lie in the text, and writing notes must change no verdict.
pub fn notes(bytes: &[u8]) {
    static RENDERER: LazyLock<Renderer> = LazyLock::new(|| Renderer::new(Options::default()).unwrap());
    on_large_stack(|| {
        let source = Arc::new(Source::decode(Path::new("-"), bytes));
        let [bare, full] = [Detail::Verdicts, Detail::Notes].map(|detail| check(source.clone(), &NoFiles, detail).0);
        assert_eq!(judgement(&bare), judgement(&full));
        let page = RENDERER.page(&full, &Site::default()).expect("the built-in templates take any report");
        let messages = full.claims().filter_map(|(_, claim)| claim.diagnostic.as_ref());
        for told in full.errors.iter().chain(&full.warnings).chain(&page.warnings).chain(messages) {
            for span in told.labels.iter().map(|(span, _)| span).chain([&told.span]) {
                assert!(source.text.get(span.start..span.end).is_some(), "{span:?} is no part of the text");
            }
        }
        drop(human::file(&Findings::of(&full), false));
    });
}

/// What must not depend on `Detail`: each verdict with its message, and the errors.
pub(crate) fn judgement(report: &Report) -> (Vec<(Verdict, Option<&Diagnostic>)>, &[Diagnostic]) {
    (report.claims().map(|(_, claim)| (claim.verdict, claim.diagnostic.as_ref())).collect(), &report.errors)
}

#[test]
fn the_target_takes_good_and_bad_input() {
    notes(
        b"# Area\n\n```derive\nuse \"a.md\"\nsymbol r [m] > 0\nshow diff(pi*r^2, r)\ncheck r = 2*r\nlet = \xff\n```\n",
    );
    notes(b"symbol x\nfunction y(x)\nsolve y from diff(y, x) = y with y(0) = 1\nplot y for x from 0 to 1\n");
}
