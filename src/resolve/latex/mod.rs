//! Gives LaTeX formulas their meaning, from the names in scope.
//!
//! Nothing is dropped or guessed. What can be read in two ways is an error that offers both, or else has a documented
//! reading and is noted as a `Fork`.

mod bracket;
mod calculus;
mod call;
mod derivative;
mod fault;
mod fork;
mod function;
mod implied;
mod layout;
mod matcher;
mod name;
mod point;
mod quantity;
mod reach;
mod reader;
#[cfg(test)]
mod round_trip;
#[cfg(any(test, fuzzing))]
pub mod sample;
#[cfg(test)]
mod tests;

use crate::base::Diagnostic;
use crate::expr::Symbol;
use crate::syntax::latex::parse_formula;
use crate::syntax::{Terms, Word};
use fault::ReadError;
pub use fork::{Fork, Odds, Route};
use matcher::{NameMatch, NameMatcher};
use reader::{Factors, Reader, Scripts};

/// The names in scope where a LaTeX formula stands.
pub trait Vocabulary {
    /// The symbols whose `latex` has this `print_key`.
    fn printing_as(&self, key: &str) -> Vec<Symbol>;
    /// Every symbol in scope, for hints.
    fn all(&self) -> Vec<Symbol>;
    /// What a name varies with: a function's parameters, the symbols in a definition, or else the symbol itself.
    fn variables(&self, symbol: &Symbol) -> Vec<Symbol> {
        if symbol.parameters.is_empty() { vec![symbol.clone()] } else { symbol.parameters.clone() }
    }
    fn named(&self, name: &str) -> Option<Symbol> {
        self.all().into_iter().find(|symbol| symbol.name == name)
    }
    /// Whether some function has the name as a parameter.
    fn is_coordinate(&self, name: &str) -> bool {
        self.all().iter().flat_map(|symbol| &symbol.parameters).any(|parameter| parameter.name == name)
    }
    /// The declared symbols in a name's definition, whether or not they have values; nothing if it has no definition.
    fn ingredients(&self, _: &Symbol) -> Option<Vec<Symbol>> {
        None
    }
    fn depends(&self, symbol: &Symbol, variable: &Symbol) -> bool {
        self.variables(symbol).contains(variable)
    }
}

/// Reads a formula into terms that hold no `TermKind::Latex`, and adds its forks to the route.
pub fn read_along(formula: &Word, names: &dyn Vocabulary, route: &mut Route) -> Result<Terms, Diagnostic> {
    let row = Reader::new(formula, names, route).laid_out(parse_formula(formula)?);
    Reader::new(formula, names, route).within(&row, Reader::chain)
}

/// The documented reading.
#[cfg(any(test, fuzzing))]
pub fn read_latex(formula: &Word, names: &dyn Vocabulary) -> Result<Terms, Diagnostic> {
    read_along(formula, names, &mut Route::default())
}
