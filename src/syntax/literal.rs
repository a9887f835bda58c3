//! Numbers as they are typed, and the pieces of a tree that scripts and LaTeX build alike.

use num_traits::ToPrimitive;
use unicode_normalization::UnicodeNormalization;

use super::tree::{Term, TermKind};
use crate::base::{Decimal, Diagnostic, Limit, Span};

pub fn past(limit: Limit, span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("this goes past {limit}"))
}

/// Reads `12`, `-0.943`, `15.89e-6` or `⁻¹`.
pub fn decimal(text: &str, span: Span) -> Result<Decimal, Diagnostic> {
    let too_large = || past(Limit::NumberSize, span);
    let plain: String;
    let text = if text.is_ascii() {
        text
    } else {
        plain = text.nfkc().map(|character| if character == '−' { '-' } else { character }).collect();
        &plain
    };
    let (mantissa, power) = text.split_once(['e', 'E']).map_or((text, None), |(before, after)| (before, Some(after)));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let is_integer = |part: &str| {
        let digits = part.strip_prefix(['+', '-']).unwrap_or(part);
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    let digits = [whole, fraction].concat();
    let malformed = || Diagnostic::new(span, "expected a number such as `12`, `0.943` or `1.5e-3`");
    if !is_integer(&digits) || fraction.starts_with(['+', '-']) || !power.is_none_or(is_integer) {
        return Err(malformed());
    }
    let power = power.map(|power| power.parse::<i32>().map_err(|_| too_large())).transpose()?;
    let place = i64::from(power.unwrap_or(0)) - fraction.len() as i64;
    Limit::NumberSize.allow(digits.len().max(place.unsigned_abs() as usize)).map_err(|_| too_large())?;
    Ok(Decimal { units: digits.parse().map_err(|_| malformed())?, place: place as i32, power })
}

/// A count such as the order of a derivative, from `least` up to the limit.
pub fn count(term: &Term, what: &str, least: u32, limit: Limit) -> Result<u32, Diagnostic> {
    let wrong = || Diagnostic::new(term.span, format!("{what} must be a whole number, {least} or more"));
    let TermKind::Number(number) = &*term.kind else { return Err(wrong()) };
    let value = number.value();
    if !value.is_integer() {
        return Err(wrong());
    }
    match value.numerator().to_u32().filter(|count| limit.allow(*count as usize).is_ok()) {
        Some(count) if count >= least => Ok(count),
        Some(_) => Err(wrong()),
        None => Err(past(limit, term.span)),
    }
}

impl Term {
    pub(super) fn new(span: Span, kind: TermKind) -> Term {
        Term { span, kind: Box::new(kind) }
    }

    pub(super) fn integer(span: Span, value: u32) -> Term {
        Term::new(span, TermKind::Number(Decimal { units: value.into(), place: 0, power: None }))
    }

    /// A sum or product of one or more parts; a lone part stays as it is.
    pub(super) fn joined(mut parts: Vec<(bool, Term)>, kind: fn(Vec<(bool, Term)>) -> TermKind) -> Term {
        match parts.len() {
            1 => parts.remove(0).1,
            count => Term::new(parts[0].1.span.to(parts[count - 1].1.span), kind(parts)),
        }
    }

    /// A product after minus signs. They negate all of it, as in `-a*b`, except that the last belongs to a
    /// quantity written straight after it: `-40 [degC]` is a point on the scale, and not the opposite of one.
    pub(super) fn signed(mut signs: Vec<Span>, mut factors: Vec<(bool, Term)>, bracketed: bool) -> Term {
        let first = &mut factors[0].1;
        if let TermKind::Quantity(number, _) = &mut *first.kind
            && !bracketed
            && let Some(sign) = signs.pop()
        {
            number.units = -&number.units;
            first.span.start = sign.start;
        }
        let product = Term::joined(factors, TermKind::Product);
        signs.iter().rev().fold(product, |inner, sign| Term::new(sign.to(inner.span), TermKind::Negative(inner)))
    }
}
