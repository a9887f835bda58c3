//! Whether the assumptions leave any point. A claim about no point at all must never count as proved.

use super::witness::has_point;
use crate::base::Signs;
use crate::engine::kernel::{Failure, Guarded, Normalizer, Value};
use crate::expr::{Assumption, Comparison, Expr, Symbol};

pub enum Domain {
    Inhabited,
    /// This assumption cannot hold with the others.
    Empty(Comparison),
    Unknown,
}

/// What is left by the assumptions that bear on the expressions.
pub fn examine(normalizer: Normalizer, exprs: &[&Expr]) -> Domain {
    let (cx, facts) = (normalizer.cx, normalizer.facts_on(exprs.iter().copied()));
    let cannot_hold = |value: &Value, signs: Signs| value.is_constant() && !cx.sign_until(value, signs).meets(signs);
    if let Some(fact) = facts.iter().flatten().find(|fact| cannot_hold(&fact.guarded.value, fact.signs)) {
        return Domain::Empty(fact.written.clone());
    }
    if has_point(normalizer, exprs) {
        return Domain::Inhabited;
    }
    let contradicted = facts.iter().flatten().rev().find(|fact| cx.contradicts(&fact.guarded.value));
    let is_undefined =
        |own: &&Comparison| matches!(normalizer.normalize(&own.difference()), Err(Failure::Undefined(_)));
    let undefined = || facts.iter().filter_map(|fact| fact.as_ref().err()).find(is_undefined);
    contradicted.map(|fact| &fact.written).or_else(undefined).cloned().map_or(Domain::Unknown, Domain::Empty)
}

/// What the bounds of these names ask of other symbols once they have these values, beyond the facts and `known`.
/// Each is the bound with the values put in, and its left side less its right.
pub fn needed_by_bounds(
    normalizer: Normalizer,
    given: &[(&Symbol, &Expr)],
    known: &[Comparison],
) -> Vec<(Comparison, Value)> {
    let cx = normalizer.cx;
    let value_of =
        |node: &Expr| given.iter().find(|(name, _)| *node == (*name).into()).map(|(_, body)| (*body).clone());
    let mut bounds = Vec::new();
    // With a number for the name, a bound says of other symbols just what it was seen to say.
    for (name, _) in given.iter().filter(|(_, body)| !body.names().is_empty()) {
        let own =
            normalizer.context.assumptions_on(name).filter(|own| own.is_bound && own.comparison.left == (*name).into());
        bounds.extend(own.map(|own| (*name, own.comparison.map(|side| side.replace(&mut |node| value_of(node))))));
    }
    if bounds.is_empty() {
        return Vec::new();
    }
    normalizer.prepare(bounds.iter().map(|(_, bound)| bound).chain(known).flat_map(Comparison::sides));
    let gap = |comparison: &Comparison| {
        Some((normalizer.normalize(&comparison.difference()).ok()?.value, Signs::from(comparison.relation)))
    };
    let needed = |(name, bound): &(&Symbol, Comparison)| {
        let (value, signs) = gap(bound)?;
        // A function may start from the edge of its bound, as a film does from nothing.
        let enough = if name.parameters.is_empty() || signs == Signs::NOT_ZERO { signs } else { signs | Signs::ZERO };
        let is_new = !value.is_constant() && !cx.has_signs(&value, enough);
        is_new.then(|| cx.assume(&value, signs)).map(|()| (bound.clone(), value))
    };
    cx.fuel.share(8, || {
        cx.scoped(|| {
            known.iter().filter_map(gap).for_each(|(value, signs)| cx.assume(&value, signs));
            bounds.iter().filter_map(needed).collect()
        })
    })
}

/// Whether the only assumptions on a name are bounds that this value is proved to obey.
pub fn is_within_bounds(normalizer: Normalizer, name: &Symbol, body: &Expr) -> bool {
    normalizer.context.assumptions_on(name).all(|Assumption { comparison: bound, .. }| {
        let obeyed = |gap: Guarded| normalizer.cx.sign(&gap.value).within(bound.relation.into());
        bound.left == name.into()
            && bound.right.names().is_empty()
            && normalizer.normalize(&(body.clone() - bound.right.clone())).is_ok_and(obeyed)
    })
}
