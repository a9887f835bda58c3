//! Side conditions. The normal form of `x/x` is 1, and it is returned together with the condition `x != 0`.

use std::cell::RefCell;
use std::ops::Deref;

use rustc_hash::FxHashSet;

use super::{Algebra, Failure, Result, Value};
use crate::base::Signs;
use crate::expr::Breakdown;

/// A value that must have one of some signs. With `Signs::ANY` it need only be defined.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub value: Value,
    pub signs: Signs,
    pub need: Need,
    /// What goes wrong where it fails.
    pub otherwise: Breakdown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Need {
    /// Where it fails, the expression is undefined. A proof may use it.
    Defined,
    /// Where it fails, the result is right only as a limit. A continuous equality still follows.
    Generic,
    /// Where it fails, the result cannot be evaluated. It matters to witnesses only.
    Witness,
    /// Where it fails, the result may be wrong. Nothing is proved until it is.
    Proof,
}

/// A result, and the conditions that it rests on.
#[derive(Clone, Debug)]
pub struct Guarded<T = Value> {
    pub value: T,
    pub conditions: Vec<Condition>,
}

/// Gathers the conditions of one result. Only `Algebra::guarded` makes one, and it returns them with that result.
pub struct Guard<'a> {
    cx: &'a Algebra,
    conditions: RefCell<Vec<Condition>>,
}

impl Deref for Guard<'_> {
    type Target = Algebra;

    fn deref(&self) -> &Algebra {
        self.cx
    }
}

impl Algebra {
    pub fn guarded<T>(&self, body: impl FnOnce(&Guard) -> Result<T>) -> Result<Guarded<T>> {
        let guard = Guard { cx: self, conditions: RefCell::default() };
        let value = body(&guard)?;
        let (mut conditions, mut seen) = (guard.conditions.into_inner(), FxHashSet::default());
        if conditions.len() > 1 {
            // A jump says more than a kink at the same place does.
            conditions
                .retain(|own| seen.insert((own.value.clone(), own.signs, own.need, own.otherwise == Breakdown::Jump)));
        }
        Ok(Guarded { value, conditions })
    }
}

impl Guard<'_> {
    /// Adds a condition unless it certainly holds. It is an error if one that is needed certainly fails.
    pub fn require(&self, value: &Value, signs: Signs, need: Need, otherwise: Breakdown) -> Result<()> {
        let known = if signs == Signs::ANY { Signs::ANY } else { self.sign_until(value, signs) };
        match need {
            _ if known.within(signs) && (signs != Signs::ANY || value.as_number().is_some()) => {}
            Need::Defined if !known.meets(signs) => return Err(Failure::Undefined(otherwise)),
            Need::Proof if !known.meets(signs) => return Err(Failure::Unmet(otherwise)),
            _ => self.keep([Condition { value: value.clone(), signs, need, otherwise }]),
        }
        Ok(())
    }

    pub fn keep(&self, conditions: impl IntoIterator<Item = Condition>) {
        conditions.into_iter().for_each(|condition| self.conditions.borrow_mut().push(condition));
    }

    /// Builds on a result, and so takes over its conditions.
    pub fn take<T>(&self, guarded: Guarded<T>) -> T {
        self.keep(guarded.conditions);
        guarded.value
    }

    /// Runs `body`, and keeps its conditions only if it succeeds.
    pub(super) fn attempt<T>(&self, body: impl FnOnce(&Guard) -> Result<T>) -> Result<T> {
        Ok(self.take(self.guarded(body)?))
    }
}
