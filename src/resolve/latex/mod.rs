//! Gives LaTeX formulas their meaning, from the names in scope.
//!
//! Nothing is dropped or guessed: what can be read in two ways is an error that offers both.

mod bracket;
mod calculus;
mod call;
mod derivative;
mod fault;
mod function;
mod matcher;
mod name;
mod quantity;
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
}

/// Reads a formula into terms that hold no `TermKind::Latex`.
pub fn read_latex(formula: &Word, names: &dyn Vocabulary) -> Result<Terms, Diagnostic> {
    Reader::new(formula, names).within(&parse_formula(formula)?, Reader::chain)
}
