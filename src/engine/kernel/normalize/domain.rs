//! The domain: assumptions become facts, and variables stand in for the names that calculus binds.

use super::{Bindings, Fact, Normalizer};
use crate::base::Signs;
use crate::engine::kernel::{Atom, Need, Value};
use crate::expr::{Comparison, Expr, Symbol};

impl Normalizer<'_> {
    /// A new variable for a name, of which nothing is known.
    pub fn fresh_copy(&self, name: &Symbol) -> Atom {
        let fresh_copy = self.cx.variable(&name.fresh_copy());
        self.cache.origins.borrow_mut().insert(fresh_copy.clone(), name.clone());
        fresh_copy
    }

    /// The name that a variable stands for.
    pub fn origin(&self, variable: &Atom) -> Option<Symbol> {
        self.cache.origins.borrow().get(variable).or(variable.as_symbol()).cloned()
    }

    /// A variable that ranges over the whole domain of a name, even one that has a value.
    pub fn unbind(&self, name: &Symbol, at: &Bindings) -> (Atom, Bindings) {
        if self.context.definition(name).is_none() {
            return (self.cx.variable(name), at.clone());
        }
        let variable = self.fresh_copy(name);
        let at = at.with(name, variable.value());
        for (value, signs) in self.limits_of(name).filter_map(|limit| self.instance(limit, &at)) {
            self.cx.assume(&value, signs);
        }
        (variable, at)
    }

    /// The assumptions that vary with a variable, but not through a function: those that say where it ranges.
    pub fn limits_of<'s>(&'s self, name: &'s Symbol) -> impl Iterator<Item = &'s Comparison> {
        let is_plain = |other: &Symbol| self.context.reach([&other.into()]).iter().all(|own| own.parameters.is_empty());
        self.context.assumptions_on(name).map(|own| &own.comparison).filter(move |comparison| {
            let mut varying = comparison.names();
            varying.retain(|other| self.context.name_mentions(other, name));
            !varying.is_empty() && varying.iter().all(|other| other == name || is_plain(other))
        })
    }

    /// An assumption, worked out under bindings.
    pub(super) fn instance(&self, comparison: &Comparison, at: &Bindings) -> Option<(Value, Signs)> {
        if self.cache.in_assumption.replace(true) {
            return None;
        }
        let guarded = self.difference(comparison, at);
        self.cache.in_assumption.set(false);
        Some((guarded.ok()?.value, comparison.relation.into()))
    }

    /// Extends the bounds of an unknown function to other arguments, if those lie in its domain.
    pub(super) fn carry_bounds(&self, function: &Symbol, at: &Bindings) {
        let moved = || function.parameters.iter().filter(|parameter| at.get(parameter).is_some());
        if moved().next().is_none() || self.context.constraining(function).is_empty() {
            return;
        }
        let mut slack = Signs::NONE;
        for limit in moved().flat_map(|parameter| self.limits_of(parameter)) {
            let Some((value, signs)) = self.instance(limit, at) else { return };
            match self.cx.sign(&value) {
                known if known.within(signs) => {}
                known if known.within(signs | Signs::ZERO) => slack = Signs::ZERO,
                _ => return,
            }
        }
        for assumption in self.context.assumptions_on(function) {
            let names = assumption.comparison.names();
            let is_own = |name: &Symbol| name.parameters == function.parameters || function.parameters.contains(name);
            let carries = names.iter().all(is_own) || assumption.is_bound && names[0] == *function;
            if carries && let Some((value, signs)) = self.instance(&assumption.comparison, at) {
                self.cx.assume(&value, signs | slack);
            }
        }
    }

    /// Makes facts of the assumptions that bear on the expressions.
    pub fn prepare<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) {
        let mut new = Vec::from_iter(self.context.bearing_on(exprs, &mut self.cache.met.borrow_mut()));
        new.retain(|index| !self.cache.facts.borrow().contains_key(index));
        self.cx.without_suppositions(|| {
            for index in new {
                let written = self.context.assumptions()[index].comparison.clone();
                let guarded = self.cx.fuel.share(4, || self.difference(&written, &Bindings::default()));
                let fact = guarded.ok().map(|guarded| Fact { signs: written.relation.into(), written, guarded });
                if let Some(Fact { guarded, signs, .. }) = &fact
                    && guarded.conditions.iter().all(|condition| condition.need == Need::Defined)
                    && !self.cx.is_plainly(&guarded.value, *signs)
                {
                    self.cx.assume(&guarded.value, *signs);
                }
                self.cache.facts.borrow_mut().insert(index, fact);
            }
        });
    }

    /// The assumptions that bear on the expressions; an error holds one that could not be worked out.
    pub fn facts_on<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr> + Clone) -> Vec<Result<Fact, Comparison>> {
        self.prepare(exprs.clone());
        let facts = self.cache.facts.borrow();
        let written = |index: usize| self.context.assumptions()[index].comparison.clone();
        let fact = |index| facts.get(&index).cloned().flatten().ok_or_else(|| written(index));
        self.context.bearing_on(exprs, &mut Default::default()).into_iter().map(fact).collect()
    }
}
