//! Spells a row of atoms as a script would spell the unit, so that one grammar reads both.

use super::atom::Nucleus::{Accent, Close, Digit, Fraction, Group, Letter, Mark, Open};
use super::atom::{Gap, MathAtom, Nucleus, PrintKey, span_of};
use super::{Cursor, LatexError};
use crate::base::{Diagnostic, Unit, spelling_in};
use crate::syntax::unit::read_unit;
use crate::syntax::{Parsed, fail, fail_if};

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
        let bracketed = |row: &[MathAtom]| self.unit_text(row).map(|text| format!("({text})"));
        let key = |row: &[MathAtom]| PrintKey::of(row).loose();
        // Whether a `/` stands before, inside each open bracket; and a power that siunitx puts before its unit.
        let (mut divided, mut power) = (vec![false], "");
        let (mut text, mut joins_next) = (String::new(), true);
        for (index, atom) in atoms.iter().enumerate() {
            let before = &atoms[index.saturating_sub(1)];
            let is_joined = atom.gap == Gap::None && before.is_bare() && before.upright == atom.upright;
            let in_word = is_joined && before.letter().is_some();
            let command = atom.command().unwrap_or("");
            let is_slash = matches!(atom.kind, Mark('/')) || command == "per";
            // The text of the atom, and whether it can start a factor and end one.
            let (piece, starts, ends) = match &atom.kind {
                Letter(prefix @ ('μ' | 'Δ')) | Mark(prefix @ '°') => (prefix.to_string(), !in_word, false),
                Letter('Ω') => ("Ω".to_owned(), before.letter().is_none(), true),
                Letter(letter) => (letter.to_string(), !in_word, true),
                Digit(digit) => (digit.to_string(), false, true),
                Mark('·' | '.' | '×' | '*') => (String::new(), true, false),
                _ if is_slash => (if text.is_empty() { "1/" } else { "/" }.to_owned(), false, false),
                Mark(mark) => (mark.to_string(), "%℃".contains(*mark), "%℃".contains(*mark)),
                Open('(') => ("(".to_owned(), true, false),
                Close(')') => (")".to_owned(), false, true),
                Nucleus::Unit(inside) | Group(inside) => (bracketed(inside)?, true, true),
                Fraction(above, below) => (format!("{}/{}", bracketed(above)?, bracketed(below)?), true, true),
                Accent(name, inside) if name == "\\bar" => (format!("bar{}", self.unit_text(inside)?), true, true),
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
                Open(_) => divided.push(false),
                Close(_) => drop(divided.pop()),
                Mark('/') => divided.last_mut().into_iter().for_each(|slash| *slash = true),
                _ => {}
            }
            fail_if!(atom.primes > 0 || !atom.sub.is_empty(), atom.whole(), LatexError::ScriptOnUnit);
            text.push_str(&piece);
            match &atom.sup[..] {
                [] => {}
                [MathAtom { kind: Fraction(above, below), .. }] => text += &format!("^({}/{})", key(above), key(below)),
                exponent => text += &format!("^({})", key(exponent)),
            }
            joins_next = !ends;
        }
        Ok(text)
    }
}
