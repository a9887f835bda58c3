//! The formats of `check`. Each gives the text for one file, so that a run streams.

mod github;
pub mod human;
pub mod junit;

use super::{CallFault, Findings, Tally};
use crate::base::Message;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Messages with the source underlined
    Human,
    /// One JSON object
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// JUnit XML, with a test case for each claim
    Junit,
}

impl Format {
    /// What stands before, between and after the files.
    pub fn frame(self) -> [&'static str; 3] {
        match self {
            Format::Human | Format::Github => ["", "", ""],
            Format::Json => ["{\"files\":[", ",\n", "]}\n"],
            Format::Junit => ["<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n", "", "</testsuites>\n"],
        }
    }

    pub fn file(self, findings: &Findings, colour: bool) -> String {
        match self {
            Format::Human => human::file(findings, colour),
            Format::Json => serde_json::to_string(findings).expect("strings and numbers always serialise"),
            Format::Github => github::file(findings),
            Format::Junit => junit::file(findings),
        }
    }
}

/// An error or a warning that has no place in a file, as `level[code]: text`.
pub fn unplaced(level: &str, fault: impl Into<Message>) -> String {
    let Message { code, text, .. } = fault.into();
    format!("{level}[{code}]: {text}")
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn summary(tally: Tally) -> String {
    let Tally { claims, failing, undecided, errors, warnings, .. } = tally;
    let files = count(tally.files, "file");
    let verdicts = match (claims, failing) {
        (0, _) if errors == 0 => unplaced("warning", CallFault::NoClaim { files }),
        (0, _) => format!("no claim checked in {files}"),
        (1, 0) => format!("1 claim holds in {files}"),
        (_, 0) => format!("{claims} claims hold in {files}"),
        (_, 1) => format!("1 of {} does not hold in {files}", count(claims, "claim")),
        _ => format!("{failing} of {claims} claims do not hold in {files}"),
    };
    let extras = [
        (undecided, format!(" ({undecided} undecided)")),
        (errors, format!("; {}", count(errors, "error"))),
        (warnings, format!("; {}", count(warnings, "warning"))),
    ];
    extras.iter().filter(|(number, _)| *number > 0).fold(verdicts, |line, (_, extra)| line + extra)
}
