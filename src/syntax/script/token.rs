//! A rough split into tokens that never fails. It finds where statements start, bounds what the grammar is given,
//! and describes the place of an error.

use std::sync::LazyLock;

use unicode_normalization::char::is_combining_mark;

use crate::base::is_subscript;

pub static STATEMENT_WORDS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let words = "check let symbol function assume given neglect substitute solve show refute case end use plot table";
    words.split(' ').collect()
});

pub const CLAUSE_WORDS: [&str; 11] =
    ["as", "because", "digits", "for", "from", "if", "in", "to", "using", "with", "within"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Number,
    String,
    Formula,
    Unit,
    /// A string, formula or unit that runs to the end of the text.
    Unclosed,
    Mark(char),
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub start: usize,
    pub starts_line: bool,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_keyword(&self) -> bool {
        STATEMENT_WORDS.contains(&self.text) || CLAUSE_WORDS.contains(&self.text)
    }

    pub fn starts_value(&self) -> bool {
        matches!(self.kind, TokenKind::Word | TokenKind::Number | TokenKind::Formula | TokenKind::Mark('(' | '∞'))
            && !self.is_keyword()
    }

    pub fn ends_value(&self) -> bool {
        match self.kind {
            TokenKind::Mark(mark) => ")∞⁰¹²³⁴⁵⁶⁷⁸⁹".contains(mark),
            TokenKind::String | TokenKind::Unclosed => false,
            _ => !self.is_keyword(),
        }
    }
}

/// The tokens of `text`, without blanks and comments.
pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> + Clone {
    let mut at = 0;
    std::iter::from_fn(move || {
        let mut starts_line = at == 0;
        loop {
            let rest = &text[at..];
            let first = rest.chars().next()?;
            if first == '#' {
                at += rest.find('\n').unwrap_or(rest.len());
            } else if first.is_whitespace() || matches!(first, '\u{200b}' | '\u{2060}' | '\u{feff}') {
                starts_line |= first == '\n';
                at += first.len_utf8();
            } else {
                let (kind, length) = measure(rest, first).unwrap_or((TokenKind::Unclosed, rest.len()));
                at += length;
                return Some(Token { kind, text: &rest[..length], start: at - length, starts_line });
            }
        }
    })
}

fn measure(text: &str, first: char) -> Option<(TokenKind, usize)> {
    let run = |belongs: fn(char) -> bool| text.find(|next| !belongs(next)).unwrap_or(text.len());
    Some(match first {
        '"' | '“' | '”' | '„' => (TokenKind::String, string_length(text, first)?),
        '$' => (TokenKind::Formula, formula_length(text)?),
        '[' => (TokenKind::Unit, text.find(']')? + 1),
        '0'..='9' => (TokenKind::Number, run(|next| next.is_ascii_digit() || next == '.')),
        _ if first.is_alphabetic() || first == '∆' => (TokenKind::Word, run(continues_name)),
        '*' | '=' if text[1..].starts_with(first) => (TokenKind::Mark(if first == '*' { '^' } else { '=' }), 2),
        '−' | '–' | '‐' | '‑' => (TokenKind::Mark('-'), first.len_utf8()),
        _ => (TokenKind::Mark(first), first.len_utf8()),
    })
}

fn continues_name(next: char) -> bool {
    next.is_alphabetic()
        || matches!(next, '0'..='9' | '_' | '∆' | '∞')
        || !next.is_ascii() && (is_combining_mark(next) || is_subscript(next))
}

/// Straight and curly quotes close each other, and a string may quote something in curly ones.
fn string_length(text: &str, opening: char) -> Option<usize> {
    let (mut quoting, mut escaped) = (false, false);
    for (index, character) in text.char_indices().skip(1) {
        match character {
            '"' if escaped && opening != '„' => {}
            '“' if opening != '„' => quoting = true,
            '”' if quoting => quoting = false,
            '"' | '“' | '”' => return Some(index + character.len_utf8()),
            _ => {}
        }
        escaped = character == '\\';
    }
    None
}

fn formula_length(text: &str) -> Option<usize> {
    let fence = if text.starts_with("$$") { "$$" } else { "$" };
    let mut at = fence.len();
    loop {
        match text.as_bytes().get(at)? {
            b'$' => return text[at..].starts_with(fence).then_some(at + fence.len()),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}
