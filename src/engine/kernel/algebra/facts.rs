//! What is known about signs: facts that last, and suppositions that are withdrawn again.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Algebra, Atom, End, Result, Value, sorted_set};
use crate::base::Signs;

/// Facts form a stack: suppositions are pushed for a while, and those below them stay.
#[derive(Default)]
pub(super) struct Facts {
    all: Vec<SignFact>,
    /// For each variable, the facts that mention it. Those with no variable are under `None`.
    mentioning: FxHashMap<Option<u32>, Vec<usize>>,
    /// The signs found under the present facts, each with the depth that was searched.
    pub found: KnownSigns,
    suppositions: Vec<Supposition>,
    opened: usize,
}

type SignFact = (Rc<Value>, Signs);
type KnownSigns = FxHashMap<Atom, (Signs, u8)>;

struct Supposition {
    number: usize,
    facts_below: usize,
    found_below: KnownSigns,
}

impl Facts {
    /// What was found of an atom before the open suppositions were made, and so still holds.
    pub fn found_below(&self, atom: &Atom) -> Signs {
        self.suppositions.iter().filter_map(|open| open.found_below.get(atom)).fold(Signs::ANY, |all, own| all & own.0)
    }

    fn open(&mut self) {
        self.opened += 1;
        let found_below = std::mem::take(&mut self.found);
        self.suppositions.push(Supposition { number: self.opened, facts_below: self.all.len(), found_below });
    }

    /// Withdraws the innermost supposition, and gives its number, its facts and what was found under it.
    fn close(&mut self) -> Option<(usize, Vec<SignFact>, KnownSigns)> {
        let Supposition { number, facts_below, found_below } = self.suppositions.pop()?;
        let withdrawn = self.all.split_off(facts_below);
        for key in withdrawn.iter().flat_map(|(value, _)| keys(value)) {
            self.mentioning.entry(key).or_default().pop();
        }
        Some((number, withdrawn, std::mem::replace(&mut self.found, found_below)))
    }
}

fn keys(value: &Value) -> Vec<Option<u32>> {
    let variables = sorted_set(value.atoms().flat_map(Atom::variable_ids).map(|id| Some(*id)));
    if variables.is_empty() { vec![None] } else { variables }
}

impl Algebra {
    /// Adds a fact, for as long as the innermost supposition lasts.
    pub fn assume(&self, value: &Value, signs: Signs) {
        let mut facts = self.facts.borrow_mut();
        if signs == Signs::POSITIVE
            && facts.suppositions.is_empty()
            && let Some(atom) = value.as_atom()
        {
            // The mark says all that the fact does of a symbol, so the fact need not be stored.
            atom.mark_always_positive();
            if atom.as_symbol().is_some() {
                facts.found = FxHashMap::default();
                return;
            }
        }
        let index = facts.all.len();
        keys(value).into_iter().for_each(|key| facts.mentioning.entry(key).or_default().push(index));
        facts.all.push((value.clone().into(), signs));
        facts.found = FxHashMap::default();
    }

    /// Runs `body`, and then withdraws whatever it assumed.
    pub fn scoped<T>(&self, body: impl FnOnce() -> T) -> T {
        self.facts.borrow_mut().open();
        let outcome = body();
        self.facts.borrow_mut().close();
        outcome
    }

    /// Runs `body` with every supposition set aside, so that what it finds may be kept.
    pub fn without_suppositions<T>(&self, body: impl FnOnce() -> T) -> T {
        let aside: Vec<_> = std::iter::from_fn(|| self.facts.borrow_mut().close()).collect();
        let outcome = body();
        for (supposition, withdrawn, found) in aside.into_iter().rev() {
            self.facts.borrow_mut().open();
            withdrawn.iter().for_each(|(value, signs)| self.assume(value, *signs));
            let facts = &mut *self.facts.borrow_mut();
            facts.found = found;
            facts.suppositions.last_mut().into_iter().for_each(|reopened| reopened.number = supposition);
        }
        outcome
    }

    /// The serial number of the innermost supposition, or 0 if none is open.
    pub fn supposition(&self) -> usize {
        self.facts.borrow().suppositions.last().map_or(0, |open| open.number)
    }

