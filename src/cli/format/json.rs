//! One entry of `files`. Keys may be added, and are never taken away.

use serde::Serialize;

use crate::base::Diagnostic;
use crate::project::findings::{Findings, Judged, in_full, verdict_word};

#[derive(Serialize)]
struct File {
    path: String,
    claims: Vec<Claim>,
    errors: Vec<Message>,
    warnings: Vec<Message>,
}

#[derive(Serialize)]
struct Claim {
    line: usize,
    column: usize,
    kind: &'static str,
    verdict: &'static str,
    holds: bool,
    message: String,
}

#[derive(Serialize)]
struct Message {
    line: usize,
    column: usize,
    message: String,
}

pub fn file(findings: &Findings) -> String {
    let claim = |claim: &Judged| {
        let (line, column) = findings.source.position(claim.span.start);
        let kind = if claim.refute { "refute" } else { "check" };
        Claim { line, column, kind, verdict: verdict_word(claim.verdict), holds: claim.holds, message: claim.message() }
    };
    let message = |diagnostic: &Diagnostic| {
        let (line, column) = findings.source.position(diagnostic.span.start);
        Message { line, column, message: in_full(diagnostic) }
    };
    let file = File {
        path: findings.source.path.to_string_lossy().into_owned(),
        claims: findings.claims.iter().map(claim).collect(),
        errors: findings.errors.iter().map(message).collect(),
        warnings: findings.warnings.iter().map(message).collect(),
    };
    serde_json::to_string(&file).expect("strings and numbers always serialise")
}
