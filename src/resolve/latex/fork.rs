//! The places at which a formula can be read in two ways.
//!
//! The reader notes each, and goes the documented way unless it is told to take the other. So whoever runs a statement
//! can have every reading of it, and see whether the choice matters.

use super::Reader;
use crate::base::{Diagnostic, Message, Span, faults};

/// More forks than this in one statement are not noted.
const MOST_FORKS: usize = 64;

faults! {
    enum ForkFault {
        Kept { text: String, kept: String, other: String } = "latex-two-readings":
            "`{text}` is read as {kept}, but could be {other}";
        Decisive { text: String, kept: String, other: String } = "latex-reading-decides":
            "`{text}` could be {kept} or {other}, and the verdict turns on which";
    }
}

/// How the other reading stands beside the documented one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Odds {
    /// It is seldom meant. It draws no warning, but a claim that it proves is not refuted.
    Remote,
    /// It is meant often enough to draw a warning.
    Likely,
    /// It is likely, but has no term, as an inverse function has none.
    Unreadable,
}

impl Odds {
    pub fn likely_if(is_likely: bool) -> Odds {
        if is_likely { Odds::Likely } else { Odds::Remote }
    }
}

/// One reading: what it is, in a few words, and what to write to have no other.
#[derive(Clone, Debug, PartialEq)]
pub struct Way {
    meaning: String,
    spelling: String,
}

pub fn way(meaning: impl Into<String>, spelling: impl Into<String>) -> Way {
    Way { meaning: meaning.into(), spelling: spelling.into() }
}

#[derive(Clone, Debug)]
pub struct Fork {
    pub odds: Odds,
    span: Span,
    text: String,
    documented: Way,
    other: Way,
}

/// An author means one thing by one text, wherever it stands in a statement.
impl PartialEq for Fork {
    fn eq(&self, fork: &Fork) -> bool {
        self.text == fork.text && self.other == fork.other
    }
}

impl Fork {
    pub fn is_at(&self, fork: &Fork) -> bool {
        self.span == fork.span
    }

    /// For a statement that keeps the documented reading.
    pub fn warning(&self) -> Diagnostic {
        let (text, kept, other) = (self.text.clone(), self.documented.meaning.clone(), self.other.meaning.clone());
        self.offering(ForkFault::Kept { text, kept, other })
    }

    /// For a claim that fails as documented, and may hold the other way.
    pub fn error(&self) -> Diagnostic {
        let (text, kept, other) = (self.text.clone(), self.documented.meaning.clone(), self.other.meaning.clone());
        self.offering(ForkFault::Decisive { text, kept, other })
    }

    /// For an error that the other reading does not have.
    pub fn hint(&self) -> String {
        let Fork { text, documented, other, .. } = self;
        format!("`{text}` is read as {}; for {}, write {}", documented.meaning, other.meaning, other.spelling)
    }

    fn offering(&self, fault: impl Into<Message>) -> Diagnostic {
        let advice = |Way { meaning, spelling }: &Way| format!("for {meaning}, write {spelling}");
        Diagnostic::new(self.span, fault).hint(advice(&self.documented)).hint(advice(&self.other))
    }
}

/// One way through the formulas of a statement.
#[derive(Default)]
pub struct Route {
    /// Where to go the other way.
    pub turns: Vec<Fork>,
    /// Each fork on the route once, in order.
    pub met: Vec<Fork>,
}

impl Reader<'_> {
    /// Notes a fork, and says whether to go the other way.
    pub fn turns(&mut self, odds: Odds, span: Span, documented: Way, other: Way) -> bool {
        let fork = Fork { odds, span, text: self.cursor.quote(span), documented, other };
        let (turns, met) = (self.route.turns.contains(&fork), &mut self.route.met);
        if met.len() < MOST_FORKS && !met.contains(&fork) {
            met.push(fork);
        }
        turns
    }
}
