//! Bounds a statement before the grammar sees it, since the grammar recurses.

use super::token::TokenKind::{Mark, Unclosed};
use super::token::tokens;
use super::{Passage, ScriptError};
use crate::base::{Diagnostic, Limit, Span};
use crate::syntax::{Parsed, fail, within_limit};

/// The tokens counted as one term when a statement's length is compared with `Limit::Terms`.
const TOKENS_PER_TERM: usize = 16;

impl Passage<'_> {
    /// Finds what is never closed, and whatever is too deep or too long to hand to the grammar.
    pub(super) fn check_shape(self) -> Parsed<()> {
        // A sign or a power nests what follows it, until the next operator in the same bracket.
        let mut brackets: Vec<(Span, usize)> = Vec::new();
        let (mut depth, mut after_value) = (0, false);
        for (index, token) in tokens(self.text).enumerate() {
            let (span, terms) = (self.token_span(&token), index / TOKENS_PER_TERM);
            let unopened = || Diagnostic::new(span, ScriptError::UnopenedBracket);
            let bracket_depth = brackets.last().map_or(0, |(_, outer)| outer + 1);
            match token.kind {
                Unclosed => return Err(unclosed(token.text, span.start)),
                Mark('(') => {
                    brackets.push((span, depth));
                    depth += 1;
                }
                Mark(')') => depth = brackets.pop().ok_or_else(unopened)?.1,
                Mark('^') => depth += 1,
                Mark('-' | '+') if !after_value => depth += 1,
                // The sign in `1e-3` is no operator, and does not end a chain of powers.
                Mark('-' | '+') if in_number(&self.text[..token.start], &self.text[token.end()..]) => {}
                Mark(_) if !token.ends_value() && token.text != "." => depth = bracket_depth,
                _ => {}
            }
            after_value = token.ends_value();
            let size = within_limit(Limit::Nesting, depth, span).and(within_limit(Limit::Terms, terms, span));
            size.map_err(|error| error.hint("name some of the parts with `let`"))?;
        }
        brackets.pop().map_or(Ok(()), |(span, _)| fail(span, ScriptError::UnclosedBracket))
    }
}

fn in_number(before: &str, after: &str) -> bool {
    let mantissa = before.strip_suffix(['e', 'E']).unwrap_or("");
    mantissa.ends_with(|last: char| last.is_ascii_digit() || last == '.')
        && after.starts_with(|next: char| next.is_ascii_digit())
}

fn unclosed(text: &str, start: usize) -> Diagnostic {
    let opening = text.chars().next().unwrap_or('"');
    let (what, closing) = match opening {
        '$' => ("formula", if text.starts_with("$$") { "$$" } else { "$" }),
        '[' => ("unit", "]"),
        _ => ("string", "\""),
    };
    Diagnostic::new(Span::new(start, start + opening.len_utf8()), ScriptError::UnclosedDelimiter { what, closing })
}
