//! A proved `check` that restates or carries on the result before it is set as part of that result.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use rustc_hash::FxHashMap;

use super::display::Display;
use super::is_datum;
use crate::base::{Rational, Relation};
use crate::expr::{Expr, Kind};
use crate::render::writer::Writer;
use crate::report::{Content, Entry};

/// No more sides than this are gathered into one display.
const MOST_SIDES: usize = 16;
/// A value that the author gave no format has at most this many figures.
const USUAL_FIGURES: usize = 4;

/// A fingerprint that formulas share if they differ only in the order of their factors and terms.
#[derive(Clone, Copy, Default, PartialEq, Hash)]
pub struct Look {
    above: u64,
    below: u64,
    negative: bool,
}

impl Look {
    pub fn of(expr: &Expr) -> Look {
        Look::within(expr, &mut FxHashMap::default())
    }

    fn factor(what: impl Hash) -> Look {
        Look { above: BuildHasherDefault::<DefaultHasher>::default().hash_one(what), ..Look::default() }
    }

    fn times(self, other: Look) -> Look {
        let (above, below) = (self.above.wrapping_add(other.above), self.below.wrapping_add(other.below));
        Look { above, below, negative: self.negative != other.negative }
    }

    fn over(self, other: Look) -> Look {
        self.times(Look { above: other.below, below: other.above, ..other })
    }

    fn number(number: &Rational) -> Look {
        let [above, below] = [number.abs().numerator(), number.denominator()]
            .map(Rational::from)
            .map(|whole| if whole.is_one() { Look::default() } else { Look::factor(whole) });
        Look { negative: number.is_negative(), ..above.over(below) }
    }

    fn within(expr: &Expr, known: &mut FxHashMap<usize, Look>) -> Look {
        if let Some(look) = known.get(&expr.address()) {
            return *look;
        }
        let mut of = |part: &Expr| Look::within(part, known);
        let look = match expr.kind() {
            Kind::Number(number) => Look::number(number),
            Kind::Decimal(decimal) if decimal.value().is_integer() => Look::number(&decimal.value()),
            Kind::Decimal(decimal) => Look::factor(decimal.value()),
            Kind::Quantity(number, unit) => of(number).times(Look::factor(unit.pretty())),
            Kind::Name(name) => Look::factor(name),
            Kind::Root { unknown, .. } => Look::factor(unknown),
            Kind::Call(name, arguments) if name.parameters.iter().map(Expr::from).eq(arguments.iter().cloned()) => {
                Look::factor(name)
            }
            Kind::Negative(inner) => of(inner).times(Look { negative: true, ..Look::default() }),
            Kind::Product(factors) => factors.iter().map(of).fold(Look::default(), Look::times),
            Kind::Quotient(above, below) => of(above).over(of(below)),
            Kind::Sum(terms) => Look::factor(terms.iter().map(of).map(Look::factor).fold(Look::default(), Look::times)),
            _ => Look::factor(expr.map(|child| Expr::from(Look::factor(of(child)).above.cast_signed()))),
        };
        known.insert(expr.address(), look);
        look
    }
}

/// The count of figures and the unit of a number written out.
fn figures(expr: &Expr) -> Option<(usize, String)> {
    match expr.kind() {
        Kind::Negative(inner) => figures(inner),
        Kind::Quantity(number, unit) => Some((figures(number)?.0, unit.pretty())),
        Kind::Decimal(decimal) => Some((decimal.units.magnitude().to_string().len(), String::new())),
        Kind::Number(number) if number.is_integer() => Some((number.abs().to_string().len(), String::new())),
        _ => None,
    }
}

/// Whether the author's rounding of a value makes the one that is shown needless: its unit differs by a prefix at most.
fn supersedes(authors: &Expr, shown: &Expr) -> bool {
    figures(authors).zip(figures(shown)).is_some_and(|((count, unit), (shown_count, shown_unit))| {
        unit.ends_with(&shown_unit) && shown_count <= count.max(USUAL_FIGURES)
    })
}

