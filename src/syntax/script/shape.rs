//! Bounds a statement before the grammar sees it, since the grammar recurses.

use super::Passage;
use super::token::{Kind, tokens};
use crate::base::{Diagnostic, Limit, Span};
use crate::syntax::literal::past;

/// What a term of a sum is reckoned to take, when a statement's length is held against `Limit::Terms`.
const TOKENS_PER_TERM: usize = 16;

impl Passage<'_> {
    /// Finds what is never closed, and whatever is too deep or too long to hand to the grammar.
    pub(super) fn check_shape(self) -> Result<(), Diagnostic> {
        // A sign or a power nests what follows it, until the next operator in the same bracket.
        let mut brackets: Vec<(Span, usize)> = Vec::new();
        let (mut depth, mut after_value) = (0, false);
        for (index, token) in tokens(self.text).enumerate() {
            let span = self.token_span(&token);
            match token.kind {
                Kind::Unclosed => return Err(unclosed(token.text, span.start)),
                Kind::Mark('(') => {
                    brackets.push((span, depth));
                    depth += 1;
                }
                Kind::Mark(')') => {
                    depth = brackets.pop().ok_or_else(|| Diagnostic::new(span, "this `)` closes no bracket"))?.1;
                }
                Kind::Mark('^') => depth += 1,
                Kind::Mark('-' | '+') if !after_value => depth += 1,
                // The sign in `1e-3` is no operator, and does not end a chain of powers.
                Kind::Mark('-' | '+') if in_number(&self.text[..token.start], &self.text[token.end()..]) => {}
                Kind::Mark(_) if !token.ends_value() && token.text != "." => {
                    depth = brackets.last().map_or(0, |(_, outer)| outer + 1);
                }
                _ => {}
            }
            after_value = token.ends_value();
            let allowed = Limit::Nesting.allow(depth).and(Limit::Terms.allow(index / TOKENS_PER_TERM));
            allowed.map_err(|limit| past(limit, span).hint("name some of the parts with `let`"))?;
        }
        brackets.pop().map_or(Ok(()), |(span, _)| Err(Diagnostic::new(span, "this `(` is never closed")))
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
    Diagnostic::new(Span::new(start, start + opening.len_utf8()), format!("this {what} is never closed"))
        .hint(format!("end it with `{closing}`, before the next line that starts with a keyword"))
}
