//! Numbers, powers of ten and units.

use super::Parsed;
use super::atom::{Atom, Gap, Key, Kind, LONGEST_WORD, span_of, word};
use super::function::is_builtin;
use super::reader::{Reader, Scripts};
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::literal::decimal;
use crate::syntax::tree::{Term, TermKind};
use crate::syntax::unit::read_unit;
use crate::units::Unit;

/// The macros of siunitx, each with its spelling in a script.
const PREFIXES: &str =
    "femto=f pico=p nano=n micro=u milli=m centi=c deci=d deca=da hecto=h kilo=k mega=M giga=G tera=T";
const UNITS: &str = "meter=m metre=m second=s kilogram=kg gram=g kelvin=K ampere=A mole=mol candela=cd newton=N \
    pascal=Pa joule=J watt=W volt=V ohm=ohm coulomb=C farad=F henry=H tesla=T weber=Wb siemens=S hertz=Hz radian=rad \
    steradian=sr celsius=degC degreeCelsius=degC liter=L litre=L minute=min hour=h day=d tonne=t percent=% \
    electronvolt=eV kg=kg km=km cm=cm mm=mm um=um nm=nm m=m s=s ms=ms g=g K=K N=N kN=kN Pa=Pa kPa=kPa MPa=MPa GPa=GPa \
    J=J kJ=kJ W=W kW=kW MW=MW V=V A=A Hz=Hz L=L mol=mol";

fn spelling(table: &'static str, name: &str) -> Option<&'static str> {
    table.split_whitespace().find_map(|entry| entry.strip_prefix(name)?.strip_prefix('='))
}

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
        let unit = if last.is_bare() || power.is_some() { self.unit_after_number()? } else { None };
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

    fn unit_after_number(&mut self) -> Parsed<Option<Unit>> {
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

    /// Reads a unit that stands with no number, as the divisor in `T/\mathrm{K}` does.
    pub fn lone_unit(&mut self) -> Option<Term> {
        let length = self.unit_length();
        let is_unit = length > 0 && self.name_at(self.rest).is_none() && !self.is_operator_at(self.rest);
        let atoms = &self.rest[..length];
        let is_whole = length == self.rest.len() || atoms.iter().all(|atom| !atom.is("/·")) && self.last.is_some();
        let unit = (is_unit && is_whole).then(|| self.unit(atoms).ok())??;
        self.take(length);
        Some(Term::new(span_of(atoms), TermKind::Quantity(decimal("1", Span::default()).ok()?, unit)))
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

    fn unit(&self, atoms: &[Atom]) -> Parsed<Unit> {
        let span = span_of(atoms);
        read_unit(&self.unit_text(atoms)?, 0).map_err(|error| Diagnostic { span, ..error })
    }

    /// A unit as a script would spell it.
    fn unit_text(&self, atoms: &[Atom]) -> Parsed<String> {
        let mut text = String::new();
        // Whether a `/` stands before, inside each open bracket; and a power that siunitx puts before its unit.
        let (mut divided, mut power) = (vec![false], "");
        let mut joins_next = true;
        for (index, atom) in atoms.iter().enumerate() {
            let before = &atoms[index.saturating_sub(1)];
            let in_word = atom.gap == Gap::None
                && before.is_bare()
                && before.upright == atom.upright
                && before.letter().is_some();
            let command = if let Kind::Command(name) = &atom.kind { name.as_str() } else { "" };
            let (piece, starts, ends) = match &atom.kind {
                Kind::Letter(prefix @ ('μ' | 'Δ')) | Kind::Mark(prefix @ '°') => {
                    (prefix.to_string(), !in_word, false)
                }
                Kind::Letter(letter) => {
                    (letter.to_string(), !(in_word || *letter == 'Ω' && before.letter().is_some()), true)
                }
                Kind::Digit(digit) => (digit.to_string(), false, true),
                Kind::Mark('·' | '.' | '×' | '*') => (String::new(), true, false),
                Kind::Mark('/') => (if text.is_empty() { "1/" } else { "/" }.to_owned(), false, false),
                Kind::Mark(mark) => (mark.to_string(), "%℃".contains(*mark), "%℃".contains(*mark)),
                Kind::Open('(') => ("(".to_owned(), true, false),
                Kind::Close(')') => (")".to_owned(), false, true),
                Kind::Unit(inside) | Kind::Group(inside) => (format!("({})", self.unit_text(inside)?), true, true),
                Kind::Fraction(above, below) => {
                    (format!("({})/({})", self.unit_text(above)?, self.unit_text(below)?), true, true)
                }
                Kind::Accent(name, inside) if name == "\\bar" => {
                    (format!("bar{}", self.unit_text(inside)?), true, true)
                }
                _ => match command {
                    "per" => (if text.is_empty() { "1/" } else { "/" }.to_owned(), false, false),
                    "squared" | "cubed" => (if command == "squared" { "^2" } else { "^3" }.to_owned(), false, true),
                    "square" | "cubic" => {
                        power = if command == "square" { "^2" } else { "^3" };
                        continue;
                    }
                    _ => match (spelling(PREFIXES, command), spelling(UNITS, command)) {
                        (Some(prefix), _) => (prefix.to_owned(), true, false),
                        (_, Some(unit)) => (format!("{unit}{}", std::mem::take(&mut power)), true, true),
                        _ => {
                            return Err(Diagnostic::new(
                                atom.span,
                                format!("`{}` is not a known unit", self.quote(atom.span)),
                            ));
                        }
                    },
                },
            };
            if starts && !joins_next {
                if divided.last() == Some(&true) {
                    return Err(self.ambiguous(span_of(atoms), "all that divides in brackets", "negative powers"));
                }
                text.push('*');
            }
            match atom.kind {
                Kind::Open(_) => divided.push(false),
                Kind::Close(_) => drop(divided.pop()),
                Kind::Mark('/') => divided.last_mut().into_iter().for_each(|slash| *slash = true),
                _ => {}
            }
            if atom.primes > 0 || !atom.sub.is_empty() {
                return Err(Diagnostic::new(atom.whole(), "a unit takes no subscript or prime"));
            }
            text.push_str(&piece);
            match &atom.sup[..] {
                [] => {}
                [Atom { kind: Kind::Fraction(above, below), .. }] => {
                    text.push_str(&format!("^({}/{})", Key::of(above).loose(), Key::of(below).loose()));
                }
                exponent => text.push_str(&format!("^({})", Key::of(exponent).loose())),
            }
            joins_next = !ends;
        }
        Ok(text)
    }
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
