//! Reads what stands between `[` and `]`.

use pest::Parser;
use pest::iterators::Pair;
use unicode_normalization::UnicodeNormalization;

use super::literal::{decimal, past};
use super::{failure, span_at};
use crate::base::{Diagnostic, Limit, Rational, Span, Unit, excerpt};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/unit.pest"]
struct Grammar;

struct Part {
    name: String,
    span: Span,
    exponent: Rational,
}

/// `text` starts at byte `start` of the file.
pub fn read_unit(text: &str, start: usize) -> Result<Unit, Diagnostic> {
    let whole = Span::new(start, start + text.len());
    let mut depth = 0_usize;
    for (index, byte) in text.bytes().enumerate() {
        depth = (depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
        Limit::Nesting.allow(depth).map_err(|limit| past(limit, Span::new(start + index, start + index + 1)))?;
    }
    Limit::Terms.allow(text.len()).map_err(|limit| past(limit, whole))?;

    let mut pairs = Grammar::parse(Rule::unit, text).map_err(|error| explain(text, start, failure(error)))?;
    let parts = pairs.find(|pair| pair.as_rule() == Rule::product).map_or(Ok(Vec::new()), |all| product(all, start))?;
    let named: Vec<(&str, Rational)> = parts.iter().map(|part| (part.name.as_str(), part.exponent.clone())).collect();
    Unit::new(&named).map_err(|unknown| {
        let span = parts[unknown.index].span;
        let written = excerpt(&text[span.start - start..span.end - start]);
        let stem = written.trim_end_matches(|last: char| last.is_ascii_digit());
        let hint = if stem.len() < written.len() && Unit::new(&[(&spell(stem), Rational::ONE)]).is_ok() {
            Some(format!("write a power with `^`: `{stem}^{}`", &written[stem.len()..]))
        } else {
            unknown.hint
        };
        Diagnostic { hints: Vec::from_iter(hint), ..Diagnostic::new(span, format!("unknown unit `{written}`")) }
    })
}

fn product(pair: Pair<Rule>, start: usize) -> Result<Vec<Part>, Diagnostic> {
    let (mut parts, mut divides) = (Vec::new(), false);
    for child in pair.into_inner() {
        if child.as_rule() != Rule::power {
            divides = child.as_rule() == Rule::over;
            continue;
        }
        let whole = span_at(start, &child);
        let (mut base, mut power) = (Vec::new(), Rational::ONE);
        for piece in child.into_inner() {
            let span = span_at(start, &piece);
            match piece.as_rule() {
                Rule::name => base.push(Part { name: spell(piece.as_str()), span, exponent: Rational::ONE }),
                Rule::product => base = product(piece, start)?,
                Rule::superscript => power = decimal(piece.as_str(), span)?.value(),
                Rule::exponent => power = exponent(piece, start)?,
                _ => {}
            }
        }
        for mut part in base {
            part.exponent = part.exponent * if divides { -&power } else { power.clone() };
            let size = part.exponent.numerator().magnitude().max(part.exponent.denominator().magnitude()).clone();
            Limit::Exponent.allow(size.try_into().unwrap_or(usize::MAX)).map_err(|limit| past(limit, whole))?;
            parts.push(part);
        }
    }
    Ok(parts)
}

fn exponent(pair: Pair<Rule>, start: usize) -> Result<Rational, Diagnostic> {
    let (mut value, mut divides) = (Rational::ONE, false);
    for piece in pair.into_inner() {
        let span = span_at(start, &piece);
        match piece.as_rule() {
            Rule::minus => value = -value,
            Rule::over => divides = true,
            Rule::number => match decimal(piece.as_str(), span)?.value() {
                number if !divides => value = value * number,
                number if number.is_zero() => return Err(Diagnostic::new(span, "this exponent divides by zero")),
                number => value = value / number,
            },
            _ => {}
        }
    }
    Ok(value)
}

/// The name in ASCII, where it has such a form: `µm` is `um` and `°C` is `degC`.
fn spell(name: &str) -> String {
    if name.is_ascii() {
        return name.to_owned();
    }
    let mut spelled = String::new();
    for character in name.replace('º', "°").nfkc() {
        match character {
            'μ' => spelled.push('u'),
            'Ω' => spelled.push_str("ohm"),
            '°' => spelled.push_str("deg"),
            'Δ' | '∆' => spelled.push_str("delta_"),
            ' ' => {}
            _ => spelled.push(character),
        }
    }
    spelled
}

fn explain(text: &str, start: usize, (at, expected): (usize, Vec<Rule>)) -> Diagnostic {
    let Some(found) = text[at..].chars().next() else {
        let span = Span::new(start + at, start + at);
        return match expected {
            _ if text.trim().is_empty() => Diagnostic::new(span, "expected a unit").hint("`[1]` stands for no unit"),
            rules if rules.contains(&Rule::close) => Diagnostic::new(span, "expected `)` before the end of the unit"),
            _ => Diagnostic::new(span, "the unit stops short").hint("units are written like `[W/(m^2*K)]`"),
        };
    };
    let error = |message: &str| Diagnostic::new(Span::new(start + at, start + at + found.len_utf8()), message);
    let (before, after) = (text[..at].trim(), text[at..].trim_start_matches(['.', '-']).trim());
    if expected.contains(&Rule::times) && after.starts_with(|first: char| first.is_alphabetic() || first == '(') {
        let after = after.split_whitespace().collect::<Vec<_>>().join("*");
        let hint = match before.rsplit_once('/').filter(|(_, below)| !below.contains(['(', ')'])) {
            Some((above, below)) => format!("if all after `/` divides, write `[{above}/({below}*{after})]`"),
            None => format!("write `[{before}*{after}]`"),
        };
        return error("units are joined by `*` or `/`").hint(hint);
    }
    match found {
        '0'..='9' | '-' if expected.contains(&Rule::times) => {
            error("expected `^` before an exponent").hint("powers are written like `m^2` and `s^-1`")
        }
        '0'..='9' => error("a unit holds no number but 1").hint("a fractional power takes brackets: `m^(1/2)`"),
        _ if before.ends_with('^') => error("expected a number as the exponent").hint("write `m^2` or `m^(3/4)`"),
        _ => error(&format!("unexpected `{found}` in a unit")).hint("units are written like `[W/(m^2*K)]`"),
    }
}
