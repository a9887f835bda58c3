//! Workflow commands, which GitHub shows beside the lines of a pull request.

use crate::cli::findings::{Findings, Severity, in_full};
use crate::project::paths::with_slashes;
use crate::report::Verdict;

pub fn file(findings: &Findings) -> String {
    let path = data(&with_slashes(&findings.source.path)).replace(':', "%3A").replace(',', "%2C");
    let mut text = String::new();
    for (problem, diagnostic) in &findings.problems {
        let (command, title) = match problem {
            Severity::Error => ("error", "Error"),
            Severity::Warning => ("warning", "Warning"),
            Severity::Claim(Verdict::Proved) => ("error", "Claim not refuted"),
            Severity::Claim(Verdict::Refuted) => ("error", "Claim refuted"),
            Severity::Claim(Verdict::Undecided) => ("error", "Claim undecided"),
        };
        let (line, column) = findings.source.position(diagnostic.span.start);
        let (end_line, end_column) = findings.source.position(diagnostic.span.end);
        // GitHub takes columns only for a place within one line.
        let extent = if end_line > line {
            format!("endLine={end_line}")
        } else {
            format!("col={column},endColumn={end_column}")
        };
        let message = data(&in_full(diagnostic));
        text += &format!("::{command} file={path},line={line},{extent},title={title}::{message}\n");
    }
    text
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}
