//! Forks in what only lays a formula out. They change which atoms a row has, so they are taken before it is read.

use super::Reader;
use super::fork::{Odds, way};
use crate::syntax::latex::atom::{AtomRow, Gap, MathAtom, Nucleus};

impl Reader<'_> {
    /// The row as the route has it.
    pub fn laid_out(&mut self, row: AtomRow) -> AtomRow {
        let mut line = AtomRow::new();
        for mut atom in row {
            let inner = match &mut atom.kind {
                Nucleus::Group(only) | Nucleus::Enclosed(only) => vec![only],
                Nucleus::Fraction(first, second) | Nucleus::Root(first, second) => vec![first, second],
                _ => Vec::new(),
            };
            for part in inner.into_iter().chain([&mut atom.sup]) {
                *part = self.laid_out(std::mem::take(part));
            }
            if let Some(inside) = self.without_colour(&atom) {
                line.extend(inside);
            } else if !line.last().is_some_and(|last| self.repeats_sign(last, &atom)) {
                line.push(atom);
            }
        }
        line
    }

    /// What `\textcolor` holds, if it is taken to be no bracket.
    fn without_colour(&mut self, atom: &MathAtom) -> Option<AtomRow> {
        let Nucleus::Enclosed(inside) = &atom.kind else { return None };
        let [first, .., last] = &inside[..] else { return None };
        if !self.cursor.text(atom.span).trim_start_matches('{').starts_with("\\textcolor")
            || !atom.is_bare() && !last.is_bare()
        {
            return None;
        }
        let (grouped, plain) = (way("a bracket", "the bracket too"), way("a colour alone", "it without `\\textcolor`"));
        self.turns(Odds::Likely, atom.span, grouped, plain).then(|| {
            let scripted = if atom.is_bare() { last } else { atom };
            let last = MathAtom { kind: last.kind.clone(), span: last.span, gap: last.gap, ..scripted.clone() };
            let first = MathAtom { gap: atom.gap.max(first.gap), ..first.clone() };
            [&[first], &inside[1..inside.len() - 1], &[last]].concat()
        })
    }

    /// Whether the minus that starts a line is taken to repeat the one that ends the line above.
    fn repeats_sign(&mut self, last: &MathAtom, atom: &MathAtom) -> bool {
        let (twice, once) = (way("two minus signs", "`+`"), way("one sign that is repeated", "it once"));
        last.is("-")
            && atom.is("-")
            && atom.gap == Gap::Wide
            && self.turns(Odds::Likely, last.span.to(atom.span), twice, once)
    }
}
