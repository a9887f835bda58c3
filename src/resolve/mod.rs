//! From a statement as it was parsed to one that can be run: names and labels are looked up, and units are checked.
//!
//! It goes one statement at a time, because a name's dimension may turn on what earlier statements worked out:
//! that of `let y = x^n` on the value that `solve` found for `n`.

mod citations;
mod declarations;
mod doubts;
mod fault;
pub mod latex;
mod names;
mod places;
mod scope;
mod statement;
mod terms;

use crate::base::{Diagnostic, Message, Rational, Source, Span};
use crate::expr::{Context, DimensionError, Expr, Measure, Measures, Symbol, measure};
use crate::syntax::tree::Word;

pub use citations::{Cited, Numbering};
pub use doubts::levels_in;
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

fn each<T, U>(items: &[T], resolve: impl FnMut(&T) -> Outcome<U>) -> Outcome<Vec<U>> {
    items.iter().map(resolve).collect()
}

fn text_of(word: &Option<Word>) -> Option<String> {
    word.as_ref().map(|word| word.text.clone())
}

pub struct Resolver<'a> {
    pub source: &'a Source,
    /// New names are added to it. Values and assumptions are added by whoever runs the statement.
    pub scope: &'a mut Scope,
    pub places: &'a mut Places,
    pub warnings: &'a mut Vec<Diagnostic>,
    /// Which way to go where LaTeX has two readings.
    pub route: latex::Route,
    /// The exact value of an exponent, if the context fixes one.
    pub constant: &'a dyn Fn(&Context, &Expr) -> Option<Rational>,
}

/// The checks of units. An error is put at `span` if its own nodes have no place.
impl Resolver<'_> {
    fn placed<T>(&self, checked: Result<T, DimensionError>, span: Span) -> Outcome<T> {
        checked.map_err(|error| self.places.dimension_error(&error, &self.scope.symbols(), span).into())
    }

    fn measure_at(&self, expr: &Expr, span: Span) -> Outcome<Measure> {
        self.placed(measure::measure(expr, self), span)
    }

    fn assign(&self, name: &Symbol, value: &Expr, span: Span) -> Outcome<Measure> {
        self.placed(measure::assign(name, value, self), span)
    }

    fn agree(&self, left: &Expr, right: &Expr, span: Span) -> Outcome<()> {
        self.placed(measure::agree(left, right, self), span).map(drop)
    }
}

impl Measures for Resolver<'_> {
    fn measure(&self, name: &Symbol) -> Measure {
        self.scope.context.measure(name)
    }

    fn constant(&self, exponent: &Expr) -> Option<Rational> {
        (self.constant)(&self.scope.context, exponent)
    }

    fn context(&self) -> Option<&Context> {
        Some(&self.scope.context)
    }
}
