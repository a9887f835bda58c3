//! A test suite for each file, with a test case for each claim and each error.

use crate::project::findings::{Findings, in_full, verdict_word};

/// In characters.
const LONGEST_NAME: usize = 120;

pub fn file(findings: &Findings) -> String {
    let (source, tally) = (&findings.source, findings.tally());
    let path = escaped(&source.path.to_string_lossy());
    let (tests, failures, errors) = (tally.claims + tally.errors, tally.failing, tally.errors);
    let mut xml =
        format!("  <testsuite name=\"{path}\" tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\">\n");
    let mut case = |start: usize, name: &str, fault: Option<(&str, &str, String)>| {
        let line = source.position(start).0;
        let name = escaped(&name.chars().take(LONGEST_NAME).collect::<String>());
        xml +=
            &format!("    <testcase name=\"line {line}: {name}\" classname=\"{path}\" file=\"{path}\" line=\"{line}\"");
        xml += &fault.map_or("/>\n".to_owned(), |(element, kind, message)| {
            let message = escaped(&message);
            format!(
                ">\n      <{element} type=\"{kind}\" message=\"{message}\">{message}</{element}>\n    </testcase>\n"
            )
        });
    };
    for claim in &findings.claims {
        let words: Vec<_> =
            source.text.get(claim.span.start..claim.span.end).unwrap_or("").split_whitespace().collect();
        let fault = (!claim.holds).then(|| ("failure", verdict_word(claim.verdict), claim.message()));
        case(claim.span.start, &words.join(" "), fault);
    }
    for error in &findings.errors {
        let name = format!("error at column {}", source.position(error.span.start).1);
        case(error.span.start, &name, Some(("error", "error", in_full(error))));
    }
    xml + "  </testsuite>\n"
}

/// For attributes and text alike. XML has no way to write most control characters.
pub fn escaped(text: &str) -> String {
    let mut xml = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => xml += "&amp;",
            '<' => xml += "&lt;",
            '>' => xml += "&gt;",
            '"' => xml += "&quot;",
            '\n' => xml += "&#10;",
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => xml.push(' '),
            _ => xml.push(character),
        }
    }
    xml
}
