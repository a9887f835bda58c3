//! LaTeX formulas. Nothing is dropped or guessed: what can be read in two ways is an error that offers both.
//!
//! The grammar gives rows of atoms, as in TeX. A `Reader` then gives them meaning, from the names in scope.

mod atom;
mod bracket;
mod calculus;
mod derivative;
mod explain;
mod function;
mod layout;
mod lower;
mod name;
mod quantity;
mod reader;
#[cfg(test)]
mod round_trip;
#[cfg(test)]
mod tests;
mod token;
mod unit;

use super::tree::{Terms, Word};
use crate::base::Diagnostic;
use crate::expr::Symbol;
use atom::{Atom, Key, Kind};

type Parsed<T> = Result<T, Diagnostic>;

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

/// What is left of a symbol's LaTeX without font commands, braces and spacing; an error if it is not valid LaTeX.
pub fn print_key(latex: &str) -> Result<String, String> {
    let row = lower::atoms(latex, 0).map_err(|error| error.message)?;
    let key = Key::of(&row);
    if row.is_empty() {
        return Err("this formula prints nothing".to_owned());
    }
    if key.is_too_long() {
        // No formula can name it, but two such names must still differ.
        return Ok(latex.to_owned());
    }
    if !is_familiar(&row) {
        ratex_parser::parse(latex).map_err(|error| format!("this is not valid LaTeX: {}", error.message))?;
    }
    Ok(key.loose())
}

/// Whether a row is sure to be valid without asking the typesetter, which knows every command but is slow to start.
fn is_familiar(row: &[Atom]) -> bool {
    row.iter().all(|atom| {
        let base = match &atom.kind {
            Kind::Letter(_) | Kind::Digit(_) => true,
            Kind::Mark(mark) => "+-*/,∞°".contains(*mark),
            Kind::Accent(_, inner) | Kind::Group(inner) => is_familiar(inner),
            _ => false,
        };
        base && is_familiar(&atom.sub) && is_familiar(&atom.sup)
    })
}

/// Reads a formula into terms that hold no `TermKind::Latex`.
pub fn read_latex(formula: &Word, names: &dyn Vocabulary) -> Result<Terms, Diagnostic> {
    let row = layout::one_line(lower::atoms(&formula.text, formula.span.start)?)?;
    if row.is_empty() {
        return Err(Diagnostic::new(formula.span, "this formula is empty"));
    }
    reader::Reader::new(formula, names).within(&row, reader::Reader::chain)
}
