//! What there is to tell about a checked file, with none of its mathematics.

use std::ops::AddAssign;
use std::sync::Arc;

use crate::base::{Diagnostic, Source, Span};
use crate::report::{Claim, Report, Verdict};

#[derive(Debug)]
pub struct Findings {
    pub source: Arc<Source>,
    pub claims: Vec<Judged>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

/// A `check` or a `refute`.
#[derive(Debug)]
pub struct Judged {
    pub span: Span,
    pub refute: bool,
    pub verdict: Verdict,
    pub holds: bool,
    /// There is one for every claim but a proved `check`.
    pub diagnostic: Option<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    Error,
    Warning,
    /// A claim that does not hold, and its verdict.
    Claim(Verdict),
}

impl Findings {
    pub fn of(report: &Report) -> Findings {
        Findings {
            source: report.source.clone(),
            claims: report.claims().map(|(entry, claim)| Judged::of(entry.span, claim)).collect(),
            errors: report.errors.clone(),
            warnings: report.warnings.clone(),
        }
    }

    pub fn holds(&self) -> bool {
        self.errors.is_empty() && self.claims.iter().all(|claim| claim.holds)
    }

    /// In the order of the file.
    pub fn problems(&self) -> Vec<(Problem, &Diagnostic)> {
        let failing = self.claims.iter().filter(|claim| !claim.holds);
        let mut problems: Vec<_> = (self.errors.iter().map(|error| (Problem::Error, error)))
            .chain(self.warnings.iter().map(|warning| (Problem::Warning, warning)))
            .chain(failing.filter_map(|claim| Some((Problem::Claim(claim.verdict), claim.diagnostic.as_ref()?))))
            .collect();
        problems.sort_by_key(|(_, diagnostic)| diagnostic.span.start);
        problems
    }

    pub fn tally(&self) -> Tally {
        let failing = self.claims.iter().filter(|claim| !claim.holds);
        Tally {
            files: 1,
            claims: self.claims.len(),
            failing: failing.clone().count(),
            undecided: failing.filter(|claim| claim.verdict == Verdict::Undecided).count(),
            errors: self.errors.len(),
            warnings: self.warnings.len(),
        }
    }
}

impl Judged {
    fn of(span: Span, claim: &Claim) -> Judged {
        let account = |words| claim.diagnostic.clone().unwrap_or_else(|| Diagnostic::new(span, words));
        let account = match claim.verdict {
            Verdict::Proved if claim.refute => Some(
                Diagnostic::new(span, "this claim is true, but `refute` expects it to be false")
                    .hint("write `check` for a claim that holds"),
            ),
            Verdict::Proved => None,
            Verdict::Refuted => Some(account("this claim is false")),
            Verdict::Undecided => Some(account("this claim was neither proved nor refuted")),
        };
        Judged { span, refute: claim.refute, verdict: claim.verdict, holds: claim.holds(), diagnostic: account }
    }

    pub fn message(&self) -> String {
        self.diagnostic.as_ref().map(in_full).unwrap_or_default()
    }
}

pub fn verdict_word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Proved => "proved",
        Verdict::Refuted => "refuted",
        Verdict::Undecided => "undecided",
    }
}

/// The message, and a line for each hint.
pub fn in_full(diagnostic: &Diagnostic) -> String {
    diagnostic.hints.iter().fold(diagnostic.message.clone(), |text, hint| text + "\nhelp: " + hint)
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub files: usize,
    pub claims: usize,
    /// The claims that do not hold, the undecided among them.
    pub failing: usize,
    pub undecided: usize,
    pub errors: usize,
    pub warnings: usize,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.files += other.files;
        self.claims += other.claims;
        self.failing += other.failing;
        self.undecided += other.undecided;
        self.errors += other.errors;
        self.warnings += other.warnings;
    }
}
