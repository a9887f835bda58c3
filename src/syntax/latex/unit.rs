//! Spells a row of atoms as a script would spell the unit, so that one grammar reads both.

use super::atom::{Gap, MathAtom, Nucleus, PrintKey, span_of};
use super::{Cursor, LatexError};
use crate::base::{Diagnostic, Unit, spelling_in};
use crate::syntax::unit::read_unit;
use crate::syntax::{Parsed, fail};

/// The macros of siunitx, each with its spelling in a script.
const PREFIXES: &str =
    "femto=f pico=p nano=n micro=u milli=m centi=c deci=d deca=da hecto=h kilo=k mega=M giga=G tera=T";
const UNITS: &str = "meter=m metre=m second=s kilogram=kg gram=g kelvin=K ampere=A mole=mol candela=cd newton=N \
    pascal=Pa joule=J watt=W volt=V ohm=ohm coulomb=C farad=F henry=H tesla=T weber=Wb siemens=S hertz=Hz radian=rad \
    steradian=sr celsius=degC degreeCelsius=degC liter=L litre=L minute=min hour=h day=d tonne=t percent=% \
    electronvolt=eV kg=kg km=km cm=cm mm=mm um=um nm=nm m=m s=s ms=ms g=g K=K N=N kN=kN Pa=Pa kPa=kPa MPa=MPa GPa=GPa \
    J=J kJ=kJ W=W kW=kW MW=MW V=V A=A Hz=Hz L=L mol=mol";

impl Cursor<'_> {
    pub fn unit(&self, atoms: &[MathAtom]) -> Parsed<Unit> {
        let span = span_of(atoms);
        read_unit(&self.unit_text(atoms)?, 0).map_err(|error| Diagnostic { span, ..error })
    }

    /// A unit as a script would spell it.
    fn unit_text(&self, atoms: &[MathAtom]) -> Parsed<String> {
        let mut text = String::new();
        // Whether a `/` stands before, inside each open bracket; and a power that siunitx puts before its unit.
        let (mut divided, mut power) = (vec![false], "");
        let mut joins_next = true;
        for (index, atom) in atoms.iter().enumerate() {
            let before = &atoms[index.saturating_sub(1)];
            let is_joined = atom.gap == Gap::None && before.is_bare() && before.upright == atom.upright;
            let in_word = is_joined && before.letter().is_some();
            let command = atom.command().unwrap_or("");
            // The text of the atom, and whether it can start a factor and end one.
            let (piece, starts, ends) = match &atom.kind {
                Nucleus::Letter(prefix @ ('μ' | 'Δ')) | Nucleus::Mark(prefix @ '°') => {
                    (prefix.to_string(), !in_word, false)
                }
                Nucleus::Letter('Ω') => ("Ω".to_owned(), before.letter().is_none(), true),
                Nucleus::Letter(letter) => (letter.to_string(), !in_word, true),
                Nucleus::Digit(digit) => (digit.to_string(), false, true),
                Nucleus::Mark('·' | '.' | '×' | '*') => (String::new(), true, false),
                _ if matches!(atom.kind, Nucleus::Mark('/')) || command == "per" => {
                    (if text.is_empty() { "1/" } else { "/" }.to_owned(), false, false)
                }
                Nucleus::Mark(mark) => (mark.to_string(), "%℃".contains(*mark), "%℃".contains(*mark)),
                Nucleus::Open('(') => ("(".to_owned(), true, false),
                Nucleus::Close(')') => (")".to_owned(), false, true),
                Nucleus::Unit(inside) | Nucleus::Group(inside) => {
                    (format!("({})", self.unit_text(inside)?), true, true)
                }
                Nucleus::Fraction(above, below) => {
                    (format!("({})/({})", self.unit_text(above)?, self.unit_text(below)?), true, true)
                }
                Nucleus::Accent(name, inside) if name == "\\bar" => {
                    (format!("bar{}", self.unit_text(inside)?), true, true)
                }
                _ if command == "squared" => ("^2".to_owned(), false, true),
                _ if command == "cubed" => ("^3".to_owned(), false, true),
                _ if command == "square" || command == "cubic" => {
                    power = if command == "square" { "^2" } else { "^3" };
                    continue;
                }
                _ => match (spelling_in(PREFIXES, command), spelling_in(UNITS, command)) {
                    (Some(prefix), _) => (prefix.to_owned(), true, false),
                    (_, Some(unit)) => (format!("{unit}{}", std::mem::take(&mut power)), true, true),
                    _ => return fail(atom.span, LatexError::UnknownUnit { text: self.quote(atom.span) }),
                },
            };
            if starts && !joins_next {
                if divided.last() == Some(&true) {
                    return self.ambiguous(span_of(atoms), "all that divides in brackets", "negative powers");
                }
                text.push('*');
            }
            match atom.kind {
                Nucleus::Open(_) => divided.push(false),
                Nucleus::Close(_) => drop(divided.pop()),
                Nucleus::Mark('/') => divided.last_mut().into_iter().for_each(|slash| *slash = true),
                _ => {}
            }
            if atom.primes > 0 || !atom.sub.is_empty() {
                return fail(atom.whole(), LatexError::ScriptOnUnit);
            }
            text.push_str(&piece);
            match &atom.sup[..] {
                [] => {}
                [MathAtom { kind: Nucleus::Fraction(above, below), .. }] => {
                    text.push_str(&format!("^({}/{})", PrintKey::of(above).loose(), PrintKey::of(below).loose()));
                }
                exponent => text.push_str(&format!("^({})", PrintKey::of(exponent).loose())),
            }
            joins_next = !ends;
        }
        Ok(text)
    }
}
