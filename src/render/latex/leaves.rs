//! Numbers, units and names.

use super::tex::{Edge, Precedence, Tex};
use crate::base::{Decimal, Rational, Unit, UnitPart, greek_letter};
use crate::expr::Symbol;
use crate::render::escape::token_length;

/// Digits with a sign and a point. Long runs of them go in threes.
pub fn digits(text: &str) -> Tex {
    let unsigned = text.trim_start_matches('-');
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let mut grouped = String::new();
    for (index, digit) in whole.char_indices() {
        let gap = whole.len() > 4 && index > 0 && (whole.len() - index).is_multiple_of(3);
        grouped.extend(if gap { "\\," } else { "" }.chars().chain([digit]));
    }
    for (index, digit) in fraction.char_indices() {
        let gap = if fraction.len() > 7 && index.is_multiple_of(3) { "\\," } else { "" };
        grouped.extend(if index == 0 { "." } else { gap }.chars().chain([digit]));
    }
    let number = Tex { measured: !fraction.is_empty(), ..Tex::atom(grouped).edges(Edge::Digit, Edge::Digit) };
    if unsigned.len() < text.len() { number.negated(false) } else { number }
}

pub fn decimal(decimal: &Decimal) -> Tex {
    let mantissa = digits(&decimal.mantissa());
    let Some(power) = decimal.power else { return mantissa };
    let (text, precedence) = match mantissa.text.as_str() {
        "1" => (format!("10^{{{power}}}"), Precedence::Factor),
        text => (format!("{text} \\times 10^{{{power}}}"), mantissa.as_leading_factor()),
    };
    Tex { text, precedence, measured: true, ..mantissa }
}

pub fn quantity(number: Tex, of: &Unit) -> Tex {
    let text = match unit(of) {
        none if none.is_empty() => return number,
        degree if degree == DEGREE && number.precedence == Precedence::Atom => format!("{}^{{\\circ}}", number.text),
        // A bare °C is a point on the scale.
        unit if matches!(of.parts(), [part] if part.name.starts_with("delta_deg") && part.exponent.is_one()) => {
            format!("{}\\,{}", number.text, unit.replacen('{', "{\\Delta", 1))
        }
        unit => format!("{}\\,{unit}", number.text),
    };
    Tex { text, precedence: number.as_leading_factor(), measured: true, tail: Edge::Argument, ..number }
}

const DEGREE: &str = "\\mathrm{{}^{\\circ}}";

/// Upright, with one slash at most: W/(m²·K). Empty for a pure number.
pub fn unit(unit: &Unit) -> String {
    let (below, above): (Vec<_>, Vec<_>) = unit.parts().iter().partition(|part| part.exponent.is_negative());
    let product = |parts: &[&UnitPart], sign: i64| {
        let powers = parts.iter().map(|part| unit_power(&part.printed, &part.exponent * Rational::from(sign)));
        powers.collect::<Vec<_>>().join("{\\cdot}")
    };
    match (above.len(), below.len()) {
        (0, 0) => String::new(),
        (_, 0) => format!("\\mathrm{{{}}}", product(&above, 1)),
        (0, _) => format!("\\mathrm{{{}}}", product(&below, 1)),
        (_, 1) => format!("\\mathrm{{{}/{}}}", product(&above, 1), product(&below, -1)),
        _ => format!("\\mathrm{{{}/({})}}", product(&above, 1), product(&below, -1)),
    }
}

fn unit_power(printed: &str, exponent: Rational) -> String {
    let mut text = String::new();
    for letter in printed.chars() {
        match letter {
            '°' => text.push_str("{}^{\\circ}"),
            'µ' | 'μ' => text.push_str("\\mu "),
            '\u{3a9}' | '\u{2126}' => text.push_str("\\Omega "),
            'Δ' => text.push_str("\\Delta "),
            '%' | '_' | ' ' => text.extend(['\\', letter]),
            _ if letter.is_ascii() => text.push(letter),
            _ => text.push_str(&format!("\\text{{{letter}}}")),
        }
    }
    match text.trim_end() {
        text if exponent.is_one() => text.to_owned(),
        text if text.ends_with('}') => format!("{{{text}}}^{{{exponent}}}"),
        text => format!("{text}^{{{exponent}}}"),
    }
}

/// What a name's LaTeX has on its own line, outside scripts and arguments.
#[derive(Default)]
pub struct Spelling {
    pub letters: usize,
    pub upright: bool,
    raised: bool,
    /// An operator, as in `as $L/D$`.
    compound: bool,
}

impl Spelling {
    pub fn of(latex: &str) -> Spelling {
        let mut spelling = Spelling::default();
        let mut rest = latex.trim();
        while let Some(first) = rest.chars().next() {
            let (token, after) = rest.split_at(token_length(rest));
            rest = after.trim_start();
            match first {
                '_' | '^' => rest = &rest[argument_length(rest)..],
                '+' | '-' | '/' | '*' | '=' => spelling.compound = true,
                '\\' if matches!(token, "\\cdot" | "\\times" | "\\frac" | "\\pm") => spelling.compound = true,
                '\\' if rest.starts_with('{') => spelling.upright |= matches!(token, "\\mathrm" | "\\text"),
                '\\' if matches!(token, "\\dot" | "\\bar" | "\\hat" | "\\tilde" | "\\vec" | "\\ddot") => {}
                '{' | '}' | '\'' => {}
                _ => spelling.letters += 1,
            }
            spelling.raised |= matches!(first, '^' | '\'');
        }
        spelling
    }
}

/// One token or group, or a command with the group after it.
fn argument_length(text: &str) -> usize {
    let (mut length, mut depth) = (0, 0);
    while length < text.len() {
        let token = &text[length..][..token_length(&text[length..])];
        length += token.len();
        depth += i32::from(token == "{") - i32::from(token == "}");
        if depth <= 0 && !(token.starts_with('\\') && text[length..].starts_with('{')) {
            break;
        }
    }
    length
}

/// The place of a name in a list of symbols: Latin before Greek, by letter, capitals first, then by the rest.
pub fn alphabetical(latex: &str) -> (u32, bool, String) {
    let (mut rest, mut letters) = (latex, Vec::new());
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_length(rest));
        let word = token.trim_start_matches("\\var").trim_start_matches('\\');
        let letter = greek_letter(&word.to_lowercase())
            .or_else(|| token.to_lowercase().chars().next().filter(|letter| letter.is_alphanumeric()));
        letters.extend(letter.map(|letter| (letter, !word.starts_with(char::is_uppercase))));
        // A subscript sorts before a second letter, so that `R_i` stays next to `R`.
        if token == "_" && !letters.is_empty() {
            letters.push((' ', false));
        }
        rest = after;
    }
    let (first, is_small) = letters.first().copied().unwrap_or_default();
    (first.into(), is_small, letters.iter().map(|(letter, _)| letter).collect())
}

pub fn name(symbol: &Symbol) -> Tex {
    let spelling = Spelling::of(&symbol.latex);
    let edge = if spelling.letters > 1 { Edge::Word } else { Edge::Plain };
    let precedence = match spelling {
        Spelling { compound: true, .. } => Precedence::Sum,
        Spelling { letters: 2.., upright: false, .. } if symbol.latex.starts_with("\\Delta") => Precedence::Factor,
        _ => Precedence::Atom,
    };
    let head = if symbol.latex.starts_with(|c: char| c.is_ascii_digit()) { Edge::Digit } else { edge };
    let tail = if symbol.parameters.is_empty() { edge } else { Edge::Callable };
    Tex { precedence, raised: spelling.raised, ..Tex::atom(symbol.latex.trim()).edges(head, tail) }
}