    /// What is supposed at present, so that a step can be written out later under the same suppositions.
    pub fn supposed(&self) -> Vec<(Value, Signs)> {
        let facts = self.facts.borrow();
        let lasting = facts.suppositions.first().map_or(facts.all.len(), |open| open.facts_below);
        facts.all[lasting..].iter().map(|(value, signs)| (Value::clone(value), *signs)).collect()
    }

    pub fn assume_all<'f>(&self, facts: impl IntoIterator<Item = &'f (Value, Signs)>) {
        facts.into_iter().for_each(|(value, signs)| self.assume(value, *signs));
    }

    /// Assumes of `value` what is known of `atom`.
    pub fn carry_facts(&self, atom: &Atom, value: &Value) {
        if atom.is_always_positive() {
            self.assume(value, Signs::POSITIVE);
        }
        for (fact, signs) in self.facts_about(&atom.into()) {
            if let Some(carried) = self.substitute(&fact, atom, value).ok().filter(|carried| *carried != *fact) {
                self.assume(&carried, signs);
            }
        }
    }

    pub fn supposing<T>(&self, value: &Value, signs: Signs, body: impl FnOnce() -> T) -> T {
        self.scoped(|| {
            self.assume(value, signs);
            body()
        })
    }

    /// The signs of `upper - lower`.
    pub fn order(&self, lower: &End, upper: &End) -> Result<Signs> {
        Ok(match (lower, upper) {
            (End::Finite(lower), End::Finite(upper)) => self.sign(&self.sub(upper, lower)?),
            _ if lower == upper => Signs::ZERO,
            (End::Infinite { positive: false }, _) | (_, End::Infinite { positive: true }) => Signs::POSITIVE,
            _ => Signs::NEGATIVE,
        })
    }

    /// Runs `body` with a variable between two ends, in either order. `gap` is the sign of its distance to them.
    pub fn between<T>(&self, variable: &Atom, a: &End, b: &End, gap: Signs, body: impl FnOnce() -> T) -> Result<T> {
        let order = self.order(a, b)?;
        let past = |end: &End| end.finite().map(|end| self.sub(&variable.into(), end)).transpose();
        let (past_a, past_b) = (past(a)?, past(b)?);
        Ok(self.scoped(|| {
            if order.is_one_sided() {
                let rising = if order.within(Signs::NOT_NEGATIVE) { gap } else { -gap };
                past_a.iter().for_each(|past| self.assume(past, rising));
                past_b.iter().for_each(|past| self.assume(past, -rising));
            } else if let (End::Finite(a), End::Finite(b), Some(past_a), Some(past_b)) = (a, b, past_a, past_b) {
                let ends = self.sign(a) | self.sign(b);
                self.assume(&(past_a * past_b), -gap);
                if ends.is_one_sided() {
                    self.assume(&variable.into(), if gap == Signs::POSITIVE { ends & Signs::NOT_ZERO } else { ends });
                }
            }
            body()
        }))
    }

    /// The facts that share a variable with the value.
    pub(super) fn facts_about(&self, value: &Value) -> Vec<SignFact> {
        let facts = self.facts.borrow();
        let indices = sorted_set(keys(value).iter().filter_map(|key| facts.mentioning.get(key)).flatten().copied());
        indices.into_iter().map(|index| facts.all[index].clone()).collect()
    }

    /// Whether the facts say nothing of a symbol or a function value but, at most, its own sign.
    pub(super) fn is_unconstrained(&self, free: &Atom) -> bool {
        let ties = |fact: &Value| fact.factors.len() > 1 || fact.factor_of(free).is_none();
        let is_symbol = free.as_symbol().is_some();
        let holds = |fact: &Value| if is_symbol { fact.depends_on(free) } else { fact.has(|atom| atom == free) };
        !self.facts_about(&free.into()).iter().any(|(fact, _)| ties(fact) && holds(fact))
    }

    /// Whether the atom occurs in a fact, and so has a value throughout the domain.
    pub(super) fn is_known_defined(&self, atom: &Atom) -> bool {
        atom.is_parity() && self.facts_about(&atom.into()).iter().any(|(value, _)| value.factor_of(atom).is_some())
    }
}
