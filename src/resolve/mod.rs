//! From a statement as it was parsed to one that can be run: names and labels are looked up, and units are checked.
//!
//! It goes one statement at a time, because a name's dimension may turn on what earlier statements worked out:
//! that of `let y = x^n` on the value that `solve` found for `n`.

mod citations;
mod declarations;
mod fault;
pub mod latex;
mod names;
mod places;
mod scope;
mod statement;
mod terms;

use crate::base::{Diagnostic, Message, Rational, Source, Span};
use crate::expr::{Context, DimensionError, Expr, Measure, Measures, Symbol};

pub use citations::{Cited, Numbering};
pub use places::Places;
pub use scope::{Checkpoint, Exports, Label, Record, Scope};
pub use statement::{Equation, Resolved, Shown};

/// Why a statement has no result.
pub enum Stop {
    Error(Box<Diagnostic>),
    /// It needs something that failed earlier, which has been reported already.
    Skip,
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Stop {
        Stop::Error(error.into())
    }
}

pub type Outcome<T> = Result<T, Stop>;

pub fn error<T>(span: Span, fault: impl Into<Message>) -> Outcome<T> {
    Err(Diagnostic::new(span, fault).into())
}

pub struct Resolver<'a> {
    pub source: &'a Source,
    /// New names are added to it. Values and assumptions are added by whoever runs the statement.
    pub scope: &'a mut Scope,
    pub places: &'a mut Places,
    pub warnings: &'a mut Vec<Diagnostic>,
    /// The exact value of an exponent, if the context fixes one.
    pub constant: &'a dyn Fn(&Context, &Expr) -> Option<Rational>,
}

impl Resolver<'_> {
    fn misfit(&self, error: &DimensionError, otherwise: Span) -> Diagnostic {
        self.places.dimension_error(error, &self.scope.symbols(), otherwise)
    }
}

impl Measures for Resolver<'_> {
    fn measure(&self, name: &Symbol) -> Measure {
        self.scope.context.measure(name)
    }

    fn constant(&self, exponent: &Expr) -> Option<Rational> {
        (self.constant)(&self.scope.context, exponent)
    }
}
