//! Numbers and relations as they are typed, and the pieces of a tree that scripts and LaTeX build alike.

use unicode_normalization::UnicodeNormalization;

use super::tree::{Term, TermKind};
use super::{Parsed, fail, fail_if, within_limit};
use crate::base::{Decimal, Limit, Relation, Span, faults};

faults! {
    /// What can be wrong with a number or a size, in a script or in LaTeX.
    pub enum LiteralError {
        PastLimit { limit: Limit } = "input-past-limit": "this goes past {limit}";
        MalformedNumber = "malformed-number": "expected a number such as `12`, `0.943` or `1.5e-3`";
        NotACount { what: &'static str, least: u32 } = "not-a-count": "{what} must be a whole number, {least} or more";
    }
}

/// The relation that a sign or a LaTeX command stands for: `<=`, `≤` or `\le`.
pub fn relation(text: &str) -> Relation {
    match text.trim_start_matches('\\') {
        "=" | ":=" | "≡" | "equiv" | "coloneqq" => Relation::Equal,
        "<" | "lt" => Relation::Less,
        ">" | "gt" => Relation::Greater,
        "<=" | "≤" | "⩽" | "le" | "leq" | "leqslant" => Relation::LessOrEqual,
        ">=" | "≥" | "⩾" | "ge" | "geq" | "geqslant" => Relation::GreaterOrEqual,
        "~=" | "≈" | "≃" | "approx" | "simeq" | "cong" => Relation::Approximately,
        _ => Relation::NotEqual,
    }
}

/// Whether the text is digits, with or without a sign.
pub fn is_integer(text: &str) -> bool {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// Reads `12`, `-0.943`, `15.89e-6` or `⁻¹`.
pub fn decimal(text: &str, span: Span) -> Parsed<Decimal> {
    let text = if text.is_ascii() { text } else { &text.nfkc().collect::<String>().replace('−', "-") };
    let (mantissa, power) = text.split_once(['e', 'E']).map_or((text, None), |(before, after)| (before, Some(after)));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let is_number = is_integer(&digits) && !fraction.starts_with(['+', '-']) && power.is_none_or(is_integer);
    fail_if!(!is_number, span, LiteralError::MalformedNumber);
    // An exponent too long for an `i32` is far past the limit.
    let power = power.map(|power| power.parse().unwrap_or(i32::MAX));
    let place = i64::from(power.unwrap_or(0)) - fraction.len() as i64;
    within_limit(Limit::NumberSize, digits.len().max(place.unsigned_abs() as usize), span)?;
    let units = digits.parse().or_else(|_| fail(span, LiteralError::MalformedNumber))?;
    Ok(Decimal { units, place: place as i32, power })
}

/// A count such as the order of a derivative, from `least` up to the limit.
pub fn count(term: &Term, what: &'static str, least: u32, limit: Limit) -> Parsed<u32> {
    let refuse = || fail(term.span, LiteralError::NotACount { what, least });
    let count = match &*term.kind {
        TermKind::Number(number) if number.value().is_integer() => number.value().numerator(),
        _ => return refuse(),
    };
    let count = u32::try_from(count).unwrap_or(u32::MAX);
    within_limit(limit, count as usize, term.span)?;
    if count >= least { Ok(count) } else { refuse() }
}

impl Term {
    pub fn new(span: Span, kind: TermKind) -> Term {
        Term { span, kind: Box::new(kind) }
    }

    pub fn integer(span: Span, value: u32) -> Term {
        Term::new(span, TermKind::Number(Decimal::whole(value)))
    }

    /// A sum or product of one or more parts; a lone part stays as it is.
    pub fn joined(mut parts: Vec<(bool, Term)>, kind: fn(Vec<(bool, Term)>) -> TermKind) -> Term {
        match parts.len() {
            1 => parts.remove(0).1,
            count => Term::new(parts[0].1.span.to(parts[count - 1].1.span), kind(parts)),
        }
    }
}

/// The minus signs before a factor.
pub struct Minuses {
    pub spans: Vec<Span>,
    /// Whether a bracket follows them, as in `-(40 [K])`.
    pub before_bracket: bool,
}

impl Minuses {
    /// The product of the factors after these signs. They negate all of it, as in `-a*b`, except that the last belongs
    /// to a quantity straight after it: `-40 [degC]` is a point on the scale, and not the opposite of one.
    pub fn before(mut self, mut factors: Vec<(bool, Term)>) -> Term {
        let first = &mut factors[0].1;
        if let TermKind::Quantity(number, _) = &mut *first.kind
            && !self.before_bracket
            && let Some(sign) = self.spans.pop()
        {
            number.units = -&number.units;
            first.span.start = sign.start;
        }
        let product = Term::joined(factors, TermKind::Product);
        self.spans.iter().rev().fold(product, |inner, sign| Term::new(sign.to(inner.span), TermKind::Negative(inner)))
    }
}
