//! Numbers and powers of ten, and where a unit starts and ends.

use super::fork::{Odds, way};
use super::function::builtin_word;
use super::{Factors, ReadError, Reader, Scripts};
use crate::base::{Decimal, Span, Unit};
use crate::syntax::latex::atom::{Gap, LONGEST_WORD, MathAtom, Nucleus, PrintKey, span_of, word};
use crate::syntax::{Parsed, Term, TermKind, decimal, fail_if, is_integer};

impl<'a> Reader<'a> {
    /// A number, with its power of ten and its unit.
    pub fn quantity(&mut self) -> Parsed<Term> {
        let start = self.cursor.rest[0].span.start;
        let (mut text, last) = self.cursor.digits();
        let mut scripts = Scripts::of(last);
        if last.is_bare() && !text.contains(['e', 'E']) {
            if let [times, one, zero, ..] = self.cursor.rest
                && times.is("×·")
                && let Some(power) = power_of_ten(one, zero)
            {
                self.cursor.take(3);
                text = format!("{text}e{power}");
            } else if let [e @ MathAtom { kind: Nucleus::Letter('e' | 'E'), .. }, after @ ..] = self.cursor.rest
                && let [digit, ..] = &after[usize::from(after.first().is_some_and(|sign| sign.is("+-")))..]
                && digit.is_digit()
                && e.is_bare()
                && [e, &after[0], digit].iter().all(|atom| atom.gap == Gap::None)
                && self.next_name().is_none()
            {
                let span = Span::new(start, digit.end);
                return self.cursor.ambiguous(span, "`\\times 10^{…}`", "`\\cdot e` for Euler's number");
            }
        }
        let span = if last.is_bare() { self.cursor.since(start) } else { Span::new(start, last.span.end) };
        let is_ten = text == "10" && last.sub.is_empty();
        let power: Option<i32> = if is_ten { PrintKey::of(scripts.sup).loose().parse().ok() } else { None };
        let unit = if last.is_bare() || power.is_some() { self.trailing_unit()? } else { None };
        if let (Some(power), Some(_)) = (power, &unit) {
            (text, scripts.sup) = (format!("1e{power}"), &[]);
        }
        let number = decimal(&text, span)?;
        let term = match unit {
            Some(unit) => Term::new(self.cursor.since(start), TermKind::Quantity(number, unit)),
            None => Term::new(span, TermKind::Number(number)),
        };
        self.with_scripts(term, scripts)
    }

    /// How many of the next atoms look like a unit: upright text, and the operators and brackets between pieces of it.
    fn unit_length(&self) -> usize {
        let row = &self.cursor.rest[..self.cursor.rest.len().min(LONGEST_WORD)];
        let (mut length, mut depth, is_name) = (0, 0, |row| self.names.upright_name_at(row));
        for (index, atom) in row.iter().enumerate() {
            let before = index.checked_sub(1).map(|before| &row[before]);
            let is_new_piece = before.is_some_and(|before| before.upright != atom.upright || atom.upright.is_none());
            let after_degree = before.is_some_and(|before| before.is("°"));
            let before_upright = row.get(index + 1).is_some_and(|next| next.upright.is_some());
            let is_other = || is_name(&row[index..]) || self.is_operator_at(&row[index..]);
            let ends_unit = match &atom.kind {
                Nucleus::Letter('C' | 'F') if after_degree => true,
                Nucleus::Letter('R') if after_degree && atom.upright.is_some() => true,
                _ if after_degree && length == 1 && !atom.is("/") => break,
                Nucleus::Letter(_) if is_new_piece && is_other() => break,
                Nucleus::Letter('μ') if atom.upright.is_none() && before_upright => false,
                Nucleus::Letter('Ω') if self.names.name_at(&row[index..]).is_none() => true,
                Nucleus::Mark('°' | '%' | '℃') | Nucleus::Unit(_) => true,
                Nucleus::Fraction(above, below) if is_unit_fraction(above, below) && !is_name(above) => true,
                Nucleus::Open('(') if index > 0 || atom.upright.is_some() => {
                    depth += 1;
                    false
                }
                Nucleus::Close(')') if depth > 0 => {
                    depth -= 1;
                    true
                }
                Nucleus::Mark('/' | '·') => false,
                Nucleus::Mark('.' | ',') | Nucleus::Relation(_) => break,
                _ if atom.upright.is_some() => true,
                _ => break,
            };
            if ends_unit && depth == 0 {
                length = index + 1;
            }
        }
        length
    }

    /// Whether the row starts with a `d`, an `e` or a function, which are upright without being units.
    fn is_operator_at(&self, row: &'a [MathAtom]) -> bool {
        let (text, length) = word(row);
        // `\mathrm{dm}` is a unit, except inside an integral.
        let is_differential = self.names.starts_with_d(row)
            && (length == 1 || self.level.integrals > 0)
            && row.get(1).is_some_and(|next| next.is_open() || self.names.name_at(&row[1..]).is_some());
        is_differential || text == "e" || text == "Taylor" || builtin_word(row).is_some()
    }