impl Display {
    /// One display with the links of both, if `check` starts at a side of this one and the whole reads in order.
    /// A side that both hold appears once, as `check` spells it.
    pub(super) fn joined(&self, check: &Display) -> Option<Display> {
        let mut links: Vec<_> = self.chain.links.iter().cloned().zip(self.notes.iter().cloned()).collect();
        let is_level = |relation: Relation| matches!(relation, Relation::Equal | Relation::Approximately);
        if links.is_empty()
            || links.len() + check.chain.links.len() > MOST_SIDES
            || self.number.is_some() && check.number.is_some()
            || self.is_loose
            || !links.iter().all(|((relation, _), _)| is_level(*relation))
        {
            return None;
        }
        let looks: Vec<Look> = self.chain.sides().map(Look::of).collect();
        let exact = links.iter().take_while(|((relation, _), _)| *relation == Relation::Equal).count();
        let start = Look::of(&check.chain.first);
        // The links before `done` lead up to the side that `check` has reached.
        let mut done = looks[..=exact].iter().position(|look| *look == start)?;
        let (mut added, mut waiting) = (0, Vec::new());
        for (link, note) in check.chain.links.iter().cloned().zip(check.notes.iter().cloned()) {
            let look = Look::of(&link.1);
            let same = looks.iter().rposition(|known| *known == look).filter(|side| *side > done);
            let Some(side) = same.filter(|_| is_level(link.0)) else {
                waiting.push((link, note));
                continue;
            };
            let ((relation, shown), reason) = &mut links[side - 1 + added];
            let fits = |((sign, _), _): &((Relation, Expr), String)| *sign == Relation::Equal;
            let has_room = reason.is_empty() && side <= exact + 1 && waiting.iter().all(fits);
            if !waiting.is_empty() && !has_room {
                return None;
            }
            *shown = link.1;
            if reason.is_empty() || check.is_loose && !note.is_empty() {
                *reason = note;
            }
            if !waiting.is_empty() && *relation != Relation::Equal && self.has_values_before(side) {
                return None;
            }
            let at = side - 1 + added;
            added += waiting.len();
            links.splice(at..at, waiting.drain(..));
            done = side;
        }

        let ((last_relation, last), _) = links.last()?.clone();
        let is_rounded = last_relation == Relation::Approximately && is_datum(&last);
        let is_number = last.names().is_empty();
        if !waiting.is_empty() && (self.boxed && !is_number || last_relation != Relation::Equal && !is_rounded) {
            return None;
        }
        // Numbers are not followed by a formula, nor a rounded value by an exact one.
        if is_number && waiting.iter().any(|((_, side), _)| !side.names().is_empty()) {
            return None;
        }
        if is_rounded {
            let before = waiting.iter().take_while(|((relation, _), _)| *relation == Relation::Equal).count();
            if before > 0 && (exact + 1 < looks.len() - 1 || done == looks.len() - 1) {
                return None;
            }
            let at = links.len() - 1;
            links.splice(at..at, waiting.drain(..before));
            if let Some(((Relation::Approximately, value), _)) = waiting.first()
                && !check.is_loose
                && supersedes(value, &last)
                && let Some((_, reason)) = links.pop()
            {
                waiting[0].1.insert_str(0, &reason);
            }
        }
        let (links, notes) = links.into_iter().chain(waiting).unzip();
        let mut joined = Display { notes, number: self.number.or(check.number), boxed: self.boxed, ..check.clone() };
        (joined.chain.first, joined.chain.links) = (self.chain.first.clone(), links);
        Some(joined)
    }

    /// Whether the side before this one is numbers already.
    fn has_values_before(&self, side: usize) -> bool {
        self.chain.sides().nth(side - 1).is_some_and(|before| before.names().is_empty())
    }
}

impl Writer<'_> {
    /// Sets a result, together with the checks at the start of `rest` that go on from it.
    pub(super) fn confirmed(&mut self, mut result: Display, rest: &mut &[&Entry]) -> String {
        while let [Entry { content: Content::Claim(claim), number, .. }, later @ ..] = rest
            && claim.holds()
            && !claim.refute
            && claim.from.is_empty()
        {
            let stated = self.stated(claim, *number);
            let has_value = result.chain.sides().last().is_some_and(|last| last.names().is_empty());
            let joined = match claim.working.as_ref().filter(|_| !has_value) {
                Some(working) => self.working(working, None).joined(&stated).and_then(|check| result.joined(&check)),
                None => result.joined(&stated),
            };
            let Some(joined) = joined else { break };
            (result, *rest) = (joined, later);
        }
        self.display(result)
    }
}
