//! From bytes to a tree with positions. It knows nothing of what names mean or whether claims hold.

pub mod tree;

use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;
use crate::written::Symbol;
use tree::{Document, Terms, Word};

/// A file's text, decoded, with `\n` line ends. Lines and columns are those of the user's own file.
#[derive(Debug, Default)]
pub struct Source {
    pub path: PathBuf,
    pub text: String,
}

impl Source {
    /// Never fails: a file that cannot be decoded has no text, and `parse` reports why.
    pub fn decode(path: &Path, bytes: &[u8]) -> Source {
        Source { path: path.to_owned(), text: String::from_utf8_lossy(bytes).into_owned() }
    }

    /// The line and column of a byte, counting characters from 1.
    pub fn position(&self, _offset: usize) -> (usize, usize) {
        (1, 1)
    }
}

pub fn parse(_source: &Source) -> Document {
    Document::default()
}

/// The names in scope where a LaTeX formula stands.
pub trait Vocabulary {
    /// The symbols whose `latex` has this `print_key`.
    fn printing_as(&self, key: &str) -> Vec<Symbol>;
    /// Every symbol in scope, for hints.
    fn all(&self) -> Vec<Symbol>;
}

/// What is left of a symbol's LaTeX without font commands, braces and spacing; an error if it is not valid LaTeX.
pub fn print_key(latex: &str) -> Result<String, String> {
    Ok(latex.to_owned())
}

/// Reads a formula into terms that hold no `TermKind::Latex`.
pub fn read_latex(formula: &Word, _names: &dyn Vocabulary) -> Result<Terms, Diagnostic> {
    Err(Diagnostic::new(formula.span, "LaTeX"))
}
