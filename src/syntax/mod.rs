//! From bytes to a tree with positions. It knows nothing of what names mean or whether claims hold.

#[cfg(fuzzing)]
pub mod fuzzing;
pub mod latex;
mod lecture;
pub mod literal;
pub mod script;
#[cfg(test)]
pub mod testing;
pub mod tree;
pub mod unit;
mod unit_doubt;

use pest::RuleType;
use pest::error::{Error, ErrorVariant, InputLocation};
use pest::iterators::Pair;

use crate::base::{Diagnostic, Limit, Message, Source, Span};
pub use latex::print_key;
pub use lecture::prose_maths;
use literal::LiteralError;
pub use literal::{Minuses, count, decimal, is_integer, relation};
use tree::{Document, Item, ItemKind};
pub use tree::{Term, TermKind, Terms, Word};

pub type Parsed<T> = Result<T, Diagnostic>;

/// Whether a file is a lecture and not a bare script. Where the extension says neither, a `derive` fence decides.
pub fn is_lecture(source: &Source) -> bool {
    let extension = source.path.extension().unwrap_or_default().to_ascii_lowercase();
    extension == "md" || extension == "markdown" || extension != "deriv" && lecture::has_derive_fence(&source.text)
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

pub fn fail<T>(span: Span, fault: impl Into<Message>) -> Parsed<T> {
    Err(Diagnostic::new(span, fault))
}

/// `fail_if!(condition, span, fault)` returns that error from the function around it, if the condition holds.
macro_rules! fail_if {
    ($condition:expr, $span:expr, $fault:expr) => {
        if $condition {
            return $crate::syntax::fail($span, $fault);
        }
    };
}
pub(crate) use fail_if;

/// An error at `span` if `amount` is past the limit.
pub fn within_limit(limit: Limit, amount: usize, span: Span) -> Parsed<()> {
    limit.allow(amount).or_else(|limit| fail(span, LiteralError::PastLimit { limit }))
}

/// The lines of `text` from byte `start` on, without their ends, and where each starts.
fn lines(text: &str, start: usize) -> impl Iterator<Item = (usize, &str)> + Clone {
    text[start..].split('\n').scan(start, |next, line| Some((std::mem::replace(next, *next + line.len() + 1), line)))
}

/// The place in the file of a match in text that starts at byte `start`.
fn span_at<R: RuleType>(start: usize, pair: &Pair<R>) -> Span {
    Span::new(start + pair.as_span().start(), start + pair.as_span().end())
}

/// Where a grammar stopped, and the rules that it could have gone on with.
fn failure<R: RuleType>(error: Error<R>) -> (usize, Vec<R>) {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    if let ErrorVariant::ParsingError { positives, .. } = error.variant { (at, positives) } else { (at, Vec::new()) }
}