    /// The unit that follows a number or a bracket, if one does.
    fn trailing_unit(&mut self) -> Parsed<Option<Unit>> {
        let length = self.unit_length();
        if length == 0 || self.is_operator_at(self.cursor.rest) {
            return Ok(None);
        }
        let atoms = &self.cursor.rest[..length];
        let (unit, name) = (self.cursor.unit(atoms), self.next_name());
        let starts_with_name = name.is_some()
            || matches!(&atoms[0].kind, Nucleus::Fraction(above, _) if self.names.name_at(above).is_some());
        let (is_spaced, is_upright) = (atoms[0].gap > Gap::Blank, self.names.upright_name_at(self.cursor.rest));
        match (unit, name) {
            (Err(_), _) if starts_with_name => Ok(None),
            (Ok(_), Some(_)) if is_upright && !is_spaced => Ok(None),
            (Ok(_), Some(name)) if name.length >= word(atoms).1 && (is_upright || !is_spaced) => {
                let product = format!("`\\cdot` before it for `{}`", name.symbols[0].name);
                self.cursor.ambiguous(span_of(atoms), product, "`\\,\\si{…}` for the unit")
            }
            (unit, _) => {
                self.cursor.take(length);
                unit.map(Some)
            }
        }
    }

    /// Whether a unit comes next after a factor that is no bracket. A declared name there is read as that name.
    fn at_unit_after_factor(&mut self) -> bool {
        let (row, length) = (self.cursor.rest, self.unit_length());
        if length == 0 || !self.cursor.admits_unit() || self.cursor.unit(&row[..length]).is_err() {
            return false;
        }
        let letters = word(row).1;
        let is_named = self.next_name().is_some_and(|own| own.length >= letters || self.names.splits(row, letters));
        let (name, unit) = (way("a declared name", "it in italics"), way("a unit", "`\\si{…}`"));
        let odds = Odds::likely_if(row.get(length).is_none_or(MathAtom::is_relation));
        !is_named || row[0].gap == Gap::Thin && self.turns(odds, span_of(&row[..length]), name, unit)
    }

    /// The unit in `(a + b)\,\mathrm{m}` or `100\pi\,\mathrm{rad/s}`, as a factor. A declared name that prints upright
    /// is that name.
    pub fn unit_as_factor(&mut self) -> Parsed<Option<Term>> {
        let is_name = self.names.upright_name_at(self.cursor.rest) || self.is_operator_at(self.cursor.rest);
        if is_name || !self.cursor.after_bracket() && !self.at_unit_after_factor() {
            return Ok(None);
        }
        let start = self.cursor.rest[0].span.start;
        let Some(unit) = self.trailing_unit()? else { return Ok(None) };
        let span = self.cursor.since(start);
        fail_if!(!unit.offset().is_zero(), span, ReadError::OffsetUnitAsFactor { text: self.cursor.quote(span) });
        Ok(Some(one(unit, span)))
    }

    /// Reads a unit that stands with no number, as the divisor in `T/\mathrm{K}` does.
    pub fn lone_unit(&mut self) -> Option<Term> {
        let (row, length) = (self.cursor.rest, self.unit_length());
        let is_unit = length > 0 && self.next_name().is_none() && !self.is_operator_at(row);
        let atoms = &row[..length];
        let is_whole = length == row.len() || atoms.iter().all(|atom| !atom.is("/·")) && self.cursor.last.is_some();
        let unit = if is_unit && is_whole { self.cursor.unit(atoms).ok()? } else { return None };
        self.cursor.take(length);
        Some(one(unit, span_of(atoms)))
    }
}

/// The factors of a value over a unit. `T/°C` is the reading of `T` on that scale.
pub fn over_unit(above: Term, below: Term) -> Factors {
    let unit = match &*below.kind {
        TermKind::Quantity(_, unit) if !unit.offset().is_zero() => unit.clone(),
        _ => return vec![(false, above), (true, below)],
    };
    vec![(false, Term::new(above.span.to(below.span), TermKind::Magnitude(above, unit)))]
}

fn one(unit: Unit, span: Span) -> Term {
    Term::new(span, TermKind::Quantity(Decimal::whole(1), unit))
}

/// Whether a fraction is set as units are: `\frac{\mathrm{W}}{\mathrm{m^2 K}}` or `\frac{1}{\mathrm{s}}`.
fn is_unit_fraction(above: &[MathAtom], below: &[MathAtom]) -> bool {
    let fits = |atom: &MathAtom| atom.upright.is_some() || atom.is("·°") || matches!(atom.kind, Nucleus::Digit('1'));
    above.iter().chain(below).all(fits) && below[0].upright.is_some()
}

/// The exponent, if the atoms are a ten with a whole power.
fn power_of_ten(one: &MathAtom, zero: &MathAtom) -> Option<String> {
    let is_ten = matches!((&one.kind, &zero.kind), (Nucleus::Digit('1'), Nucleus::Digit('0'))) && one.is_bare();
    let power = PrintKey::of(&zero.sup).loose();
    (is_ten && is_integer(&power) && zero.sub.is_empty() && zero.primes == 0).then_some(power)
}
