//! LaTeX as TeX sees it: rows of atoms. `resolve::latex` gives them meaning, from the names in scope.

pub mod atom;
mod cursor;
mod custom;
mod fault;
mod layout;
mod lower;
mod token;
mod unit;

use super::tree::Word;
use super::{Parsed, fail};
use crate::base::Message;
use atom::{AtomRow, MathAtom, Nucleus, PrintKey};
pub use cursor::Cursor;
pub use custom::{is_constant_letter, is_function_letter, is_variable_letter};
use fault::LatexError;
pub use lower::{BYTES_PER_TERM, atoms};

/// The atoms of a formula on one line, without its layout. The row is not empty.
pub fn parse_formula(formula: &Word) -> Parsed<AtomRow> {
    let row = layout::one_line(atoms(&formula.text, formula.span.start)?)?;
    if row.is_empty() { fail(formula.span, LatexError::Empty) } else { Ok(row) }
}

/// What is left of a symbol's LaTeX without font commands, braces and spacing; an error if it is not valid LaTeX.
pub fn print_key(latex: &str) -> Result<String, Message> {
    let row = atoms(latex, 0).map_err(|error| Message { code: error.code, text: error.message, hint: None })?;
    let key = PrintKey::of(&row);
    if row.is_empty() {
        return Err(LatexError::PrintsNothing.into());
    }
    if key.is_too_long() {
        // No formula can name it, but two such names must still differ.
        return Ok(latex.to_owned());
    }
    if !is_familiar(&row) {
        ratex_parser::parse(latex).map_err(|error| LatexError::Unprintable { reason: error.message })?;
    }
    Ok(key.loose())
}

/// Whether a row is sure to be valid without asking the typesetter, which knows every command but is slow to start.
fn is_familiar(row: &[MathAtom]) -> bool {
    row.iter().all(|atom| {
        let base = match &atom.kind {
            Nucleus::Letter(_) | Nucleus::Digit(_) => true,
            Nucleus::Mark(mark) => "+-*/,∞°".contains(*mark),
            Nucleus::Accent(_, inner) | Nucleus::Group(inner) => is_familiar(inner),
            _ => false,
        };
        base && is_familiar(&atom.sub) && is_familiar(&atom.sup)
    })
}
