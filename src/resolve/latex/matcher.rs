//! Finds declared names in a row, by how they print.

use super::{Scripts, Vocabulary};
use crate::expr::Symbol;
use crate::syntax::latex::atom::{Gap, LONGEST_WORD, MathAtom, Nucleus, PrintKey, has_relation, word};
use crate::syntax::latex::atoms;

/// The most atoms in a name, unless they are the letters of upright text.
pub const LONGEST_NAME: usize = 12;

/// Declared names that the first atoms of a row spell.
pub struct NameMatch<'a> {
    /// More than one if they print alike.
    pub symbols: Vec<Symbol>,
    pub length: usize,
    /// The scripts of the last atom that are not part of the name.
    pub scripts: Scripts<'a>,
    /// Whether its superscript could also be a power of a shorter name, as when `M` and `M^2` are both names.
    pub could_be_power: bool,
}

pub struct NameMatcher<'a>(pub &'a dyn Vocabulary);

impl<'a> NameMatcher<'a> {
    /// The longest name at the start of a row.
    pub fn name_at(&self, row: &'a [MathAtom]) -> Option<NameMatch<'a>> {
        self.matches(row).pop()
    }

    /// Every name that starts the row, shortest first.
    pub fn matches(&self, row: &'a [MathAtom]) -> Vec<NameMatch<'a>> {
        use Nucleus::*;
        let (mut found, mut key, mut depth) = (Vec::new(), PrintKey::default(), 0);
        for (index, atom) in row.iter().enumerate().take(LONGEST_WORD) {
            match atom.kind {
                Open('.') | Relation(_) | Begin(_) | LineBreak | Unit(_) => break,
                Digit(_) | Numeral(_) if index == 0 => break,
                Mark('°' | '∞' | '∇' | '∂') => {}
                Mark(_) | Close(_) if depth == 0 => break,
                Open(_) => depth += 1,
                Close(_) => depth -= 1,
                _ => {}
            }
            key.push_base(atom);
            if key.is_too_long() || index >= LONGEST_NAME && atom.upright.is_none() {
                break;
            }
            if depth == 0 {
                found.extend(self.ending_with(&key, atom, index + 1));
            }
            key.push_scripts(atom.primes, &atom.sub, &atom.sup);
        }
        found
    }

    /// The name that `key` and as many as possible of the scripts of its last atom make.
    fn ending_with(&self, key: &PrintKey, atom: &'a MathAtom, length: usize) -> Option<NameMatch<'a>> {
        let with = |primes: usize, sub: usize, sup: usize| {
            let mut key = key.clone();
            key.push_scripts(primes, &atom.sub[..sub], &atom.sup[..sup]);
            let scripts = Scripts { primes: atom.primes - primes, sub: &atom.sub[sub..], sup: &atom.sup[sup..] };
            let symbols = self.printing_as(&key);
            (!symbols.is_empty()).then_some(NameMatch { symbols, length, scripts, could_be_power: false })
        };
        let (sub, sup) = (atom.sub.len(), atom.sup.len());
        // In `y^{+2}` the mark is part of the name, and the rest is a power.
        let marked = sup > 1 && atom.sup[0].is("+*");
        let whole = if sup > 0 { with(atom.primes, sub, sup) } else { None };
        let raised = if whole.is_none() && marked { with(atom.primes, sub, 1) } else { whole };
        let plain = with(atom.primes, sub, 0);
        if let Some(raised) = raised {
            let is_value = |atom: &'a MathAtom| atom.is_digit() || self.name_at(std::slice::from_ref(atom)).is_some();
            let is_signed = marked && atom.sup[0].is("+");
            let could_be_power = plain.is_some() && (is_signed || atom.sup.iter().all(is_value));
            return Some(NameMatch { could_be_power, ..raised });
        }
        // What is left over may be the primes of a derivative, or a point such as `_{y=0}`.
        let sub = if has_relation(&atom.sub) { 0 } else { sub };
        let retry = |primes| (primes < atom.primes || sub < atom.sub.len()).then(|| with(primes, sub, 0)).flatten();
        let is_curve = |found: &NameMatch| found.symbols.iter().any(|symbol| symbol.parameters.len() == 1);
        plain.or_else(|| retry(atom.primes)).or_else(|| retry(0).filter(is_curve))
    }

    /// Of names that differ only in the shape of a letter, such as `ϵ` and `ε`, the one with the same shape.
    fn printing_as(&self, key: &PrintKey) -> Vec<Symbol> {
        let symbols = self.0.printing_as(&key.loose());
        if symbols.len() < 2 {
            return symbols;
        }
        let is_same = |symbol: &&Symbol| atoms(&symbol.latex, 0).is_ok_and(|row| PrintKey::of(&row) == *key);
        let same: Vec<Symbol> = symbols.iter().filter(is_same).cloned().collect();
        if same.is_empty() { symbols } else { same }
    }

    /// Whether shorter names, one after another, also spell the first `length` atoms: `M` and `a` for `Ma`.
    pub fn splits(&self, row: &'a [MathAtom], length: usize) -> bool {
        let mut reached = vec![false; length];
        reached[0] = true;
        for at in 0..length {
            let is_euler = row[at].letter() == Some('e') && row[at].gap > Gap::None && row[at].sub.is_empty();
            let steps = if reached[at] { self.matches(&row[at..]) } else { continue };
            for end in steps.iter().map(|step| at + step.length).chain(is_euler.then_some(at + 1)) {
                match reached.get_mut(end) {
                    Some(place) => *place = true,
                    None if at > 0 => return true,
                    None => {}
                }
            }
        }
        false
    }

    /// Whether the row starts with a declared name that prints upright, as `Re` does, and so looks like a unit.
    pub fn upright_name_at(&self, row: &'a [MathAtom]) -> bool {
        let Some(name) = self.name_at(row) else { return false };
        let is_upright = name.length > 1 || !row[0].sub.is_empty() || name.symbols[0].latex.starts_with("\\mathrm");
        is_upright && name.length >= word(row).1
    }

    /// Whether the row starts with a `d` or `∂` that is not part of a longer name.
    pub fn starts_with_d(&self, row: &'a [MathAtom]) -> bool {
        let Some(first) = row.first().filter(|first| first.primes == 0 && first.sub.is_empty()) else { return false };
        let is_d = matches!(first.kind, Nucleus::Letter('d') | Nucleus::Mark('∂'));
        is_d && self.name_at(row).is_none_or(|name| name.length == 1)
    }

    /// Whether the `d` that starts the row could also be a declared symbol, such as a diameter.
    pub fn could_be_symbol(&self, row: &'a [MathAtom]) -> bool {
        row[0].upright.is_none() && self.name_at(row).is_some()
    }
}
