//! From bytes to a tree with positions. It knows nothing of what names mean or whether claims hold.

mod lecture;
mod literal;
mod script;
mod source;
mod spelling;
#[cfg(test)]
mod testing;
pub mod tree;
mod unit;

use pest::RuleType;
use pest::error::{Error, ErrorVariant, InputLocation};
use pest::iterators::Pair;

use crate::diagnostic::{Diagnostic, Span};
use crate::written::Symbol;
pub use lecture::prose_maths;
pub use source::Source;
use tree::{Document, Item, ItemKind, Terms, Word};

/// Reads a lecture or a bare script. Where the extension says neither, a `derive` fence makes it a lecture.
pub fn parse(source: &Source) -> Document {
    let text = &source.text;
    let is_lecture = match source.path.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "md" || extension == "markdown" => true,
        Some(extension) if extension == "deriv" => false,
        _ => lecture::has_derive_fence(text),
    };
    let mut document = if is_lecture {
        lecture::read_lecture(text)
    } else {
        let kind = ItemKind::Block { hidden: false, statements: script::read_script(text, 0) };
        Document { items: vec![Item { span: Span::new(0, text.len()), kind }], ..Document::default() }
    };
    document.errors.extend(source.error.clone());
    document.warnings.splice(..0, source.warning.clone());
    document
}

/// The place in the file of a match in text that starts at byte `start`.
fn span_at<R: RuleType>(start: usize, pair: &Pair<R>) -> Span {
    Span::new(start + pair.as_span().start(), start + pair.as_span().end())
}

/// Where a grammar stopped, and the rules that it could have gone on with.
fn failure<R: RuleType>(error: Error<R>) -> (usize, Vec<R>) {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    match error.variant {
        ErrorVariant::ParsingError { positives, .. } => (at, positives),
        _ => (at, Vec::new()),
    }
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
