//! A test suite for each file, with a test case for each claim and each error.

use crate::cli::findings::{Findings, Tally};
use crate::render::{escape, verdict_word};

/// In characters.
const LONGEST_NAME: usize = 120;

pub fn file(findings: &Findings) -> String {
    let (path, Tally { claims, failing, errors, .. }) = (escaped(&findings.path), Tally::default().with(findings));
    let tests = claims + errors;
    let mut xml = format!(r#"  <testsuite name="{path}" tests="{tests}" failures="{failing}" errors="{errors}">"#);
    let mut case = |line: usize, name: &str, fault: Option<[&str; 3]>| {
        let name = escaped(&name.chars().take(LONGEST_NAME).collect::<String>());
        xml += "\n    ";
        xml += &format!(r#"<testcase name="line {line}: {name}" classname="{path}" file="{path}" line="{line}""#);
        xml += &fault.map(|fault| fault.map(escaped)).map_or("/>".to_owned(), |[element, kind, message]| {
            format!(">\n      <{element} type=\"{kind}\" message=\"{message}\">{message}</{element}>\n    </testcase>")
        });
    };
    for claim in &findings.claims {
        let statement = findings.source.text.get(claim.span.start..claim.span.end).unwrap_or("");
        let fault = (!claim.holds).then(|| ["failure", verdict_word(claim.verdict), &claim.message]);
        case(claim.line, &Vec::from_iter(statement.split_whitespace()).join(" "), fault);
    }
    for error in &findings.errors {
        case(error.line, &format!("error at column {}", error.column), Some(["error", "error", &error.message]));
    }
    xml + "\n  </testsuite>\n"
}

/// For attributes and text alike. XML has no way to write most control characters.
pub fn escaped(text: &str) -> String {
    escape::html(text).replace('\n', "&#10;").replace(|sign| matches!(sign, '\0'..' ' | '\u{fffe}' | '\u{ffff}'), " ")
}
