//! Reads what stands between `[` and `]`.

use pest::Parser;
use pest::iterators::Pair;
use unicode_normalization::UnicodeNormalization;

use super::literal::decimal;
use super::unit_doubt::doubt;
use super::{Parsed, fail, failure, span_at, within_limit};
use crate::base::unit::UnknownUnit;
use crate::base::{Diagnostic, Limit, Rational, Span, Unit, excerpt, faults};

/// A unit of more parts than this is no slip of the pen, and is not searched for one.
const MOST_DOUBTED: usize = 12;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/unit.pest"]
struct UnitGrammar;

faults! {
    /// Why the text of a unit cannot be read.
    enum UnitError {
        Unknown { name: String } = "unit-unknown": "unknown unit `{name}`";
        ExponentDividesByZero = "unit-exponent-divides-by-zero": "this exponent divides by zero";
        Empty = "unit-empty": "expected a unit" => "`[1]` stands for no unit";
        UnclosedBracket = "unit-unclosed-bracket": "expected `)` before the end of the unit";
        Incomplete = "unit-incomplete": "the unit stops short" => "units are written like `[W/(m^2*K)]`";
        MissingOperator { advice: String } = "unit-missing-operator": "units are joined by `*` or `/`" => "{advice}";
        MissingCaret = "unit-missing-caret": "expected `^` before an exponent"
            => "powers are written like `m^2` and `s^-1`";
        HoldsNumber = "unit-holds-number": "a unit holds no number but 1"
            => "a fractional power takes brackets: `m^(1/2)`";
        ExpectedExponent = "unit-expected-exponent": "expected a number as the exponent" => "write `m^2` or `m^(3/4)`";
        Unexpected { found: char } = "unit-unexpected": "unexpected `{found}` in a unit"
            => "units are written like `[W/(m^2*K)]`";
    }
}

#[derive(Clone)]
pub(super) struct UnitFactor {
    pub name: String,
    pub span: Span,
    pub exponent: Rational,
    /// A `/` puts it below the line.
    pub is_divisor: bool,
    /// It follows a divisor with no bracket to say on which side of the line it is, as `K` does in `W/m*K`.
    pub is_loose: bool,
}

pub(super) fn unit_of(parts: &[UnitFactor]) -> Result<Unit, UnknownUnit> {
    Unit::new(&Vec::from_iter(parts.iter().map(|part| (part.name.as_str(), part.exponent.clone()))))
}

