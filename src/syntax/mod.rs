//! From bytes to a tree with positions. It knows nothing of what names mean or whether claims hold.

#[cfg(fuzzing)]
pub mod fuzzing;
mod latex;
mod lecture;
mod literal;
#[cfg(any(test, fuzzing))]
mod sample;
mod script;

#[cfg(test)]
mod testing;
pub mod tree;
mod unit;

use pest::RuleType;
use pest::error::{Error, ErrorVariant, InputLocation};
use pest::iterators::Pair;

use crate::base::{Source, Span};
pub use latex::{Vocabulary, print_key, read_latex};
pub use lecture::prose_maths;
use tree::{Document, Item, ItemKind};

/// Whether a file is a lecture and not a bare script. Where the extension says neither, a `derive` fence decides.
pub fn is_lecture(source: &Source) -> bool {
    match source.path.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "md" || extension == "markdown" => true,
        Some(extension) if extension == "deriv" => false,
        _ => lecture::has_derive_fence(&source.text),
    }
}

/// Reads a lecture or a bare script.
pub fn parse(source: &Source) -> Document {
    let text = &source.text;
    let mut document = if is_lecture(source) {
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
