//! Numbers and powers of ten, and where a unit starts and ends.

use super::Parsed;
use super::atom::{Atom, Gap, Key, Kind, LONGEST_WORD, span_of, word};
use super::function::is_builtin;
use super::reader::{Reader, Scripts};
use crate::base::{Decimal, Diagnostic, Span, Unit};
use crate::syntax::literal::decimal;
use crate::syntax::tree::{Term, TermKind};

impl<'a> Reader<'a> {
    /// A number, with its power of ten and its unit.
    pub fn quantity(&mut self) -> Parsed<Term> {
        let start = self.rest[0].span.start;
        let (mut text, last) = self.digits();
        let mut scripts = Scripts::of(last);
        if last.is_bare() && !text.contains(['e', 'E']) {
            if let [times, one, zero, ..] = self.rest
                && times.is("×·")
                && let Some(power) = power_of_ten(one, zero)
            {
                self.take(3);
                text = format!("{text}e{power}");
            } else if let [e @ Atom { kind: Kind::Letter('e' | 'E'), .. }, after @ ..] = self.rest
                && let [digit, ..] = &after[usize::from(after.first().is_some_and(|sign| sign.is("+-")))..]
                && digit.is_digit()
                && e.is_bare()
                && [e, &after[0], digit].iter().all(|atom| atom.gap == Gap::None)
                && self.name_at(self.rest).is_none()
            {
                return Err(self.ambiguous(
                    Span::new(start, digit.end),
                    "`\\times 10^{…}`",
                    "`\\cdot e` for Euler's number",
                ));
            }
        }
        let span = if last.is_bare() { self.since(start) } else { Span::new(start, last.span.end) };
        let power = Key::of(scripts.sup).loose().parse::<i32>().ok().filter(|_| text == "10" && last.sub.is_empty());
        let unit = if last.is_bare() || power.is_some() { self.trailing_unit()? } else { None };
        if let (Some(power), Some(_)) = (power, &unit) {
            (text, scripts.sup) = (format!("1e{power}"), &[]);
        }
        let number = decimal(&text, span)?;
        let term = match unit {
            Some(unit) => Term::new(self.since(start), TermKind::Quantity(number, unit)),
            None => Term::new(span, TermKind::Number(number)),
        };
        self.with_scripts(term, scripts)
    }

    /// Whether a number that was read has `\times 10^n` in it.
    pub fn has_power_of_ten(&self, term: &Term) -> bool {
        matches!(&*term.kind, TermKind::Number(number) | TermKind::Quantity(number, _) if number.power.is_some())
            && !self.text(term.span).starts_with("10^")
    }

    /// The digits and the point of a number, and its last atom. Thin spaces may group the digits in threes.
    fn digits(&mut self) -> (String, &'a Atom) {
        let row = self.rest;
        if let Kind::Numeral(text) = &row[0].kind {
            return (if text.starts_with(['e', 'E']) { format!("1{text}") } else { text.clone() }, self.take(1));
        }
        let mut text = String::new();
        for (index, atom) in row.iter().enumerate() {
            let has_point = text.contains('.');
            let group = || {
                1 + row[index + 1..].iter().take(3).take_while(|next| next.is_digit() && next.gap == Gap::None).count()
            };
            let is_grouped = || atom.gap == Gap::Thin && (group() == 3 || has_point && group() < 3);
            let joins = index == 0 || row[index - 1].is_bare() && (atom.gap == Gap::None || is_grouped());
            match atom.kind {
                Kind::Digit(digit) if joins => text.push(digit),
                _ if joins && atom.is(".") && !has_point && row.get(index + 1).is_some_and(Atom::is_digit) => {
                    text.push('.')
                }
                _ => break,
            }
        }
        let last = self.take(text.len().max(1));
        (text, last)
    }

    /// How many of the next atoms look like a unit: upright text, and the operators and brackets between pieces of it.
    fn unit_length(&self) -> usize {
        let row = &self.rest[..self.rest.len().min(LONGEST_WORD)];
        let (mut length, mut depth) = (0, 0);
        for (index, atom) in row.iter().enumerate() {
            let before = index.checked_sub(1).map(|before| &row[before]);
            let is_new_piece = before.is_some_and(|before| before.upright != atom.upright || atom.upright.is_none());
            let after_degree = before.is_some_and(|before| before.is("°"));
            let is_other = || self.upright_name_at(&row[index..]) || self.is_operator_at(&row[index..]);
            let ends_unit = match &atom.kind {
                Kind::Letter('C' | 'F') if after_degree => true,
                _ if after_degree && length == 1 && !atom.is("/") => break,
                Kind::Letter(_) if is_new_piece && is_other() => break,
                Kind::Letter('μ')
                    if atom.upright.is_none() && row.get(index + 1).is_some_and(|next| next.upright.is_some()) =>
                {
                    false
                }
                Kind::Letter('Ω') if self.name_at(&row[index..]).is_none() => true,
                Kind::Mark('°' | '%' | '℃') | Kind::Unit(_) => true,
                Kind::Fraction(above, below)
                    if is_upright(above)
                        && is_upright(below)
                        && below[0].upright.is_some()
                        && !self.upright_name_at(above) =>
                {
                    true
                }
                Kind::Open('(') if index > 0 || atom.upright.is_some() => {
                    depth += 1;
                    false
                }
                Kind::Close(')') if depth > 0 => {
                    depth -= 1;
                    true
                }
                Kind::Mark('/' | '·') => false,
                Kind::Mark('.' | ',') | Kind::Relation(_) => break,
                _ if atom.upright.is_some() => true,
                _ => break,
            };
            if ends_unit && depth == 0 {
                length = index + 1;
            }
        }
        length
    }