/// `text` starts at byte `start` of the file.
pub fn read_unit(text: &str, start: usize) -> Parsed<Unit> {
    let mut depth = 0_usize;
    for (index, byte) in text.bytes().enumerate() {
        depth = (depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
        within_limit(Limit::Nesting, depth, Span::new(start + index, start + index + 1))?;
    }
    within_limit(Limit::Terms, text.len(), Span::new(start, start + text.len()))?;

    let mut pairs = UnitGrammar::parse(Rule::unit, text).map_err(|error| explain(text, start, failure(error)))?;
    let parts = pairs.find(|pair| pair.as_rule() == Rule::product).map_or(Ok(Vec::new()), |all| product(all, start))?;
    let with_doubt = |unit: Unit| if parts.len() <= MOST_DOUBTED { unit.doubted(doubt(&parts)) } else { unit };
    unit_of(&parts).map(with_doubt).map_err(|unknown| {
        let span = parts[unknown.index].span;
        let written = excerpt(&text[span.start - start..span.end - start]);
        let stem = written.trim_end_matches(|last: char| last.is_ascii_digit());
        let lacks_caret = stem.len() < written.len() && Unit::new(&[(&spell(stem), Rational::ONE)]).is_ok();
        let power = || format!("write a power with `^`: `{stem}^{}`", &written[stem.len()..]);
        let hint = if lacks_caret { Some(power()) } else { unknown.hint };
        let hint = if parts[unknown.index].is_divisor { hint.as_deref().map(with_products_bracketed) } else { hint };
        Diagnostic { hints: Vec::from_iter(hint), ..Diagnostic::new(span, UnitError::Unknown { name: written }) }
    })
}

/// A hint for a name that follows `/`, where `m^2*K` would put only its first factor below the line.
fn with_products_bracketed(hint: &str) -> String {
    let bracketed = |piece: &str| if piece.contains('*') { format!("({piece})") } else { piece.to_owned() };
    Vec::from_iter(hint.split('`').map(bracketed)).join("`")
}

fn product(pair: Pair<Rule>, start: usize) -> Parsed<Vec<UnitFactor>> {
    let (mut parts, mut divides, mut has_divided) = (Vec::new(), false, false);
    for child in pair.into_inner() {
        if child.as_rule() != Rule::power {
            divides = child.as_rule() == Rule::over;
            has_divided |= divides;
            continue;
        }
        let whole = span_at(start, &child);
        let (mut base, mut power) = (Vec::new(), Rational::ONE);
        for piece in child.into_inner() {
            let span = span_at(start, &piece);
            match piece.as_rule() {
                Rule::name => {
                    let name = spell(piece.as_str());
                    base.push(UnitFactor { name, span, exponent: Rational::ONE, is_divisor: false, is_loose: false });
                }
                Rule::product => base = product(piece, start)?,
                Rule::superscript => power = decimal(piece.as_str(), span)?.value(),
                Rule::exponent => power = exponent(piece, start)?,
                _ => {}
            }
        }
        for mut part in base {
            part.exponent = part.exponent * if divides { -&power } else { power.clone() };
            part.is_divisor ^= divides;
            part.is_loose |= has_divided && !divides && part.exponent.is_positive();
            let size = part.exponent.numerator().magnitude().max(part.exponent.denominator().magnitude()).clone();
            within_limit(Limit::Exponent, size.try_into().unwrap_or(usize::MAX), whole)?;
            parts.push(part);
        }
    }
    Ok(parts)
}

fn exponent(pair: Pair<Rule>, start: usize) -> Parsed<Rational> {
    let (mut value, mut divides) = (Rational::ONE, false);
    for piece in pair.into_inner() {
        let span = span_at(start, &piece);
        match piece.as_rule() {
            Rule::minus => value = -value,
            Rule::over => divides = true,
            Rule::number => match decimal(piece.as_str(), span)?.value() {
                number if !divides => value = value * number,
                number if number.is_zero() => return fail(span, UnitError::ExponentDividesByZero),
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
    let spellings = [("μ", "u"), ("Ω", "ohm"), ("°", "deg"), ("Δ", "delta_"), ("∆", "delta_"), (" ", "")];
    let normal: String = name.replace('º', "°").nfkc().collect();
    spellings.into_iter().fold(normal, |name, (sign, ascii)| name.replace(sign, ascii))
}

fn explain(text: &str, start: usize, (at, expected): (usize, Vec<Rule>)) -> Diagnostic {
    let found = text[at..].chars().next();
    let (before, after) = (text[..at].trim(), text[at..].trim_start_matches(['.', '-']).trim());
    let after_unit = expected.contains(&Rule::times);
    let fault = match found {
        None if before.is_empty() => UnitError::Empty,
        None if expected.contains(&Rule::close) => UnitError::UnclosedBracket,
        None => UnitError::Incomplete,
        _ if after_unit && after.starts_with(|first: char| first.is_alphabetic() || first == '(') => {
            let after = after.split_whitespace().collect::<Vec<_>>().join("*");
            let advice = match before.rsplit_once('/').filter(|(_, below)| !below.contains(['(', ')'])) {
                Some((above, below)) => format!("if all after `/` divides, write `[{above}/({below}*{after})]`"),
                None => format!("write `[{before}*{after}]`"),
            };
            UnitError::MissingOperator { advice }
        }
        Some('0'..='9' | '-') if after_unit => UnitError::MissingCaret,
        Some('0'..='9') => UnitError::HoldsNumber,
        _ if before.ends_with('^') => UnitError::ExpectedExponent,
        Some(found) => UnitError::Unexpected { found },
    };
    Diagnostic::new(Span::new(start + at, start + at + found.map_or(0, char::len_utf8)), fault)
}
