//! What there is to tell about a checked file, with none of its mathematics.
//!
//! Serialised, `Findings` is one entry of `files` in the JSON. Keys may be added, and are never taken away.

use std::sync::Arc;

use serde::Serialize;

use crate::base::{Arrange, Diagnostic, Source, Span, faults};
use crate::expr::Evidence;
use crate::render::verdict_word;
use crate::report::{Report, Verdict};

faults! {
    /// What is said of a claim for which the judge has no message.
    enum ClaimFault {
        NotRefuted = "refute-of-true-claim":
            "this claim is true, but `refute` expects it to be false" => "write `check` for a claim that holds";
        Refuted = "refuted-without-diagnosis": "this claim is false";
        Undecided = "undecided-without-diagnosis": "this claim was neither proved nor refuted";
    }
}

#[derive(Serialize)]
pub struct Findings {
    pub path: String,
    pub claims: Vec<Judged>,
    pub errors: Vec<Placed>,
    warnings: Vec<Placed>,
    #[serde(skip)]
    pub source: Arc<Source>,
    /// The errors, the warnings and the claims that do not hold, in the order of the file.
    #[serde(skip)]
    pub problems: Vec<(Severity, Diagnostic)>,
}

/// A `check` or a `refute`.
#[derive(Clone, Debug, Serialize)]
pub struct Judged {
    #[serde(skip)]
    pub span: Span,
    pub line: usize,
    column: usize,
    kind: &'static str,
    #[serde(serialize_with = "as_word")]
    pub verdict: Verdict,
    pub holds: bool,
    /// The cross-check came to the same verdict.
    confirmed: bool,
    pub message: String,
    /// There is one for every claim but a proved `check`.
    pub code: Option<&'static str>,
    /// For a proved claim, one for each link.
    evidence: Vec<Evidence>,
}

/// An error or a warning.
#[derive(Clone, Debug, Serialize)]
pub struct Placed {
    pub line: usize,
    pub column: usize,
    pub message: String,
    pub code: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Severity {
    Error,
    Warning,
    /// A claim that does not hold, and its verdict.
    Claim(Verdict),
}

impl Findings {
    pub fn of(report: &Report) -> Findings {
        let (source, mut problems) = (report.source.clone(), Vec::new());
        let mut locate = |severity, diagnostic: &Diagnostic| {
            let (line, column) = source.position(diagnostic.span.start);
            problems.push((severity, diagnostic.clone()));
            Placed { line, column, message: in_full(diagnostic), code: diagnostic.code }
        };
        let errors = report.errors.iter().map(|error| locate(Severity::Error, error)).collect();
        let warnings = report.warnings.iter().map(|warning| locate(Severity::Warning, warning)).collect();
        let mut claims = Vec::new();
        for (entry, claim) in report.claims() {
            let (span, verdict, holds, confirmed) = (entry.span, claim.verdict, claim.holds(), claim.confirmed);
            let own_or = |fault| claim.diagnostic.clone().or_else(|| Some(Diagnostic::new(span, fault)));
            let diagnostic = match verdict {
                Verdict::Proved if holds => None,
                Verdict::Proved => Some(Diagnostic::new(span, ClaimFault::NotRefuted)),
                Verdict::Refuted => own_or(ClaimFault::Refuted),
                Verdict::Undecided => own_or(ClaimFault::Undecided),
            };
            let (line, column) = source.position(span.start);
            let kind = if claim.refute { "refute" } else { "check" };
            let (message, code) = diagnostic.as_ref().map(|told| (in_full(told), Some(told.code))).unwrap_or_default();
            let evidence = if verdict == Verdict::Proved { claim.evidence.clone() } else { Vec::new() };
            claims.push(Judged { span, line, column, kind, verdict, holds, confirmed, message, code, evidence });
            if !holds {
                problems.extend(diagnostic.map(|diagnostic| (Severity::Claim(verdict), diagnostic)));
            }
        }
        problems.arrange_by_key(|(_, diagnostic)| diagnostic.span.start);
        Findings { path: source.path.to_string_lossy().into_owned(), claims, errors, warnings, source, problems }
    }

    pub fn holds(&self) -> bool {
        self.problems.iter().all(|(severity, _)| *severity == Severity::Warning)
    }
}

fn as_word<S: serde::Serializer>(verdict: &Verdict, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(verdict_word(*verdict))
}

/// The message, and a line for each hint.
pub fn in_full(diagnostic: &Diagnostic) -> String {
    diagnostic.hints.iter().fold(diagnostic.message.clone(), |text, hint| text + "\nhelp: " + hint)
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub files: usize,
    pub claims: usize,
    /// The claims that do not hold, the undecided among them.
    pub failing: usize,
    pub undecided: usize,
    pub errors: usize,
    pub warnings: usize,
}

impl Tally {
    pub fn with(self, Findings { claims, errors, warnings, .. }: &Findings) -> Tally {
        Tally {
            files: self.files + 1,
            claims: self.claims + claims.len(),
            failing: self.failing + claims.iter().filter(|claim| !claim.holds).count(),
            undecided: self.undecided + claims.iter().filter(|claim| claim.verdict == Verdict::Undecided).count(),
            errors: self.errors + errors.len(),
            warnings: self.warnings + warnings.len(),
        }
    }
}
