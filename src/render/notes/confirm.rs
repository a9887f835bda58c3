//! A proved `check` that restates or carries on the result before it is set as part of that result.

use super::display::Display;
use super::{form::forms, is_datum};
use crate::base::Relation;
use crate::expr::{Expr, Kind};
use crate::render::Writer;
use crate::report::{Content, Entry};

/// No more sides than this are gathered into one display.
const MOST_SIDES: usize = 16;
/// A value that the author gave no format has at most this many figures.
const USUAL_FIGURES: usize = 4;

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

/// Whether the author's rounding replaces the one shown: it is as precise, and in the same unit but for a prefix.
fn supersedes(authors: &Expr, shown: &Expr) -> bool {
    figures(authors).zip(figures(shown)).is_some_and(|((count, unit), (shown_count, shown_unit))| {
        unit.ends_with(&shown_unit) && shown_count <= count.max(USUAL_FIGURES)
    })
}

impl Display {
    /// One display with the links of both, if `check` starts at a side of this one and the whole reads in order.
    /// A side that both hold appears once, as `check` spells it.
    pub(super) fn joined(&self, check: &Display) -> Option<Display> {
        let mut links: Vec<_> = self.noted_links().collect();
        let is_level = |relation: Relation| matches!(relation, Relation::Equal | Relation::Approximately);
        if links.is_empty()
            || links.len() + check.chain.links.len() > MOST_SIDES
            || self.number.is_some() && check.number.is_some()
            || self.is_loose
            || !links.iter().all(|((relation, _), _)| is_level(*relation))
        {
            return None;
        }
        let forms = forms(self.chain.sides().chain(check.chain.sides()));
        let (shown_forms, check_forms) = forms.split_at(links.len() + 1);
        let exact = links.iter().take_while(|((relation, _), _)| *relation == Relation::Equal).count();
        // The links before `done` lead up to the side that `check` has reached.
        let mut done = shown_forms[..=exact].iter().position(|form| *form == check_forms[0])?;
        let (mut added, mut waiting) = (0, Vec::new());
        for ((link, note), form) in check.noted_links().zip(&check_forms[1..]) {
            let same = shown_forms.iter().rposition(|known| known == form);
            let Some(side) = same.filter(|side| *side > done && is_level(link.0)) else {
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
            let follows_numbers = self.chain.sides().nth(side - 1).is_some_and(|before| before.names().is_empty());
            if !waiting.is_empty() && *relation != Relation::Equal && follows_numbers {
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
            if before > 0 && (exact + 1 < shown_forms.len() - 1 || done == shown_forms.len() - 1) {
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

    fn noted_links(&self) -> impl Iterator<Item = ((Relation, Expr), String)> {
        self.chain.links.iter().cloned().zip(self.notes.iter().cloned())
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
            let check = match &claim.working {
                Some(working) if !has_value => self.working(working, None).joined(&stated),
                _ => Some(stated),
            };
            let Some(joined) = check.and_then(|check| result.joined(&check)) else { break };
            (result, *rest) = (joined, later);
        }
        self.display(result)
    }
}
