//! Spells a row of atoms as a script would spell the unit, so that one grammar reads both.

use super::Parsed;
use super::atom::{Atom, Gap, Key, Kind, span_of};
use super::reader::Reader;
use crate::base::{Diagnostic, Unit};
use crate::syntax::unit::read_unit;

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

impl Reader<'_> {
    pub fn unit(&self, atoms: &[Atom]) -> Parsed<Unit> {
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