    /// A declared name that prints upright, as `Re` does, and so looks like a unit.
    fn upright_name_at(&self, row: &'a [Atom]) -> bool {
        self.name_at(row).is_some_and(|name| {
            name.length >= word(row).1
                && (name.length > 1 || !row[0].sub.is_empty() || name.symbols[0].latex.starts_with("\\mathrm"))
        })
    }

    /// An upright `d`, `e` or function.
    fn is_operator_at(&self, row: &'a [Atom]) -> bool {
        let (text, length) = word(row);
        // `\mathrm{dm}` is a unit, except inside an integral.
        let is_differential = self.starts_with_d(row)
            && (length == 1 || self.level.integrals > 0)
            && row.get(1).is_some_and(|next| matches!(next.kind, Kind::Open(_)) || self.name_at(&row[1..]).is_some());
        is_differential || text == "e" || text == "Taylor" || is_builtin(&text)
    }

    /// The unit that follows a number or a bracket, if one does.
    fn trailing_unit(&mut self) -> Parsed<Option<Unit>> {
        let length = self.unit_length();
        if length == 0 || self.is_operator_at(self.rest) {
            return Ok(None);
        }
        let atoms = &self.rest[..length];
        let (unit, name) = (self.unit(atoms), self.name_at(self.rest));
        let starts_with_name =
            name.is_some() || matches!(&atoms[0].kind, Kind::Fraction(above, _) if self.name_at(above).is_some());
        let is_spaced = atoms[0].gap > Gap::Blank;
        match (unit, name) {
            (Err(_), _) if starts_with_name => Ok(None),
            (Ok(_), Some(_)) if self.upright_name_at(self.rest) && !is_spaced => Ok(None),
            (Ok(_), Some(name)) if name.length >= word(atoms).1 && (self.upright_name_at(self.rest) || !is_spaced) => {
                let product = format!("`\\cdot` before it for `{}`", name.symbols[0].name);
                Err(self.ambiguous(span_of(atoms), product, "`\\,\\si{…}` for the unit"))
            }
            (unit, _) => {
                self.take(length);
                unit.map(Some)
            }
        }
    }

    pub fn after_bracket(&self) -> bool {
        matches!(self.last, Some(Atom { kind: Kind::Close(')' | ']' | '}'), .. }))
    }

    /// The unit in `(a + b)\,\mathrm{m}`, as a factor. A declared name that prints upright is that name.
    pub fn unit_after_bracket(&mut self) -> Parsed<Option<Term>> {
        if !self.after_bracket() || self.upright_name_at(self.rest) {
            return Ok(None);
        }
        let start = self.rest[0].span.start;
        let Some(unit) = self.trailing_unit()? else { return Ok(None) };
        let span = self.since(start);
        if !unit.offset().is_zero() {
            return Err(Diagnostic::new(span, format!("the unit `{}` must follow a number", self.quote(span)))
                .hint("a temperature on this scale is no factor; write a difference in kelvin"));
        }
        Ok(Some(one(unit, span)))
    }

    /// Reads a unit that stands with no number, as the divisor in `T/\mathrm{K}` does.
    pub fn lone_unit(&mut self) -> Option<Term> {
        let length = self.unit_length();
        let is_unit = length > 0 && self.name_at(self.rest).is_none() && !self.is_operator_at(self.rest);
        let atoms = &self.rest[..length];
        let is_whole = length == self.rest.len() || atoms.iter().all(|atom| !atom.is("/·")) && self.last.is_some();
        let unit = (is_unit && is_whole).then(|| self.unit(atoms).ok())??;
        self.take(length);
        Some(one(unit, span_of(atoms)))
    }

    /// The factors of a value over a unit. Over `°C` it is the reading on that scale.
    pub fn over_unit(&self, above: Term, below: Term) -> Vec<(bool, Term)> {
        match &*below.kind {
            TermKind::Quantity(_, unit) if !unit.offset().is_zero() => {
                vec![(false, Term::new(above.span.to(below.span), TermKind::Magnitude(above, unit.clone())))]
            }
            _ => vec![(false, above), (true, below)],
        }
    }
}

fn one(unit: Unit, span: Span) -> Term {
    Term::new(span, TermKind::Quantity(Decimal { units: 1.into(), place: 0, power: None }, unit))
}

fn is_upright(row: &[Atom]) -> bool {
    row.iter().all(|atom| atom.upright.is_some() || atom.is("·°") || matches!(atom.kind, Kind::Digit('1')))
}

/// The exponent, if the atoms are a ten with a whole power.
fn power_of_ten(one: &Atom, zero: &Atom) -> Option<String> {
    let is_ten = matches!((&one.kind, &zero.kind), (Kind::Digit('1'), Kind::Digit('0'))) && one.is_bare();
    let power = Key::of(&zero.sup).loose();
    let digits = power.strip_prefix(['+', '-']).unwrap_or(&power);
    let is_whole = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    (is_ten && is_whole && zero.sub.is_empty() && zero.primes == 0).then_some(power)
}
