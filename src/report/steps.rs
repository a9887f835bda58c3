//! Lines of working, and the steps of a solution.

use crate::base::Relation;
use crate::expr::{Chain, Expr, Rule};

/// An expression worked out line by line. Each line has the value of the one before.
#[derive(Clone, Debug)]
pub struct Working {
    pub start: Expr,
    pub lines: Vec<Line>,
    /// Where the lines hold, if the assumptions do not see to that.
    pub provided: Vec<Chain>,
}

/// A result that is shown with no working.
#[derive(Clone, Debug)]
pub struct Computed {
    pub value: Expr,
    /// Where it holds, if the assumptions do not see to that.
    pub provided: Vec<Chain>,
}

#[derive(Clone, Debug)]
pub struct Line {
    /// `=`, or `≈` before a rounded number.
    pub relation: Relation,
    pub expr: Expr,
    pub reason: Option<Reason>,
}

/// One step in solving: the equations that hold after it.
#[derive(Clone, Debug)]
pub struct Step {
    pub reason: Reason,
    pub equations: Vec<Chain>,
}

#[derive(Clone, Debug)]
pub struct Reason {
    pub rule: Rule,
    /// The formulas that the wording mentions; each rule says which.
    pub about: Vec<Chain>,
}

impl Working {
    pub fn last(&self) -> &Expr {
        self.lines.last().map_or(&self.start, |line| &line.expr)
    }

    /// Adds a line, unless it would read like the one before.
    pub fn then(&mut self, expr: Expr, reason: impl Into<Option<Reason>>) {
        if !expr.prints_like(self.last()) {
            self.lines.push(Line { relation: Relation::Equal, expr, reason: reason.into() });
        }
    }
}

impl From<Expr> for Working {
    fn from(start: Expr) -> Working {
        Working { start, lines: Vec::new(), provided: Vec::new() }
    }
}

impl Rule {
    pub fn about<T: Into<Chain>>(self, formulas: impl IntoIterator<Item = T>) -> Reason {
        Reason { rule: self, about: formulas.into_iter().map(Into::into).collect() }
    }
}

impl From<Rule> for Reason {
    fn from(rule: Rule) -> Reason {
        Reason { rule, about: Vec::new() }
    }
}
