//! The variable of `[F]_a^b`, where the limits name none.

use std::collections::BTreeSet;

use super::calculus::LOOK_AHEAD;
use super::fork::{Odds, way};
use super::point::MOST_VARIABLES;
use super::{ReadError, Reader};
use crate::base::{Span, alternatives};
use crate::syntax::latex::atom::{MathAtom, PrintKey, span_of};
use crate::syntax::latex::is_constant_letter;
use crate::syntax::{Parsed, Word, fail};

/// The variable and the limits of an integral.
pub struct IntegralRange {
    over: String,
    limits: [PrintKey; 2],
}

impl IntegralRange {
    pub fn of(sign: &MathAtom, over: &Word) -> IntegralRange {
        IntegralRange { over: over.text.clone(), limits: limits_of(sign) }
    }
}

fn limits_of(atom: &MathAtom) -> [PrintKey; 2] {
    [PrintKey::of(&atom.sub), PrintKey::of(&atom.sup)]
}

/// What a name is taken for, from the least to the most likely to be given limits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Constant,
    Either,
    Variable,
}

impl Reader<'_> {
    fn role(&self, name: &str) -> Role {
        let has_value = || self.names.0.named(name).is_some_and(|own| self.names.0.ingredients(&own).is_some());
        if self.varies(name) || self.ranges.iter().rev().take(LOOK_AHEAD).any(|range| range.over == name) {
            Role::Variable
        } else if is_constant_letter(name) || has_value() {
            Role::Constant
        } else {
            Role::Either
        }
    }

    /// `inside` are the names in `F`, and `mark` is the length of `seen` before the limits.
    pub fn implied_variable(&mut self, inside: &[String], close: &MathAtom, mark: usize, span: Span) -> Parsed<String> {
        let documented = self.documented_variable(inside, close, mark)?;
        if self.ranges.iter().any(|range| range.over == documented && range.limits == limits_of(close)) {
            return Ok(documented);
        }
        let in_limits = BTreeSet::from_iter(self.seen[mark..].iter().cloned());
        let mut others = Vec::from_iter(BTreeSet::from_iter(inside.iter().filter(|name| **name != documented)));
        // In `[g t]_0^t` no one means the limits for `g`.
        let better = others.iter().copied().filter(|name| self.role(name) > self.role(&documented));
        let first = better.max_by_key(|name| self.role(name)).unwrap_or(&documented);
        let is_sure = self.role(first) == Role::Variable;
        others.retain(|name| *name != first && (!is_sure || self.role(name) == Role::Variable));
        others.truncate(MOST_VARIABLES);
        others.extend((*first != documented).then_some(&documented));

        let lower = self.cursor.quote(span_of(&close.sub));
        let limits_for = |reader: &Self, name: &str| {
            let name = reader.printed(name);
            way(format!("limits for `{name}`"), format!("`_{{{name}={lower}}}`"))
        };
        // `[g]_0^t`
        let outside = in_limits.iter().find(|name| !inside.contains(name) && self.varies(name));
        if let Some(outside) = outside.filter(|_| is_constant_letter(first) && !is_sure) {
            self.turns(Odds::Unreadable, span, limits_for(self, first), limits_for(self, outside));
        }
        for other in others {
            let odds = Odds::likely_if(in_limits.contains(other));
            if self.turns(odds, span, limits_for(self, first), limits_for(self, other)) {
                return Ok(other.clone());
            }
        }
        Ok(first.clone())
    }

    /// That of an earlier integral, or else the only symbol of `F` that is in neither limit.
    fn documented_variable(&self, inside: &[String], close: &MathAtom, limits_mark: usize) -> Parsed<String> {
        let limits = limits_of(close);
        let recent = || self.ranges.iter().rev().take(LOOK_AHEAD).filter(|range| inside.contains(&range.over));
        let free = inside.iter().filter(|name| !self.seen[limits_mark..].contains(name));
        let same_limits = self.ranges.iter().filter(|range| range.limits == limits).map(|range| &range.over);
        let choices: [BTreeSet<&String>; 4] = [
            recent().filter(|range| range.limits == limits).map(|range| &range.over).collect(),
            recent().map(|range| &range.over).collect(),
            free.chain(same_limits).collect(),
            inside.iter().collect(),
        ];
        let names = Vec::from_iter(choices.into_iter().find(|names| !names.is_empty()).unwrap_or_default());
        if let [only] = names[..] {
            return Ok(only.clone());
        }
        let readings: Vec<String> = names.iter().take(4).map(|name| format!("`_{{{name}=…}}`")).collect();
        let readings = if readings.is_empty() { "`_{x=…}`".to_owned() } else { alternatives(&readings) };
        fail(close.whole(), ReadError::UnclearLimits { readings })
    }
}
